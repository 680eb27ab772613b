using System.Runtime.CompilerServices;

namespace GrassFusion.Assignment;

/// <summary>
/// One record's posterior probability of each piece within its reach.
/// </summary>
internal sealed class Responsibilities(int pieces)
{
    private readonly int[] _pieces = new int[pieces];
    private readonly double[] _probabilities = new double[pieces];

    /// <summary>The number of pieces within reach. Mostly it is one.</summary>
    public int Count { get; private set; }

    /// <summary>The index of the likeliest piece in the model.</summary>
    public int Best { get; private set; }

    public (int Piece, double Probability) this[int index] => (_pieces[index], _probabilities[index]);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void ShareOut(RecordBlock block, int record)
    {
        // Which piece wins is unpredictable, so nothing branches on it.
        int[] inReach = _pieces;
        double top = block.TopScore(record);
        int count = 0;
        for (int k = 0; k < inReach.Length; k++)
        {
            inReach[count] = k;
            count += block.Score(k, record) < top - RecordBlock.OutOfReach ? 0 : 1;
        }

        (Count, Best, _probabilities[0]) = (count, inReach[0], 1);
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
            total += probabilities[i] = Math.Exp(block.Score(_pieces[i], record) - top);
            best = probabilities[i] > probabilities[best] ? i : best;
        }

        foreach (ref double probability in probabilities)
        {
            probability /= total;
        }

        Best = _pieces[best];
    }
}
