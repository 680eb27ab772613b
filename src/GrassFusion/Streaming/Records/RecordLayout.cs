using static System.FormattableString;

namespace GrassFusion.Streaming.Records;

/// <summary>Carries records from the caller's order of features into the model's, and answers back.</summary>
internal sealed class RecordLayout
{
    private readonly IReadOnlyList<string> _features;
    private readonly IReadOnlyList<string> _modelFeatures;
    private readonly Dictionary<string, int> _places;
    private readonly FeatureMap _map;

    /// <summary>The caller's features, if given, must be the model's in some order.</summary>
    public RecordLayout(IReadOnlyList<string> modelFeatures, IReadOnlyList<string>? callerFeatures = null)
    {
        (_modelFeatures, _features) = (modelFeatures, [.. callerFeatures ?? modelFeatures]);
        _map = new(modelFeatures, _features);
        if (_map.Mismatch is { } mismatch)
        {
            throw new ArgumentException($"The features do not match the saved ones: {mismatch}.");
        }

        _places = new(_features.Count, StringComparer.Ordinal);
        for (var place = 0; place < _features.Count; place++)
        {
            _places[_features[place]] = place;
        }
    }

    /// <summary>A record by position may also have just this many values, if the other features joined later.</summary>
    public int? FirstFeatures { get; init; }

    /// <summary>The names under which the record has values, and which are no features.</summary>
    public IEnumerable<string> UnknownNames(StreamRecord record) =>
        record.Names?.Where((name, index) => double.IsFinite(record.Values[index]) && !_places.ContainsKey(name)) ?? [];

    /// <summary>Adds the record, as a rejected one if need be, and returns the reason for that or null.</summary>
    public string? Add(StreamRecord record, RecordBatch batch)
    {
        var reason = Read(record, batch.Add());
        batch.Stamps[batch.Count - 1] = record.Stamp;
        if (reason is not null)
        {
            batch.Reject(batch.Count - 1);
        }

        return reason;
    }

    /// <summary>Writes the record in the model's order, and returns why it cannot be read or null.</summary>
    public string? Read(StreamRecord record, Span<double> values)
    {
        var reason = record.Reason
            ?? (record.Names is { } names ? ReadByName(names, record, values) : ReadByPosition(record.Values, values));
        foreach (ref var value in values)
        {
            value = double.IsFinite(value) ? value : double.NaN;
        }

        return reason;
    }

    public RecordResult Result(
        RecordBatch batch, int index, StreamRecord record, string? reason = null, int revision = 0)
    {
        var placement = batch.Placements[index];
        return new()
        {
            Id = record.Id,
            Time = record.Time,
            Unit = record.Unit,
            Number = batch.FirstNumber + index,
            Status = placement.Status,
            Cluster = placement.HasCluster ? placement.Cluster : null,
            Confidence = placement.HasCluster ? placement.Confidence : null,
            OutlierScore = placement.HasCluster ? placement.OutlierScore : null,
            ModelVersion = batch.ModelVersions[index] is var version and not RecordBatch.NoModel ? version : null,
            Revision = revision,
            Reason = reason,
            Suspects = placement.Suspects.Names(_modelFeatures),
            Expected = batch.IsExplained ? InCallersOrder(batch.ExplainedOf(index)) : null,
            Features = _features,
            Places = _places,
            Values = InCallersOrder(batch.FilledRecord(index)),
            Deviations = batch.Table.HasDeviations ? InCallersOrder(batch.DeviationsOf(index)) : null,
        };
    }

    private string? ReadByPosition(double[] given, Span<double> values)
    {
        if (given.Length < values.Length && given.Length == FirstFeatures && _map.IsIdentity)
        {
            values.Fill(double.NaN);
            given.CopyTo(values);
            return null;
        }

        if (given.Length != values.Length)
        {
            return Invariant($"The record has {given.Length} values for {values.Length} features.");
        }

        _map.ToFeatures(given, values);
        return null;
    }

    private string? ReadByName(string[] names, StreamRecord record, Span<double> values)
    {
        values.Fill(double.NaN);
        for (var index = 0; index < names.Length; index++)
        {
            if (_places.TryGetValue(names[index], out var place))
            {
                values[_map.FeatureOf(place)] = record.Values[index];
            }
            else if (!record.IgnoresUnknownNames)
            {
                return $"The model has no feature {FeatureNames.Quote(UnknownAmong(names))}.";
            }
        }

        return null;
    }

    private string[] UnknownAmong(string[] names) => Array.FindAll(names, name => !_places.ContainsKey(name));

    private double[] InCallersOrder(ReadOnlySpan<double> answer)
    {
        var values = GC.AllocateUninitializedArray<double>(answer.Length);
        _map.ToColumns(answer, values);
        return values;
    }
}
