namespace GrassFusion.Cli.Tests.Support;

/// <summary>A test that needs a shell, signals or Linux's devices.</summary>
public sealed class LinuxFactAttribute : FactAttribute
{
    public LinuxFactAttribute() => Skip = OperatingSystem.IsLinux() ? null : "It needs Linux.";
}
