using System.Text;
using GrassFusion.Shared.Text;

namespace GrassFusion.Cli.Terminal;

/// <summary>
/// Standard error: notes, errors, the summary, and on a terminal one line of progress below them. Safe on any thread.
/// </summary>
internal static class Messages
{
    // For a terminal that does not tell its own.
    private const int UsualWidth = 80;

    // A short run shows no progress at all.
    private static readonly TimeSpan FirstProgress = TimeSpan.FromMilliseconds(400);
    private static readonly TimeSpan ProgressInterval = TimeSpan.FromMilliseconds(200);
    private static readonly Lock Gate = new();
    private static readonly Stream Error = StandardStreams.OpenError();
    private static CancellationTokenSource? _progress;
    private static int _shownLength;

    public static void Note(string text) => Line($"note: {text}");

    /// <summary>Stays one line, whatever the text holds.</summary>
    public static void Line(string text) => Block($"{UserText.Clean(text)}\n");

    public static void Block(string text)
    {
        lock (Gate)
        {
            Write(_shownLength > 0 ? $"\r{new string(' ', _shownLength)}\r{text}" : text);
            _shownLength = 0;
        }
    }

    /// <summary>
    /// Shows what <paramref name="describe"/> says a few times a second, if standard error is a terminal.
    /// </summary>
    public static void StartProgress(Func<string> describe)
    {
        if (Console.IsErrorRedirected)
        {
            return;
        }

        // A thread of its own, since a solve keeps the whole thread pool busy.
        CancellationToken ended = (_progress = new CancellationTokenSource()).Token;
        new Thread(() => ShowUntil(describe, ended)) { IsBackground = true }.Start();
    }

    public static void EndProgress()
    {
        _progress?.Cancel();
        Block("");
    }

    private static void ShowUntil(Func<string> describe, CancellationToken ended)
    {
        for (TimeSpan wait = FirstProgress; !ended.WaitHandle.WaitOne(wait); wait = ProgressInterval)
        {
            Show(describe(), ended);
        }
    }

    private static void Show(string text, CancellationToken ended)
    {
        // A line that wraps could not be written over.
        text = text[..Math.Min(text.Length, (Console.WindowWidth > 0 ? Console.WindowWidth : UsualWidth) - 1)];
        lock (Gate)
        {
            if (!ended.IsCancellationRequested)
            {
                Write($"\r{text.PadRight(_shownLength)}");
                _shownLength = text.Length;
            }
        }
    }

    private static void Write(string text)
    {
        try
        {
            Error.Write(Encoding.UTF8.GetBytes(text));
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // There is nowhere left to say so, and the results matter more.
        }
    }
}
