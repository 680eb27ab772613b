using System.Net;
using System.Net.Sockets;
using Microsoft.AspNetCore.Server.Kestrel.Transport.Sockets;

namespace GrassFusion.Cli.Serve;

/// <summary>Lets several workers start on one machine without each being given a port.</summary>
internal static class ListenSockets
{
    public static Socket BindOrTakeAnyPort(EndPoint wanted)
    {
        try
        {
            return Listen(wanted);
        }
        catch (SocketException error) when (error.SocketErrorCode == SocketError.AddressAlreadyInUse
            && wanted is IPEndPoint taken)
        {
            return Listen(new IPEndPoint(taken.Address, 0));
        }
    }

    /// <summary>Two processes can both bind a port; only listening settles which has it.</summary>
    private static Socket Listen(EndPoint endpoint)
    {
        var socket = SocketTransportOptions.CreateDefaultBoundListenSocket(endpoint);
        try
        {
            socket.Listen();
            return socket;
        }
        catch (SocketException)
        {
            socket.Dispose();
            throw;
        }
    }
}
