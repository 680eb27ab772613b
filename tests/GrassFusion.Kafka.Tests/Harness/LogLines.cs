using System.Collections.Concurrent;
using Microsoft.Extensions.Logging;

namespace GrassFusion.Kafka.Tests.Harness;

/// <summary>Keeps all that is logged in this process.</summary>
internal sealed class LogLines : ILogger, ILoggerProvider
{
    private readonly ConcurrentQueue<string> _lines = new();

    public IReadOnlyList<string> All => [.. _lines];

    public override string ToString() => string.Join('\n', _lines);

    public ILogger CreateLogger(string categoryName) => this;

    public IDisposable? BeginScope<TState>(TState state)
        where TState : notnull => null;

    public bool IsEnabled(LogLevel logLevel) => true;

    public void Log<TState>(
        LogLevel level, EventId id, TState state, Exception? error, Func<TState, Exception?, string> format) =>
        _lines.Enqueue($"{level}: {format(state, error)}{error}");

    public void Dispose()
    {
    }
}
