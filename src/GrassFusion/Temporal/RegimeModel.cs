using GrassFusion.LinearAlgebra;

namespace GrassFusion.Temporal;

/// <summary>
/// How a unit passes between the clusters of an ordered stream: a hidden Markov model with one cost for any switch.
/// </summary>
/// <param name="SwitchCost">In nats.</param>
/// <param name="LeastDoubt">However sure the pieces are of a record's cluster, they are wrong this often.</param>
/// <param name="Motion">If set, it tells the clusters apart in place of the pieces.</param>
internal sealed record RegimeModel(double SwitchCost, double LeastDoubt, MotionModel? Motion)
{
    /// <summary>Pieces further behind than this are not scored, so no record is surer.</summary>
    public const double SmallestDoubt = 1e-7;

    public static RegimeModel Memoryless { get; } = new(0, SmallestDoubt, null);
}

/// <summary>Regimes that differ in how they move: a law for each over a unit's embedded records.</summary>
/// <param name="Embedding">How records are embedded.</param>
/// <param name="Laws">One for each cluster, in their order.</param>
internal sealed record MotionModel(Embedding Embedding, MotionLaw[] Laws);

/// <summary>
/// A record's leading principal components, and then their running mean, its running mean and so on. That holds what
/// a delay embedding does, in a few numbers for each unit.
/// </summary>
/// <param name="Version">
/// That of the model which chose it, by which a unit knows its running means to be in its terms.
/// </param>
/// <param name="Window">The records in a window of time, which spans a cycle or two.</param>
/// <param name="Components">A row for each, over the standardised features.</param>
internal sealed record Embedding(long Version, int Window, Matrix Components)
{
    public const int MostComponents = 6, RunningMeans = 3;

    /// <summary>Each running mean lags by a window over this.</summary>
    private const double LagsInWindow = 16;

    public int Size => (RunningMeans + 1) * Components.Rows;

    /// <summary>Moves an embedded record on to the next.</summary>
    /// <param name="standardised">The next record, without gaps.</param>
    /// <param name="isFirst">Whether there was none before it.</param>
    /// <param name="embedded">The last embedded record, which is replaced.</param>
    public void Advance(ReadOnlySpan<double> standardised, bool isFirst, Span<double> embedded)
    {
        int count = Components.Rows;
        double gain = isFirst ? 1 : 1 / (1 + (Window / LagsInWindow));
        for (int i = 0; i < count; i++)
        {
            embedded[i] = Vectors.Dot(Components.Row(i), standardised);
        }

        for (int i = count; i < embedded.Length; i++)
        {
            embedded[i] += gain * (embedded[i - count] - embedded[i]);
        }
    }
}

/// <summary>A Student t law over embedded records.</summary>
/// <param name="Mean">Its centre.</param>
/// <param name="Whitening">Takes a departure from the centre to independent unit deviations.</param>
/// <param name="LogVolume">Half the log determinant of its scale matrix.</param>
internal sealed record MotionLaw(double[] Mean, Matrix Whitening, double LogVolume)
{
    private const double DegreesOfFreedom = 8;

    /// <summary>Up to a constant.</summary>
    public double LogDensity(ReadOnlySpan<double> embedded)
    {
        Span<double> departure = stackalloc double[Mean.Length];
        for (int i = 0; i < departure.Length; i++)
        {
            departure[i] = embedded[i] - Mean[i];
        }

        double squares = 0;
        for (int i = 0; i < departure.Length; i++)
        {
            double deviation = Vectors.Dot(Whitening.Row(i), departure);
            squares += deviation * deviation;
        }

        return LogDensityAt(squares);
    }

    /// <param name="squares">The squared length of the whitened departure.</param>
    public double LogDensityAt(double squares) =>
        -LogVolume - ((DegreesOfFreedom + Mean.Length) / 2 * Math.Log(1 + (squares / DegreesOfFreedom)));
}
