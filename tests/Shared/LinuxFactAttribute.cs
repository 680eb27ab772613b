namespace GrassFusion.Testing;

/// <summary>A test that needs a shell, signals, file modes or Linux's devices.</summary>
public sealed class LinuxFactAttribute : FactAttribute
{
    public LinuxFactAttribute() => Skip = OperatingSystem.IsLinux() ? null : "It needs Linux.";
}
