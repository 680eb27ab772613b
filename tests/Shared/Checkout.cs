using System.Text.RegularExpressions;

namespace GrassFusion.Testing;

/// <summary>The source tree that the tests were built in.</summary>
public static class Checkout
{
    public static string Root { get; } = Find(new DirectoryInfo(AppContext.BaseDirectory));

    public static string PathOf(string path) => Path.Combine(Root, path);

    /// <summary>The lines of all fenced blocks in one language under a heading of the README.</summary>
    public static string[] ReadmeCode(string heading, string language) => PageCode("README.md", heading, language);

    /// <summary>The same for any page of the manual.</summary>
    public static string[] PageCode(string page, string heading, string language)
    {
        string section = Regex.Split(File.ReadAllText(PathOf(page)), "^#+ ", RegexOptions.Multiline)
            .Single(text => text.StartsWith(heading + "\n"));
        return [.. Regex.Matches(section, $"```{language}\n(.*?)```", RegexOptions.Singleline)
            .SelectMany(block => block.Groups[1].Value.Split('\n', StringSplitOptions.RemoveEmptyEntries))];
    }

    private static string Find(DirectoryInfo folder) =>
        File.Exists(Path.Combine(folder.FullName, "GrassFusion.Streaming.sln")) ? folder.FullName : Find(folder.Parent);
}
