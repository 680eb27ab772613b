using GrassFusion.Completion;
using GrassFusion.Tuning;

namespace GrassFusion.Solving;

/// <summary>
/// The paper's rule for unequal ranks: raise the rank step by step, and set aside the records that a lower one
/// explains.
/// </summary>
internal static class RankLadder
{
    /// <summary>The subspaces set aside, with their shares of all records, and the records that are left.</summary>
    public static (List<Subspace> Found, SparseRecords Left) Climb(
        SparseRecords records,
        Func<SparseRecords, SolverOptions, Mixture> solve,
        SolverOptions options,
        Random random,
        Budget budget)
    {
        List<Subspace> found = [];
        SparseRecords left = records;
        int highest = RankSearch.Highest(records, options);
        for (int rank = 1;
            rank < Math.Min(highest, left.CellsPerRecord) && left.Count >= SearchTuning.FewestRecords;
            rank++)
        {
            SolverOptions rung = options with { MaxRank = rank, Clusters = null, RankRule = SelectionRule.Evidence };
            Mixture mixture = solve(left, rung);
            int[] labels = mixture.Labels();

            // A thin slice of a larger subspace looks explained too, until it is offered another direction.
            List<Component> slices = RankSearch.GrowOnce(mixture, mixture.Components, options, random, budget);

            // With a given number of clusters, one is kept for whatever is left.
            int room = (options.Clusters ?? SearchTuning.MostClusters) - 1 - found.Count;
            int[] explained =
                [.. Rows.Where(mixture.Count, k => Explains(mixture.Components[k])
                    && !slices.Contains(mixture.Components[k])).Take(room)];
            foreach (Component component in explained.Select(k => mixture.Components[k]))
            {
                component.Subspace.Share = component.Size / records.Count;
                found.Add(component.Subspace);
            }

            left = left.Take(Rows.Where(left.Count, i => !explained.Contains(labels[i])));
        }

        return (found, left);
    }

    private static bool Explains(Component component) =>
        component.Size >= SearchTuning.FewestRecords
            && component.Subspace.MeanNoise < SearchTuning.ExplainedNoise * component.Subspace.Signal;
}
