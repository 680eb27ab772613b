namespace GrassFusion.Shared.Text;

/// <summary>Puts users' text into a message without letting it flood the message or steer a terminal.</summary>
internal static class UserText
{
    // A message should fit on two lines of a terminal.
    private const int LongestQuote = 60;
    private const int MostListed = 8;

    public static string Quote(string text) =>
        $"'{Clean(text.Length > LongestQuote ? text[..LongestQuote] + "..." : text)}'";

    public static string Clean(string text) => string.Create(text.Length, text, static (clean, source) =>
    {
        for (int i = 0; i < clean.Length; i++)
        {
            clean[i] = char.IsControl(source[i]) ? ' ' : source[i];
        }
    });

    public static string List(IReadOnlyCollection<string> names) =>
        string.Join(", ", names.Take(MostListed).Select(Quote))
            + (names.Count > MostListed ? $" and {names.Count - MostListed:N0} more" : "");
}
