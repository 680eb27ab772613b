using System.Runtime.CompilerServices;

namespace GrassFusion.Assignment;

/// <summary>One record's probability of each cluster within its reach.</summary>
internal sealed class Membership(int clusters)
{
    private readonly int[] _clusters = new int[clusters];
    private readonly double[] _probabilities = new double[clusters];

    /// <summary>The number of clusters within reach. Mostly it is one.</summary>
    public int Count { get; private set; }

    /// <summary>The index of the likeliest cluster in the model.</summary>
    public int Best { get; private set; }

    /// <summary>The probability of the likeliest cluster.</summary>
    public double Confidence { get; private set; }

    public (int Cluster, double Probability) this[int index] => (_clusters[index], _probabilities[index]);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void ShareOut(RecordBlock block, int record)
    {
        // Which cluster wins is unpredictable, so nothing branches on it.
        int[] inReach = _clusters;
        double top = block.TopScore(record);
        int count = 0;
        for (int k = 0; k < inReach.Length; k++)
        {
            inReach[count] = k;
            count += block.Score(k, record) < top - RecordBlock.OutOfReach ? 0 : 1;
        }

        (Count, Best, Confidence, _probabilities[0]) = (count, inReach[0], 1, 1);
        if (count > 1)
        {
            Weigh(block, record, top);
        }
    }

    private void Weigh(RecordBlock block, int record, double top)
    {
        Span<double> probabilities = _probabilities.AsSpan(0, Count);
        double total = 0;
        int best = 0;
        for (int i = 0; i < probabilities.Length; i++)
        {
            total += probabilities[i] = Math.Exp(block.Score(_clusters[i], record) - top);
            best = probabilities[i] > probabilities[best] ? i : best;
        }

        foreach (ref double probability in probabilities)
        {
            probability /= total;
        }

        (Best, Confidence) = (_clusters[best], probabilities[best]);
    }
}
