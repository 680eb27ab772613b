using System.Text;
using System.Text.Json;
using GrassFusion.Shared.Numbers;
using GrassFusion.Shared.Text;

namespace GrassFusion.Formats.Messages;

/// <summary>A model's features, prepared for reading and writing JSON. Immutable.</summary>
public sealed class MessageFeatures
{
    /// <summary>
    /// Longer than most runs of gaps that a record leaves out, and still cheaper than making a string.
    /// </summary>
    private const int Guesses = 8;

    private readonly byte[][] _utf8;
    private readonly Dictionary<string, int> _indices = new(StringComparer.Ordinal);
    private readonly Dictionary<string, int> _indicesInAnyCase = new(StringComparer.OrdinalIgnoreCase);

    /// <summary>Prepares the features.</summary>
    /// <param name="names">In the order of a record's values.</param>
    /// <param name="model">
    /// Says how many digits a fill of each feature merits. Without it, fills keep all of theirs. Each of its
    /// features must be among the names.
    /// </param>
    public MessageFeatures(IReadOnlyList<string> names, SubspaceModel? model = null)
    {
        ArgumentNullException.ThrowIfNull(names);
        (Names, Model, Columns) = (names, model, model?.Columns ?? default);
        FirstWidth = model is not null && model.Features.SequenceEqual(names) ? model.FirstFeatures : names.Count;
        _utf8 = [.. names.Select(Encoding.UTF8.GetBytes)];
        Keys = [.. names.Select(JsonText.Key)];
        for (var index = 0; index < names.Count; index++)
        {
            _indices[names[index]] = index;
            _indicesInAnyCase[names[index]] = _indicesInAnyCase.ContainsKey(names[index]) ? -1 : index;
        }

        Decimals = new int?[names.Count];
        for (var feature = 0; feature < (model?.Features.Count ?? 0); feature++)
        {
            var index = Find(model!.Features[feature]);
            ArgumentOutOfRangeException.ThrowIfNegative(index, nameof(model));
            Decimals[index] = NumberText.DecimalsFor(model.Scales[feature]);
        }
    }

    /// <summary>The features, in the order of a record's values.</summary>
    public IReadOnlyList<string> Names { get; }

    internal SubspaceModel? Model { get; }

    /// <summary>The time and unit columns that the model learnt under.</summary>
    public StampColumns Columns { get; init; }

    /// <summary>A record by position may also have just this many values, if the others joined later.</summary>
    public int FirstWidth { get; init; }

    /// <summary>Each name as <see cref="JsonText.Key"/> gives it.</summary>
    internal byte[][] Keys { get; }

    /// <summary>The decimals that a fill of each feature merits, or null for all.</summary>
    internal int?[] Decimals { get; }

    /// <summary>How many there are.</summary>
    public int Count => _utf8.Length;

    /// <summary>
    /// The features that messages show: their numeric fields in order of first appearance, or x1, x2 and so on where
    /// most go by position. Unreadable messages count for nothing.
    /// </summary>
    public static IReadOnlyList<string> Survey(IEnumerable<byte[]> payloads, MessageOptions options)
    {
        ArgumentNullException.ThrowIfNull(payloads);
        ArgumentNullException.ThrowIfNull(options);
        return FeatureSurvey.Of(payloads, options);
    }

    /// <summary>
    /// The feature that the reader's property names, or -1. Producers mostly keep one order, so the features just after
    /// <paramref name="previous"/> are tried first, which needs no string.
    /// </summary>
    internal int Find(ref Utf8JsonReader reader, int previous)
    {
        for (var guess = previous + 1; guess < Math.Min(Count, previous + 1 + Guesses); guess++)
        {
            if (reader.ValueTextEquals(_utf8[guess]))
            {
                return guess;
            }
        }

        return Find(reader.GetString()!);
    }

    /// <summary>The feature just after <paramref name="previous"/> whose name begins this JSON, or -1.</summary>
    /// <param name="json">A member, and whatever follows it.</param>
    /// <param name="previous">The feature of the member before.</param>
    /// <param name="length">That of the name, with its quotes and its colon.</param>
    internal int FindNext(ReadOnlySpan<byte> json, int previous, out int length)
    {
        for (var guess = previous + 1; guess < Math.Min(Count, previous + 1 + Guesses); guess++)
        {
            length = Keys[guess].Length - 1;
            if (json.StartsWith(Keys[guess].AsSpan(1)))
            {
                return guess;
            }
        }

        length = 0;
        return -1;
    }

    /// <summary>The feature of exactly this name, or -1.</summary>
    internal int Find(string name) => _indices.GetValueOrDefault(name, -1);

    /// <summary>The only feature that has this name in some case, or -1.</summary>
    internal int FindInAnyCase(string name) => _indicesInAnyCase.GetValueOrDefault(name, -1);

    /// <summary>Whether a feature has this name, in any case.</summary>
    public bool Has(string name) => _indicesInAnyCase.ContainsKey(name);
}
