using GrassFusion.Solving;
using static System.FormattableString;

namespace GrassFusion.Feeds;

/// <summary>The rules for a list of feature names, and how names appear in messages.</summary>
public static class FeatureNames
{
    /// <summary>A message stays readable on one line.</summary>
    private const int MostQuoted = 5;

    private const int LongestQuoted = 60;

    /// <summary>Names for features that came without any: x1, x2 and so on.</summary>
    public static string[] Numbered(int count) =>
        [.. Enumerable.Range(1, count).Select(number => Invariant($"x{number}"))];

    /// <summary>What is wrong with the list, as the rest of a sentence, or null.</summary>
    internal static string? FindComplaint(IReadOnlyList<string> names)
    {
        if (names.Count is 0 or > SolverOptions.MostFeatures)
        {
            return Invariant($"must have from 1 to {SolverOptions.MostFeatures} names, but has {names.Count}");
        }

        var seen = new HashSet<string>(StringComparer.Ordinal);
        foreach (var name in names)
        {
            if (string.IsNullOrEmpty(name))
            {
                return "must not have an empty name";
            }

            if (!seen.Add(name))
            {
                return $"must not repeat a name, but has {Quote(name)} twice";
            }
        }

        return null;
    }

    /// <summary>A copy of a list that has no complaint.</summary>
    internal static string[] Checked(IReadOnlyList<string> features)
    {
        ArgumentNullException.ThrowIfNull(features);
        return FindComplaint(features) is { } complaint
            ? throw new ArgumentException($"The features {complaint}.", nameof(features))
            : [.. features];
    }

    internal static string Quote(IReadOnlyList<string> names)
    {
        var quoted = string.Join(", ", names.Take(MostQuoted).Select(Quote));
        return names.Count > MostQuoted ? Invariant($"{quoted} and {names.Count - MostQuoted} more") : quoted;
    }

    /// <summary>
    /// A name for a message: quoted, cut short, and without control characters that could forge a line in a log.
    /// </summary>
    public static string Quote(string name)
    {
        ArgumentNullException.ThrowIfNull(name);
        var shown = string.Concat(name.Take(LongestQuoted).Select(letter => char.IsControl(letter) ? '?' : letter));
        return name.Length > LongestQuoted ? $"'{shown}...'" : $"'{shown}'";
    }
}
