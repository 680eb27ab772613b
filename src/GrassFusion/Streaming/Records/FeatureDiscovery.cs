using GrassFusion.Solving;

namespace GrassFusion.Streaming.Records;

/// <summary>
/// Finds the features when nobody named them. It looks at many records, since one record by name
/// may leave out its gaps, and one by position may be the broken one.
/// </summary>
internal static class FeatureDiscovery
{
    /// <summary>Whether the record alone would give a valid list of features.</summary>
    public static bool ShowsFeatures(StreamRecord record) =>
        record.Values.Length is > 0 and <= SolverOptions.MostFeatures && record.Names?.Contains("") != true;

    /// <summary>
    /// Every name used, in order of first use, or x1, x2 and so on for the commonest length if most records go by
    /// position.
    /// Empty if no record shows any.
    /// </summary>
    public static IReadOnlyList<string> Discover(IEnumerable<StreamRecord> records)
    {
        var byName = records.Where(ShowsFeatures).ToLookup(record => record.Names is not null);
        if (byName[false].Count() > byName[true].Count())
        {
            return FeatureNames.Numbered(
                byName[false].CountBy(record => record.Values.Length).MaxBy(length => length.Value).Key);
        }

        return [.. byName[true].SelectMany(record => record.Names!).Distinct(StringComparer.Ordinal)
            .Take(SolverOptions.MostFeatures)];
    }

    /// <summary>The answer for a record that shows no features and arrives before any that does.</summary>
    public static RecordResult AnswerWithoutFeatures(StreamRecord record, long number)
    {
        var reason = record.Reason ?? record switch
        {
            { Names: [] } => null,
            { Values: [] } => "The record has no values.",
            { Values.Length: > SolverOptions.MostFeatures } =>
                FormattableString.Invariant($"The record has more than {SolverOptions.MostFeatures} values."),
            _ => "The record has a feature with an empty name.",
        };
        return new()
        {
            Id = record.Id,
            Time = record.Time,
            Unit = record.Unit,
            Number = number,
            Status = reason is null ? RecordStatus.Insufficient : RecordStatus.Rejected,
            Reason = reason,
        };
    }
}
