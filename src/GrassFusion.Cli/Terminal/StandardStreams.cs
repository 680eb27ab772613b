using Microsoft.Win32.SafeHandles;

namespace GrassFusion.Cli.Terminal;

/// <summary>The process's three streams, unbuffered.</summary>
internal static class StandardStreams
{
    private const int InputDescriptor = 0, OutputDescriptor = 1, ErrorDescriptor = 2;

    /// <summary>As a file, a redirected input can seek, which the console's stream cannot.</summary>
    public static Stream OpenInput() => AsFile(InputDescriptor, FileAccess.Read) ?? Console.OpenStandardInput();

    public static Stream OpenOutput() => AsPipe(OutputDescriptor) ?? Console.OpenStandardOutput();

    public static Stream OpenError() => AsPipe(ErrorDescriptor) ?? Console.OpenStandardError();

    /// <summary>
    /// The console's stream hides a closed pipe, and is slow to set up a terminal. A file stream would not move the
    /// offset that it shares with other writers of a file. So each does the other's job.
    /// </summary>
    private static FileStream? AsPipe(int descriptor) =>
        AsFile(descriptor, FileAccess.Write) is { CanSeek: false } pipe ? pipe : null;

    private static FileStream? AsFile(int descriptor, FileAccess access) =>
        OperatingSystem.IsWindows()
            ? null
            : new(new SafeFileHandle(descriptor, ownsHandle: false), access, bufferSize: 0);
}
