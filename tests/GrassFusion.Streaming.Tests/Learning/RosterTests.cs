using GrassFusion.Completion;
using GrassFusion.Regimes;
using GrassFusion.Streaming.Learning;
using GrassFusion.Streaming.Tests.Support;
using GrassFusion.Temporal;

namespace GrassFusion.Streaming.Tests.Learning;

public class RosterTests
{
    private static readonly SubspaceModel Model = Small.Model;

    [Fact]
    public void WhereClustersOfLikeSizeMergeTheOlderIdGoesOn()
    {
        var merged = Grouping.Of(Model, [0, 0], RegimeModel.Memoryless) with { Flows = [new(0, 0, 45), new(1, 0, 55)] };

        Assert.Equal(0, Assert.Single(new ClusterRoster(Model, Model, [], []).Apply(merged).Clusters).Id);
    }

    [Fact]
    public void ARetiredPieceThatASearchFindsAgainGetsItsIdBack()
    {
        var records = Model.Scaling.Standardise(
            [.. Small.Source().Take(100, Small.Subspaces).Select(record => (ReadOnlyMemory<double>)record)]);
        var (live, idle) = (Model.Pieces[0].Subspace, Model.Pieces[1].Subspace);
        var found = Mixture.Of(records, [live, idle], Model.Tail).Evaluate(new Budget(1, default));
        var roster = new PieceRoster(version: 2, nextId: 9, [new RetiredPiece(7, idle)]);

        var ids = roster.Identify(
            found, new Dictionary<int, Subspace> { [0] = live }, Array.ConvertAll(found.Labels(), label => -label));

        Assert.Equal([0, 7], ids);
    }
}
