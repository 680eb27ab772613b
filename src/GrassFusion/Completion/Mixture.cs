namespace GrassFusion.Completion;

/// <summary>
/// A mixture of subspaces being fitted to some records. With one subspace, fitting it is low-rank completion.
/// </summary>
internal sealed class Mixture(SparseRecords records, Tail tail)
{
    /// <summary>The label of a record that no subspace holds.</summary>
    public const int Unplaced = -1;

    public SparseRecords Records { get; } = records;

    public List<Component> Components { get; } = [];

    public int Count => Components.Count;

    public Tail Tail { get; set; } = tail;

    /// <summary>Each record's log density.</summary>
    public double[] Likelihoods { get; } = new double[records.Count];

    /// <summary>The variational lower bound on the log probability of the records.</summary>
    public double Evidence { get; set; } = double.NegativeInfinity;

    public IEnumerable<Subspace> Subspaces => Components.Select(c => c.Subspace);

    /// <summary>The noise variance over the whole variance within clusters.</summary>
    public double NoiseShare =>
        Subspaces.Sum(s => s.Share * s.MeanNoise) / Subspaces.Sum(s => s.Share * (s.MeanNoise + s.Signal));

    /// <summary>Copies of the subspaces over other records, with memberships still to be found.</summary>
    public static Mixture Of(SparseRecords records, IEnumerable<Subspace> subspaces, Tail tail)
    {
        var mixture = new Mixture(records, tail);
        foreach (Subspace subspace in subspaces)
        {
            mixture.Add(subspace.Clone());
        }

        return mixture;
    }

    /// <summary>A mixture in which a copy of one subspace holds every record.</summary>
    public static Mixture Alone(SparseRecords records, Subspace subspace, Tail tail)
    {
        Mixture mixture = Of(records, [subspace], tail);
        mixture.NormaliseShares();
        Array.Fill(mixture.Components[0].Membership, 1);
        return mixture;
    }

    /// <summary>Copies of some of the subspaces, as a mixture of their own over other records.</summary>
    public Mixture Part(IEnumerable<Component> components, SparseRecords records)
    {
        Mixture part = Of(records, components.Select(c => c.Subspace), Tail);
        part.NormaliseShares();
        return part;
    }

    public void NormaliseShares()
    {
        double total = Subspaces.Sum(s => s.Share);
        Components.ForEach(c => c.Subspace.Share /= total);
    }

    /// <summary>Sets whether the features of each subspace are to share one noise variance.</summary>
    public Mixture WithEvenNoise(bool even)
    {
        Components.ForEach(c => c.Subspace.EvenNoise = even);
        return this;
    }

    public Component Add(Subspace subspace)
    {
        Components.Add(new Component(subspace, Records.Count));
        return Components[^1];
    }

    public Mixture Clone()
    {
        Mixture copy = Of(Records, Subspaces, Tail);
        for (int k = 0; k < Count; k++)
        {
            Components[k].Membership.CopyTo(copy.Components[k].Membership, 0);
            Components[k].Misfits.CopyTo(copy.Components[k].Misfits, 0);
            Components[k].Scores.CopyTo(copy.Components[k].Scores, 0);
        }

        Likelihoods.CopyTo(copy.Likelihoods, 0);
        copy.Evidence = Evidence;
        return copy;
    }

    /// <summary>
    /// Each record's likeliest subspace, or <see cref="Unplaced"/> where it likelier belongs to none.
    /// </summary>
    public int[] Labels()
    {
        int[] labels = new int[Records.Count];
        for (int i = 0; i < labels.Length; i++)
        {
            double best = 0, total = 0;
            for (int k = 0; k < Count; k++)
            {
                double membership = Components[k].Membership[i];
                total += membership;
                if (membership > best)
                {
                    (best, labels[i]) = (membership, k);
                }
            }

            labels[i] = total < 0.5 ? Unplaced : labels[i];
        }

        return labels;
    }
}
