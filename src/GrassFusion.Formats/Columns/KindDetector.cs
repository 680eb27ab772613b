using GrassFusion.Formats.Tables;

namespace GrassFusion.Formats.Columns;

/// <summary>Tells a column's kind from its name and its sampled cells.</summary>
internal static class KindDetector
{
    // Fewer numbers in a row may count up by chance.
    private const int TellingCount = 20;

    // Damage rarely reaches more than one cell in this many.
    private const int CellsForEachBadOne = 10;

    private static readonly string[] IdWords = ["id", "uid", "uuid", "key"];
    private static readonly string[] CounterWords = ["index", "idx", "row", "record", "no", "nr", "number", "sample", "seq", "unnamed", "#"];
    private static readonly string[] TimeWords = ["time", "timestamp", "ts", "date", "datetime", "epoch", "unixtime"];

    /// <param name="name">The name that the file gives, or empty.</param>
    /// <param name="profile">The sampled cells.</param>
    /// <param name="isIndex">Whether it is a nameless first column beside named ones, as pandas and R write their row numbers.</param>
    public static ColumnKind Detect(string name, ColumnProfile profile, bool isIndex)
    {
        List<string> words = Words(name);
        bool isNamedId = words.Count > 0 && (IdWords.Contains(words[^1]) || words[0] == "id");
        if (!HoldsNumbers(profile))
        {
            bool isMostlyDates = 2 * profile.Dates > profile.Texts + profile.Numbers;
            return isNamedId ? ColumnKind.Id : isMostlyDates ? ColumnKind.Date : isIndex ? ColumnKind.Id : ColumnKind.Text;
        }

        if (profile.Numbers == 0)
        {
            return ColumnKind.Feature;
        }

        if (profile.NeverFalls && words.Exists(TimeWords.Contains) && (profile.Numbers >= TellingCount || words.Count == 1))
        {
            return ColumnKind.Date;
        }

        bool counts = profile.CountsByOne && profile.Numbers >= TellingCount;
        bool isNamedCounter = profile.NeverFalls && words.Count > 0 && (CounterWords.Contains(words[^1]) || words[0] == "unnamed");
        return profile.IsPaddedCode || (profile.IsCount && (isNamedId || isNamedCounter || isIndex || counts)) ? ColumnKind.Id : ColumnKind.Feature;
    }

    private static bool HoldsNumbers(ColumnProfile profile) =>
        profile.Texts == 0
        || (profile.Numbers >= profile.Texts && (profile.Words.Count <= ColumnProfile.FewWords || profile.Texts * CellsForEachBadOne <= profile.Numbers));

    /// <summary>The lower-case words of <c>MouseID</c>, <c>sensor_id</c> or <c>Time (s)</c>.</summary>
    private static List<string> Words(string name)
    {
        var words = new List<string>();
        for (int start = 0, at = 0; at <= name.Length; at++)
        {
            bool isLetter = at < name.Length && (char.IsLetterOrDigit(name[at]) || name[at] == '#');
            if (!isLetter || (at > start && char.IsUpper(name[at]) && char.IsLower(name[at - 1])))
            {
                if (at > start)
                {
                    words.Add(name[start..at].ToLowerInvariant());
                }

                start = isLetter ? at : at + 1;
            }
        }

        return words;
    }
}
