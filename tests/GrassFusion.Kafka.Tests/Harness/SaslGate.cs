using System.Buffers.Binary;
using System.Collections.Concurrent;
using System.Net;
using System.Net.Sockets;
using System.Text;

namespace GrassFusion.Kafka.Tests.Harness;

/// <summary>
/// Stands before the mock's broker, which has no SASL, and lets a connection through once it has shown the token by
/// OAUTHBEARER. The frames are those of Kafka's protocol guide.
/// </summary>
internal sealed class SaslGate : IDisposable
{
    private const byte Handshake = 17, ApiVersions = 18, Authenticate = 36;

    private readonly TcpListener _listener = new(IPAddress.Loopback, 0);
    private readonly IPEndPoint _broker;
    private readonly string _token;

    public SaslGate(MockCluster mock, string token)
    {
        (_broker, _token) = (IPEndPoint.Parse(mock.BootstrapServers), token);
        _listener.Start();
        mock.Advertise(((IPEndPoint)_listener.LocalEndpoint).Port);
        _ = Task.Run(async () =>
        {
            while (true)
            {
                _ = ServeAsync(await _listener.AcceptTcpClientAsync());
            }
        });
    }

    public string Address => _listener.LocalEndpoint.ToString();

    /// <summary>What each client sent to authenticate itself.</summary>
    public ConcurrentQueue<string> Greetings { get; } = new();

    public void Dispose() => _listener.Dispose();

    private static async Task<byte[]> ReadAsync(Stream stream)
    {
        var size = new byte[sizeof(int)];
        await stream.ReadExactlyAsync(size);
        var frame = new byte[BinaryPrimitives.ReadInt32BigEndian(size)];
        await stream.ReadExactlyAsync(frame);
        return frame;
    }

    private static ValueTask WriteAsync(Stream stream, byte[] frame) =>
        stream.WriteAsync((byte[])[.. BitConverter.GetBytes(IPAddress.HostToNetworkOrder(frame.Length)), .. frame]);

    /// <summary>Adds the two SASL requests to the list in an answer, whose layout changes with version 3.</summary>
    private static byte[] WithSasl(byte[] answer, byte version)
    {
        byte[] tags = version < 3 ? [] : [0];
        byte[] added = [0, Handshake, 0, 0, 0, 1, .. tags, 0, Authenticate, 0, 0, 0, 0, .. tags];
        var (isError, at) = (answer[5] != 0, version < 3 ? 9 : 6);
        return isError ? answer : [.. answer[..at], (byte)(answer[at] + 2), .. added, .. answer[(at + 1)..]];
    }

    private async Task ServeAsync(TcpClient accepted)
    {
        using TcpClient client = accepted, broker = new() { NoDelay = true };
        client.NoDelay = true;
        await broker.ConnectAsync(_broker);
        var (front, back) = (client.GetStream(), broker.GetStream());
        var request = await ReadAsync(front);
        for (; request[1] is ApiVersions or Handshake; request = await ReadAsync(front))
        {
            if (request[1] == Handshake)
            {
                await WriteAsync(front, [.. request[4..8], 0, 0, 0, 0, 0, 1, 0, 11, .. "OAUTHBEARER"u8]);
                continue;
            }

            await WriteAsync(back, request);
            await WriteAsync(front, WithSasl(await ReadAsync(back), version: request[3]));
        }

        var greeting = Encoding.Latin1.GetString(request);
        if (request[1] == Authenticate && greeting.Contains($"auth=Bearer {_token}\u0001"))
        {
            Greetings.Enqueue(greeting);
            await WriteAsync(front, [.. request[4..8], 0, 0, 0xFF, 0xFF, 0, 0, 0, 0]);
            await Task.WhenAny(front.CopyToAsync(back), back.CopyToAsync(front));
        }
    }
}
