using GrassFusion.Completion;
using GrassFusion.LinearAlgebra;
using static GrassFusion.Tuning.ProposalTuning.Sketch;

namespace GrassFusion.Solving;

/// <summary>
/// The n′ records on which pairwise methods can afford to run. Their labels seed subspaces on all features,
/// and refinement then carries those to all records.
/// </summary>
internal sealed class Sketch
{
    private readonly int _total;
    private readonly int[] _rows;

    public Sketch(SparseRecords records, int mostRecords, Random random)
    {
        _total = records.Count;

        // Records with more values say more about their neighbours, so the emptiest are passed over where there is a
        // choice.
        int[] candidates = Rows.Where(records.Count, i => records.Observed(i) >= records.CellsPerRecord);
        _rows = Rows.Sample(
            candidates.Length >= 2 * mostRecords ? candidates : Rows.All(records.Count), mostRecords, random);
        Records = records.Take(_rows);
    }

    public SparseRecords Records { get; }

    /// <summary>The work of one pairwise method on the sketch, roughly.</summary>
    public long PairwiseWork => PairwisePasses * Records.Count * Records.Count * (Records.FeatureCount + PairOverhead);

    /// <summary>
    /// The sketch on its m′ most observed features, with NaN in the gaps, for methods that compare directions.
    /// Records are seen from the user's zero, since subspaces often pass through it, but from no further than
    /// <see cref="FurthestOrigin"/>: from afar all records would point the same way.
    /// </summary>
    public Matrix Directions(int mostFeatures)
    {
        Matrix all = Records.ToMatrix();
        double[] origin = Origin();
        double[] counts = new double[all.Columns];
        for (int i = 0; i < Records.Count; i++)
        {
            foreach (int feature in Records.Features(i))
            {
                counts[feature]++;
            }
        }

        int[] kept = Vectors.Largest(counts, Math.Min(mostFeatures, counts.Count(count => count > 0)));
        var narrow = new Matrix(all.Rows, kept.Length);
        for (int i = 0; i < all.Rows; i++)
        {
            for (int j = 0; j < kept.Length; j++)
            {
                narrow[i, j] = all[i, kept[j]] - origin[kept[j]];
            }
        }

        return narrow;
    }

    /// <summary>The point from which <see cref="Directions"/> sees the records.</summary>
    public double[] Origin()
    {
        double[] origin = [.. Records.Profile.Origin];
        double distance = Math.Sqrt(Vectors.Dot(origin, origin) / Math.Max(origin.Length, 1));
        Vectors.Scale(origin, distance > FurthestOrigin ? FurthestOrigin / distance : 1);
        return origin;
    }

    /// <summary>Labels for all records, of which those outside the sketch are unplaced.</summary>
    public int[] Lift(int[] labels)
    {
        int[] lifted = new int[_total];
        Array.Fill(lifted, Mixture.Unplaced);
        for (int i = 0; i < _rows.Length; i++)
        {
            lifted[_rows[i]] = labels[i];
        }

        return lifted;
    }

    /// <summary>The sketch's part of labels for all records.</summary>
    public int[] Restrict(int[] labels) => Array.ConvertAll(_rows, row => labels[row]);
}
