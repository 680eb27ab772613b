using System.CommandLine;
using System.Globalization;
using System.Text;
using GrassFusion.Cli.Terminal;
using GrassFusion.Shared.Text;

namespace GrassFusion.Cli.Flags;

/// <summary>
/// Declares flags and reads their values. Every value is declared as text: the errors are then ours, and the parser's
/// generic code need not be compiled anew for each type of number at every start.
/// </summary>
internal static class Flag
{
    public static Option<string> Of(string name, string valueName, string description) =>
        new(name) { HelpName = valueName, Description = description };

    public static Option<string[]> Repeated(string name, string valueName, string description) =>
        new(name) { HelpName = valueName, Description = description };

    public static Option<bool> Switch(string name, string description) =>
        new(name) { Description = description, Arity = ArgumentArity.Zero };

    public static long? Whole(this ParseResult parse, Option<string> flag, long least, long most) =>
        parse.GetValue(flag) is { } text ? Whole(flag, text, least, most) : null;

    /// <summary>A whole number whose range is checked later.</summary>
    public static int? Whole(this ParseResult parse, Option<string> flag) =>
        parse.GetValue(flag) is { } text ? (int)Whole(flag, text, int.MinValue, int.MaxValue) : null;

    /// <summary>Also as <c>1e6</c> or <c>1_000_000</c>.</summary>
    public static long Whole(Option flag, string text, long least, long most) =>
        TryNumber(text, out double number) && double.IsInteger(number) && number >= least && number <= most
            ? (long)number
            : throw Bad(
                flag, least == int.MinValue
                    ? "a whole number of at most nine digits"
                    : $"a whole number from {least} to {most}", text);

    public static double? Number(
        this ParseResult parse, Option<string> flag, double least = double.MinValue, double most = double.MaxValue) =>
        parse.GetValue(flag) is { } text ? Number(flag, text, least, most) : null;

    public static double Number(Option flag, string text, double least, double most) =>
        TryNumber(text, out double number) && number >= least && number <= most
            ? number
            : throw Bad(flag, least == double.MinValue ? "a number" : $"a number from {least} to {most}", text);

    public static T? Choice<T>(this ParseResult parse, Option<string> flag)
        where T : struct, Enum => parse.GetValue(flag) is { } text ? Choice<T>(flag, text) : null;

    /// <summary>The member of that name, in any case, with or without hyphens.</summary>
    public static T Choice<T>(Option flag, string text)
        where T : struct, Enum =>
        Array.Find(
            Enum.GetNames<T>(),
            name => name.Equals(text.Trim().Replace("-", ""), StringComparison.OrdinalIgnoreCase)) is { } member
            ? Enum.Parse<T>(member)
            : throw Bad(flag, $"one of {string.Join(", ", Array.ConvertAll(Enum.GetNames<T>(), Kebab))}", text);

    /// <summary><c>MaxRank</c> becomes <c>max-rank</c>, and <c>KMeans</c> becomes <c>kmeans</c>.</summary>
    public static string Kebab(string name)
    {
        var kebab = new StringBuilder();
        for (int i = 0; i < name.Length; i++)
        {
            bool startsWord = i > 0 && char.IsUpper(name[i]) && char.IsLower(name[i - 1]);
            kebab.Append(startsWord ? "-" : "").Append(char.ToLowerInvariant(name[i]));
        }

        return kebab.ToString();
    }

    public static UsageException Bad(Option flag, string expected, string text) =>
        new($"{flag.Name} must be {expected}, but is {UserText.Quote(text)}");

    private static bool TryNumber(string text, out double number) =>
        double.TryParse(text.Replace("_", ""), NumberStyles.Float, CultureInfo.InvariantCulture, out number);
}
