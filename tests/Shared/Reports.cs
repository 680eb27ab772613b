namespace GrassFusion.Testing;

/// <summary>Progress that is heard at once, on the thread that reports it.</summary>
public sealed class Reports<T>(Action<T> hear) : IProgress<T>
{
    public void Report(T value) => hear(value);
}
