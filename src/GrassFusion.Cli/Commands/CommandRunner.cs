using System.CommandLine;
using System.CommandLine.Help;
using GrassFusion.Cli.Files;
using GrassFusion.Cli.Flags;
using GrassFusion.Cli.Formats.Tables;
using GrassFusion.Cli.Terminal;

namespace GrassFusion.Cli.Commands;

/// <summary>Runs a command line, and turns whatever goes wrong into one line and an exit code.</summary>
internal static class CommandRunner
{
    /// <summary>Set to anything, it adds the stack trace to an error.</summary>
    private const string TraceVariable = "GRASSFUSION_TRACE";

    public static int Run(string description, (string Name, Func<Command> Create)[] commands, string[] arguments)
    {
        try
        {
            Command root = Root(description, commands, arguments);

            // A file's name may start with @.
            ParseResult parse = root.Parse(
                arguments.Length == 0 ? ["--help"] : arguments,
                new ParserConfiguration { ResponseFileTokenReplacer = null, EnablePosixBundling = false });
            if (parse.Action is not HelpAction)
            {
                UsageCheck.Check(parse);
            }

            int code = parse.Invoke(new InvocationConfiguration
            {
                EnableDefaultExceptionHandler = false,
                ProcessTerminationTimeout = null,
            });
            if (parse.Action is HelpAction)
            {
                ShowExamples(parse.CommandResult.Command);
            }

            return code;
        }
        catch (ClosedPipeException)
        {
            // The reader has all that it wants, as with `| head`.
            Messages.EndProgress();
            return ExitCode.Done;
        }
        catch (Exception error)
        {
            return Report(error is AggregateException many ? many.GetBaseException() : error);
        }
    }

    /// <summary>
    /// Help, with its resources, and the other commands' flags cost a third of a short run, so a run gets only its own
    /// command.
    /// </summary>
    private static Command Root(string description, (string Name, Func<Command> Create)[] commands, string[] arguments)
    {
        bool wantsHelp = Array.Exists(arguments, argument => argument is "--help" or "-h" or "-?" or "/?" or "/h");
        foreach (var (name, create) in commands)
        {
            if (arguments is [var first, ..] && first == name && !wantsHelp)
            {
                return new Command("grassfusion") { create() };
            }
        }

        var root = new RootCommand(description);
        foreach (var (_, create) in commands)
        {
            root.Add(create());
        }

        return root;
    }

    private static int Report(Exception error)
    {
        var (code, message) = error switch
        {
            UsageException or TableException or InvalidDataException => (ExitCode.BadUsage, error.Message),
            OperationCanceledException => (ExitCode.Failure, "interrupted; no file was changed"),
            OutOfMemoryException => (ExitCode.Failure, "there is not enough memory"),
            IOException or UnauthorizedAccessException => (ExitCode.Failure, error.Message),
            _ =>
                (ExitCode.Failure,
                    $"{error.Message} (an internal {error.GetType().Name}; set {TraceVariable}=1 to see where)"),
        };
        Messages.EndProgress();
        Messages.Line($"grassfusion: {message}");
        if (!string.IsNullOrEmpty(Environment.GetEnvironmentVariable(TraceVariable)))
        {
            Messages.Block($"{error}\n");
        }

        return code;
    }

    private static void ShowExamples(Command command)
    {
        IEnumerable<string> examples = command is ExampleCommand own
            ? own.Examples
            : command.Subcommands.OfType<ExampleCommand>().Select(each => each.Examples[0]);
        Console.WriteLine($"Examples:\n{string.Concat(examples.Select(example => $"  {example}\n"))}");
    }
}
