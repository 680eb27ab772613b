using GrassFusion.Cli.Formats.Tables;
using GrassFusion.Shared.Times;

namespace GrassFusion.Cli.Formats.Columns;

/// <summary>Tells a column's kind from its name and its sampled cells.</summary>
internal static class KindDetector
{
    /// <summary>Fewer numbers in a row may count up, or look like dates, by chance.</summary>
    public const int TellingCount = 20;

    // Damage rarely reaches more than one cell in this many.
    private const int CellsForEachBadOne = 10;

    private static readonly string[] IdWords = ["id", "uid", "uuid", "key"];
    private static readonly string[] CounterWords =
        ["index", "idx", "row", "record", "no", "nr", "number", "sample", "seq", "unnamed", "#"];

    // These rise like an epoch, and may be as large.
    private static readonly string[] TotalWords =
        ["total", "sum", "count", "counter", "bytes", "octets", "packets", "energy", "wh", "kwh", "population"];

    // Under these names, only rising numbers are a time: t is also a temperature.
    private static readonly string[] ElapsedWords = ["t", "elapsed", "seconds", "secs", "millis", "zeit"];

    /// <param name="name">The name that the file gives, or empty.</param>
    /// <param name="profile">The sampled cells.</param>
    /// <param name="isIndex">
    /// Whether it is a nameless first column beside named ones, as pandas and R write their row numbers.
    /// </param>
    /// <param name="badCells">Where they are gaps, a column of numbers may hold much more text.</param>
    public static ColumnKind Detect(string name, ColumnProfile profile, bool isIndex, BadCells badCells = default)
    {
        List<string> words = StampNames.Words(name);
        bool isNamedId = words.Count > 0 && (IdWords.Contains(words[^1]) || words[0] == "id");
        bool isForgiven = badCells == BadCells.Gap && !isNamedId && profile.MixesNumbersWithText;
        if (!HoldsNumbers(profile) && !isForgiven)
        {
            bool isMostlyDates = 2 * profile.Dates > profile.Texts + profile.Numbers;
            return isNamedId ? ColumnKind.Id
                : isMostlyDates ? ColumnKind.Date
                : isIndex ? ColumnKind.Id
                : ColumnKind.Text;
        }

        if (profile.Numbers == 0)
        {
            return ColumnKind.Feature;
        }

        if (IsClock(name, words, profile))
        {
            return ColumnKind.Date;
        }

        bool counts = profile.CountsByOne && profile.Numbers >= TellingCount;
        bool isNamedCounter = profile.MostlyMovesOneWay && words.Count > 0
            && (CounterWords.Contains(words[^1]) || words[0] == "unnamed");
        bool names = isNamedId || isNamedCounter || isIndex || counts || StampNames.IsNumberedUnit(name);
        return profile.IsPaddedCode || (profile.IsCount && names) ? ColumnKind.Id : ColumnKind.Feature;
    }

    private static bool HoldsNumbers(ColumnProfile profile) =>
        profile.Texts == 0
        || (profile.Numbers >= profile.Texts
            && (profile.Words.Count <= ColumnProfile.FewWords
                || profile.Texts * CellsForEachBadOne <= profile.Numbers));

    /// <summary>Whether the numbers step along as a clock does, and are named or sized like one.</summary>
    private static bool IsClock(string name, List<string> words, ColumnProfile profile)
    {
        bool isLong = profile.Numbers >= TellingCount;
        if (StampNames.MentionsTime(name))
        {
            return profile.IsEpoch || profile.IsCompactDate
                || (isLong ? profile.MostlyMovesOneWay : profile.NeverFalls && StampNames.IsTime(name));
        }

        bool isElapsed = words is [var first, ..] && ElapsedWords.Contains(first) && name[0] != 'T'
            && profile.NeverFalls && profile.Most > profile.Least;
        return (profile.IsCompactDate && (isLong || profile.Least > 1e11))
            || (isLong && isElapsed)
            || (isLong && profile is { IsEpoch: true, MostlyMovesOneWay: true } && !words.Exists(TotalWords.Contains));
    }
}
