using System.Text;
using System.Text.Json;
using GrassFusion.Formats.Json;
using GrassFusion.Formats.Numbers;

namespace GrassFusion.Formats.Messages;

/// <summary>A model's features, prepared for reading and writing JSON. Immutable.</summary>
internal sealed class MessageFeatures
{
    /// <summary>
    /// Longer than most runs of gaps that a record leaves out, and still cheaper than making a string.
    /// </summary>
    private const int Guesses = 8;

    private readonly byte[][] _utf8;
    private readonly Dictionary<string, int> _indices = new(StringComparer.Ordinal);
    private readonly Dictionary<string, int> _indicesInAnyCase = new(StringComparer.OrdinalIgnoreCase);

    /// <param name="names">In the order of a record's values.</param>
    /// <param name="model">
    /// Says how many digits a fill of each feature merits. Without it, fills keep all of theirs.
    /// </param>
    public MessageFeatures(IReadOnlyList<string> names, SubspaceModel? model = null)
    {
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
            Decimals[_indices[model!.Features[feature]]] = NumberText.DecimalsFor(model.Scales[feature]);
        }
    }

    public IReadOnlyList<string> Names { get; }

    public SubspaceModel? Model { get; }

    /// <summary>The time and unit columns that the model learnt under.</summary>
    public StampColumns Columns { get; init; }

    /// <summary>A record by position may also have just this many values, if the others joined later.</summary>
    public int FirstWidth { get; init; }

    /// <summary>Each name as <see cref="JsonText.Key"/> gives it.</summary>
    public byte[][] Keys { get; }

    /// <summary>The decimals that a fill of each feature merits, or null for all.</summary>
    public int?[] Decimals { get; }

    public int Count => _utf8.Length;

    /// <summary>
    /// The feature that the reader's property names, or -1. Producers mostly keep one order, so the features just after
    /// <paramref name="previous"/> are tried first, which needs no string.
    /// </summary>
    public int Find(ref Utf8JsonReader reader, int previous)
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
    public int FindNext(ReadOnlySpan<byte> json, int previous, out int length)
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
    public int Find(string name) => _indices.GetValueOrDefault(name, -1);

    /// <summary>The only feature that has this name in some case, or -1.</summary>
    public int FindInAnyCase(string name) => _indicesInAnyCase.GetValueOrDefault(name, -1);

    public bool Has(string name) => _indicesInAnyCase.ContainsKey(name);
}
