using System.Globalization;

namespace GrassFusion.Kafka.Models;

/// <summary>A whole model file from the model topic, and how far its learner had read the feedback.</summary>
internal sealed record Publication(long Term, int Serial, long FeedbackOffset, byte[] File);

/// <summary>
/// The rule by which every process reads the model topic, and so comes to the same model. A learner takes office by
/// claiming a term above all before it. From that message on, models of earlier terms count for nothing: a learner that
/// was replaced without noticing can write, but nobody listens. Only content and order count, so a copy of the topic
/// with other offsets reads the same. It serves one thread.
/// </summary>
/// <remarks>
/// A claim's key is <c>claim/TERM/ID</c>. The first release wrote <c>claim/ID</c>, which is still read.
/// </remarks>
internal sealed class ModelLog
{
    private const string ClaimPrefix = "claim/";

    /// <summary>Beyond any offset, and far from overflowing.</summary>
    private const long HighestTerm = 1L << 62;

    /// <summary>Past what an array holds, and so past any model file.</summary>
    private const long MostBytes = int.MaxValue / 2;

    /// <summary>Keys are deleted at every publication, so only a foreign writer could come near this.</summary>
    private const int MostKeys = 100_000;

    private readonly List<ModelChunk> _chunks = [];
    private readonly Dictionary<string, long> _liveKeys = [];
    private long _chunkBytes;

    public long Term { get; private set; } = -1;

    public Publication? Newest { get; private set; }

    /// <summary>The key of the claim that opened the term, unless that was not read.</summary>
    public string? Holder { get; private set; }

    public static string ClaimKey(long term) => FormattableString.Invariant($"{ClaimPrefix}{term}/{Guid.NewGuid():N}");

    /// <summary>Takes in the next message. False if it is neither ours nor readable.</summary>
    public bool Apply(string key, byte[]? value)
    {
        if (value is null)
        {
            _liveKeys.Remove(key);
            return true;
        }

        if (key.StartsWith(ClaimPrefix, StringComparison.Ordinal))
        {
            ApplyClaim(key);
            return true;
        }

        if (ModelChunk.Read(value) is not { Term: >= 0 and < HighestTerm } chunk || chunk.Key != key)
        {
            return false;
        }

        Remember(key, chunk.Term);
        if (chunk.Term >= Term)
        {
            (Term, Holder) = (chunk.Term, chunk.Term == Term ? Holder : null);
            Assemble(chunk);
        }

        return true;
    }

    /// <summary>
    /// The keys that earlier learners left, to be deleted once a model of this term stands after them.
    /// </summary>
    public List<string> KeysBefore(long term) => [.. _liveKeys.Where(key => key.Value < term).Select(key => key.Key)];

    /// <summary>
    /// Of two claims to one term, the first wins. A claim of the first release names no term. It ends the one before,
    /// and its learner's chunks say which it began.
    /// </summary>
    private void ApplyClaim(string key)
    {
        var term = key.Split('/') is [_, var digits, _]
            && long.TryParse(digits, CultureInfo.InvariantCulture, out var named)
            ? named
            : _liveKeys.GetValueOrDefault(key, Term + 1);
        Remember(key, term);
        if (term > Term && term < HighestTerm)
        {
            (Term, Holder) = (term, key);
        }
    }

    private void Remember(string key, long term)
    {
        if (_liveKeys.Count < MostKeys)
        {
            _liveKeys[key] = term;
        }
    }

    private void Assemble(ModelChunk chunk)
    {
        if (Newest is { } newest && newest.Term == chunk.Term && newest.Serial >= chunk.Serial)
        {
            return;
        }

        if (_chunks.Count > 0
            && (_chunks[0].Term, _chunks[0].Serial, _chunks[0].Count) != (chunk.Term, chunk.Serial, chunk.Count))
        {
            Discard();
        }

        // A learner waits for each chunk's acknowledgement, so anything out of turn is a repeat or the tail of a
        // deleted model.
        if (chunk.Index != _chunks.Count || _chunkBytes + chunk.Data.Length > MostBytes)
        {
            return;
        }

        _chunks.Add(chunk);
        _chunkBytes += chunk.Data.Length;
        if (_chunks.Count == chunk.Count)
        {
            var file = new byte[_chunkBytes];
            var rest = file.AsMemory();
            foreach (var part in _chunks)
            {
                part.Data.CopyTo(rest);
                rest = rest[part.Data.Length..];
            }

            Newest = new Publication(chunk.Term, chunk.Serial, chunk.FeedbackOffset, file);
            Discard();
        }
    }

    private void Discard()
    {
        _chunks.Clear();
        _chunkBytes = 0;
    }
}
