using System.Text;
using GrassFusion.Cli.Formats.Columns;
using GrassFusion.Cli.Formats.Tables;

namespace GrassFusion.Cli.Formats.Json;

/// <summary>The columns of JSON Lines: one for each key, and for each place in an array of values.</summary>
internal sealed class JsonKeys
{
    // Keys mostly keep one order, with gaps left out. Trying the next few needs no string.
    private const int Guesses = 4;

    private readonly List<Key> _keys = [];
    private readonly Dictionary<(string Name, bool InValues), int> _columnOf = [];

    public int Count => _keys.Count;

    /// <summary>
    /// The column of each place in an array of values. An array of another length is a damaged record.
    /// </summary>
    public List<int> Items { get; } = [];

    /// <summary>Whether the values come by name.</summary>
    public bool HasNames => Items.Count == 0;

    private bool HasValues => _keys.Exists(key => key.InValues);

    public Key this[int column] => _keys[column];

    /// <summary>
    /// The key's column, or <see cref="Column.None"/>. <paramref name="previous"/> is the column of the key before it.
    /// </summary>
    public int Find(ReadOnlySpan<byte> name, bool inValues, int previous)
    {
        for (int guess = previous + 1; guess < Math.Min(Count, previous + 1 + Guesses); guess++)
        {
            if (_keys[guess].InValues == inValues && name.SequenceEqual(_keys[guess].Utf8))
            {
                return guess;
            }
        }

        return _columnOf.GetValueOrDefault((Encoding.UTF8.GetString(name), inValues), Column.None);
    }

    /// <summary>The key's column, which is a new one if it had none.</summary>
    public int Add(string name, bool inValues)
    {
        if (_columnOf.TryAdd((name, inValues), Count))
        {
            _keys.Add(new Key(name, inValues));
        }

        return Count <= TableLimits.MostNames
            ? _columnOf[(name, inValues)]
            : throw new TableException(
                $"the records have more than {TableLimits.MostNames:N0} different keys, which is the limit");
    }

    /// <summary>Forgets the columns from <paramref name="count"/> on.</summary>
    public void Truncate(int count)
    {
        _keys[count..].ForEach(key => _columnOf.Remove((key.Name, key.InValues)));
        _keys.RemoveRange(count, Count - count);
    }

    /// <summary>
    /// Adds the features that a pipe's first records leave out and later ones may have: the model's, and those that the
    /// user named.
    /// </summary>
    public void Expect(IReadOnlyList<string>? modelFeatures, IReadOnlyList<string> featureFlags)
    {
        if (!HasNames)
        {
            return;
        }

        var seen = new HashSet<string>(_keys.Select(key => key.Name.Trim()), StringComparer.OrdinalIgnoreCase);
        List<string> named =
            [.. featureFlags.SelectMany(value => ColumnNames.Listed(seen, value)).Select(name => name.Trim())];

        // Records that share no key with the model are still refused as the wrong input.
        IReadOnlyList<string> known = modelFeatures is not null && modelFeatures.Any(seen.Contains)
            ? modelFeatures
            : [];
        bool inValues = HasValues;
        foreach (string name in known.Concat(named).Where(name => name.Length > 0 && !seen.Contains(name)))
        {
            Add(name, inValues);
        }
    }

    public SourceColumn[] ToColumns()
    {
        // Beside values, a record's other members are never features.
        bool hasValues = HasValues;
        return [.. _keys.Select(key => key switch
        {
            { InValues: true } => new SourceColumn(key.Name, HasNames ? null : ColumnKind.Feature),
            { Name: "id" } => new SourceColumn(key.Name, hasValues ? ColumnKind.Id : null, IsRecordId: true),
            _ => new SourceColumn(key.Name, hasValues ? ColumnKind.Text : null),
        })];
    }

    /// <summary>A member of the record, or one of its values.</summary>
    internal sealed record Key(string Name, bool InValues)
    {
        public byte[] Utf8 { get; } = Encoding.UTF8.GetBytes(Name);
    }
}
