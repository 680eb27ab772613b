namespace GrassFusion.Cli.Terminal;

/// <summary>
/// Bad usage or input. The message is shown as one line, and the tool ends with <see cref="ExitCode.BadUsage"/>.
/// </summary>
internal sealed class UsageException(string message, Exception? inner = null) : Exception(message, inner);
