using System.CommandLine;
using GrassFusion.Cli.Flags;

namespace GrassFusion.Cli.Serve;

/// <summary>
/// <c>serve</c>: the hosted service. Every start of the tool runs this class, so it names nothing from ASP.NET or
/// Kafka.
/// </summary>
internal static class ServeCommand
{
    public static Command Create()
    {
        var command = new ExampleCommand(
            "serve",
            "Answer records as they come, over HTTP or from Kafka. "
                + "Settings also come from appsettings.json and the environment.",
            "grassfusion serve --kafka localhost:9092 --input-topic records --output-topic results",
            "grassfusion serve --state state --urls http://127.0.0.1:8080",
            "grassfusion serve --model healthy.model --explain",
            "GrassFusion__Http__Token=... grassfusion serve --urls http://0.0.0.0:8080");
        var flags = new ServeFlags();
        command.AddAll(flags.All);
        command.SetAction(parse => ServeHost.Run(flags, parse));
        return command;
    }
}
