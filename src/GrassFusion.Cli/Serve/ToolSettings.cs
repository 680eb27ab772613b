using System.Text.RegularExpressions;
using GrassFusion.Cli.Terminal;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Console;
using Microsoft.Extensions.Options;

namespace GrassFusion.Cli.Serve;

/// <summary>Configuration and logging for the commands that talk to other systems.</summary>
internal static partial class ToolSettings
{
    private const string FileName = "appsettings.json";

    private static readonly Dictionary<string, string?> Defaults = new()
    {
        ["Logging:LogLevel:Microsoft"] = "Warning",

        // These would repeat, with a stack trace, what the tool says in one line, and log every failed probe.
        ["Logging:LogLevel:Microsoft.Extensions.Hosting"] = "None",
        ["Logging:LogLevel:Microsoft.Extensions.Diagnostics.HealthChecks"] = "None",
    };

    /// <summary>appsettings.json in the current folder, under the environment.</summary>
    public static void AddToolSettings(this IConfigurationManager configuration)
    {
        try
        {
            configuration.AddInMemoryCollection(Defaults).AddJsonFile(Path.GetFullPath(FileName), optional: true)
                .AddEnvironmentVariables();
        }
        catch (InvalidDataException error)
        {
            throw new UsageException($"{FileName}: {error.GetBaseException().Message}", error);
        }
    }

    /// <summary>One line for each message, on standard error.</summary>
    public static void AddToolLog(this ILoggingBuilder logging, IConfiguration configuration)
    {
        logging.AddSimpleConsole(format =>
            (format.SingleLine, format.UseUtcTimestamp, format.TimestampFormat) =
                (true, true, "yyyy-MM-ddTHH:mm:ssZ "));
        logging.Services.Configure<ConsoleLoggerOptions>(
            console => console.LogToStandardErrorThreshold = LogLevel.Trace);
        logging.Services.Configure<SimpleConsoleFormatterOptions>(
            format => format.ColorBehavior = LoggerColorBehavior.Disabled);
        logging.AddConfiguration(configuration.GetSection("Logging"));
    }

    /// <summary>
    /// Runs start-up code, whose complaints about settings are the user's to mend and no fault of the tool.
    /// </summary>
    public static T Checking<T>(Func<T> start)
    {
        try
        {
            return start();
        }
        catch (Exception error) when (error.GetBaseException() is OptionsValidationException
            or InvalidOperationException or ArgumentException or FormatException or OverflowException)
        {
            var message = (error is AggregateException ? error.GetBaseException() : error).Message;
            throw new UsageException(UnknownKeys().Replace(message, "unknown $1 setting: "), error);
        }
    }

    /// <summary>The binder's way of saying that a key is misspelt.</summary>
    [GeneratedRegex(@"^'ErrorOnUnknownConfiguration'.*?\.(\w+)Options: ")]
    private static partial Regex UnknownKeys();
}
