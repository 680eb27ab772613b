using GrassFusion.Assignment;
using GrassFusion.Streaming.Learning;
using GrassFusion.Testing;

namespace GrassFusion.Streaming.Tests.Learning;

/// <summary>
/// A background learner refines at moments that the clock picks. None of them may cost a surplus cluster.
/// </summary>
public class TwinTests
{
    [Theory]
    [InlineData(57)] // The search ends with empty clusters, and the held-out cells object to their removal.
    [InlineData(177)] // The same with a twin.
    [InlineData(168)] // Forty outliers of one subspace are cut in two at birth.
    public void ThreeSubspacesGetThreeIdsWheneverTheSolvesFall(int timing)
    {
        var (random, stream) = (new Random(timing), new SyntheticStream(seed: 5));
        var records = Enumerable.Range(0, 600).Select(index => stream.Next(index / 4 % 2)).ToArray();
        var arrivals = Enumerable.Range(0, 600).OrderBy(index => index % 4 * random.Next(2)).Take(300);
        var first = new LearnerRun(stream.Features).WarmUp(arrivals.Select(index => records[index]));
        var learner = new Learner(stream.Features, new() { Solver = new() { Threads = 1 } });
        learner.Adopt(first.Learner.Model);

        var (thirdFrom, clockAt, longestSolve) = (random.Next(1, 1200), random.Next(1, 700), random.Next(1, 400));
        var (assigner, placement, solveEnds) = (new Assigner(learner.Model), new Placement[1], 0);
        Refinement solve = null;
        for (var count = 0; count < thirdFrom + 3000; count++)
        {
            var record = stream.Next(count / 4 % (count < thirdFrom ? 2 : 3));
            assigner.Assign(record, placement, new double[record.Length], []);
            learner.Observe(record, placement[0], null);
            if (count % 8 == 7 && solve is not null && count >= solveEnds)
            {
                assigner = new Assigner(learner.Complete(solve.Run(default)).Model);
                (solve, clockAt) = (null, count + random.Next(300, 700));
            }

            if (count % 8 == 7 && solve is null && (learner.IsRefinementDue || count >= clockAt))
            {
                (solve, solveEnds) = (learner.BeginRefinement(), count + random.Next(longestSolve));
            }
        }

        Assert.Equal([0, 1, 2], learner.Model.Clusters.Select(cluster => cluster.Id));
        Assert.Equal(3, learner.Model.NextClusterId);
    }
}
