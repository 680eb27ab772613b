namespace GrassFusion.Cli.Files;

/// <summary>Nobody reads the main output any more.</summary>
internal sealed class ClosedPipeException(IOException inner) : IOException(inner.Message, inner);
