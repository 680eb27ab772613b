using GrassFusion.Models;
using GrassFusion.Solving;

namespace GrassFusion.Streaming.Learning;

/// <summary>
/// A bounded sample of the stream that favours recent records. Each piece has its own part, so a rare or idle one is
/// not crowded out. A record's priority is a clock that gains ln 2 each half-life, plus Gumbel noise: keeping the
/// highest priorities then samples with weights that halve each half-life. This is weighted reservoir sampling
/// (Efraimidis and Spirakis, 2006), with its keys on a log scale.
/// </summary>
internal sealed class Reservoir(int seed)
{
    /// <summary>The part for records in no piece: those of the warm-up, and outliers.</summary>
    public const int Unplaced = Placement.NoCluster;

    private Dictionary<int, Stratum> _strata = [];

    public double Clock { get; private set; }

    public int Count => _strata.Values.Sum(stratum => stratum.Count);

    public static Reservoir Read(BinaryReader reader, int features, int seed, int format)
    {
        var reservoir = new Reservoir(seed) { Clock = reader.ReadDouble(0, double.MaxValue, "the reservoir's clock") };
        for (int left = reader.ReadCount(SolverOptions.MostClusters + 1, "the number of the reservoir's parts");
            left > 0; left--)
        {
            BinaryFields.Require(
                reservoir._strata.TryAdd(reader.ReadInt32(), Stratum.Read(reader, features, format)),
                "a piece id in the reservoir");
        }

        return reservoir;
    }

    public bool HasPartsFor(IEnumerable<int> pieces) => _strata.Keys.ToHashSet().SetEquals(pieces.Append(Unplaced));

    /// <summary>The part for a piece. One that a newer model has dropped counts as unplaced.</summary>
    public Stratum PartFor(int piece) => _strata.TryGetValue(piece, out Stratum? stratum) ? stratum : _strata[Unplaced];

    /// <summary>Moves the clock on by one record, and returns that record's priority.</summary>
    public double NextPriority(long serial, double halfLife)
    {
        Clock += Math.Log(2) / halfLife;

        // SplitMix64 of the serial, so that there is no generator to save.
        ulong bits = unchecked(((ulong)serial * 0x9E3779B97F4A7C15) + (ulong)seed);
        bits = unchecked((bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9);
        bits = unchecked((bits ^ (bits >> 27)) * 0x94D049BB133111EB);
        double uniform = (((bits ^ (bits >> 31)) >> 12) + 0.5) / (1L << 52);
        return Clock - Math.Log(-Math.Log(uniform));
    }

    public StratumSnapshot[] Snapshot() =>
        [.. _strata.OrderBy(part => part.Key).Select(part => new StratumSnapshot(
            part.Key,
            part.Value.Samples(),
            part.Value.LastSeen,
            part.Value.Carried,
            part.Value.Arrivals,
            part.Value.ScoreSum))];

    /// <summary>
    /// Takes new parts, and moves into them the records that came after <paramref name="lastSerial"/>.
    /// </summary>
    public void Replace(Dictionary<int, Stratum> strata, long lastSerial)
    {
        (Dictionary<int, Stratum> old, _strata) = (_strata, strata);
        foreach ((int piece, Stratum stratum) in old)
        {
            Stratum successor = PartFor(piece);
            successor.LastSeen = Math.Max(successor.LastSeen, stratum.LastSeen);
            stratum.PassOn(lastSerial, successor);
        }
    }

    public void Change(Func<StoredRecord, StoredRecord> change)
    {
        foreach (Stratum stratum in _strata.Values)
        {
            stratum.Change(change);
        }
    }

    public void Write(BinaryWriter writer)
    {
        writer.Write(Clock);
        writer.Write(_strata.Count);
        foreach ((int piece, Stratum stratum) in _strata.OrderBy(part => part.Key))
        {
            writer.Write(piece);
            stratum.Write(writer);
        }
    }
}

/// <summary>A <see cref="Stratum"/> as a refinement sees it.</summary>
internal sealed record StratumSnapshot(
    int Piece, Sample[] Samples, long LastSeen, bool Carried, long Arrivals, double ScoreSum);
