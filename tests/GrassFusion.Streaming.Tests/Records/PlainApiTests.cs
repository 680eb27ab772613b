using GrassFusion.Streaming.Engine;
using GrassFusion.Streaming.State;
using GrassFusion.Streaming.Tests.Support;

namespace GrassFusion.Streaming.Tests.Records;

public sealed class PlainApiTests
{
    [Fact]
    public void TwoStreamsSharingAStateEqualOneAndRevisionsKeepTheirIds()
    {
        const int Cut = 420;
        var source = Small.Source();
        StreamRecord[] records = [.. source.Take(400, Small.Subspaces).Concat(source.Take(900, Small.Subspaces + 1))
            .Select((values, index) => new StreamRecord(values, $"é{index + 1}"))];
        using var folder = new TempFolder();
        using var whole = new StreamClusterer(Small.Options());
        List<ClusterChange> changes = [];
        whole.ClusterChanged += (_, change) => changes.Add(change);
        var expected = records.SelectMany(whole.Add).ToList();

        List<RecordResult> pieces = [];
        foreach (var piece in new[] { records[..Cut], records[Cut..] })
        {
            using var stream = new StreamClusterer(Small.Options(options => options.StateFolder = folder.Path));
            pieces.AddRange(stream.Process(piece));
        }

        Assert.Equal(
            expected.OrderBy(result => result.Revision).Select(Results.Describe),
            pieces.OrderBy(result => result.Revision).Select(Results.Describe));
        Assert.Contains(pieces, result => result is { Revision: 1, Number: <= Cut });
        Assert.All(pieces, result => Assert.Equal($"é{result.Number}", result.Id));
        Assert.Equal(
            whole.Model.Clusters.Select(cluster => cluster.Id).Order(),
            changes.Select(change => change.Cluster).Order());
    }

    [Fact]
    public void AnIdIsOnDiskBeforeAnyoneSeesIt()
    {
        using var folder = new TempFolder();
        using var stream = new StreamClusterer(Small.Options(options => options.StateFolder = folder.Path));
        List<bool> saved = [];
        stream.ClusterChanged += (_, change) =>
            saved.Add(Checkpoint.Load(folder["checkpoint"])
                .Restore(new()).Learner.Model.Clusters.Any(cluster => cluster.Id == change.Cluster));

        Array.ForEach(Small.Records(Small.WarmUp), record => stream.Add(record));

        Assert.Equal([true, true], saved);
    }

    [Fact]
    public void DisposingSavesTheState()
    {
        using var folder = Small.StateWithModel();
        using (var stream = new StreamClusterer(new() { StateFolder = folder.Path }))
        {
            Assert.Equal(Small.Checkpoint.Records + 1, Assert.Single(stream.Add(Small.Records(1)[0])).Number);
        }

        Assert.Equal(Small.Checkpoint.Records + 1, Checkpoint.Load(folder["checkpoint"]).Records);
    }

    [Fact]
    public void OtherFeaturesThanTheSavedOnesAreNamedAndLeaveTheFolderFree()
    {
        using var folder = Small.StateWithModel();

        var error = Assert.Throws<ArgumentException>(
            () => new StreamClusterer(new() { StateFolder = folder.Path, Features = ["new", .. Small.Features[1..]] }));

        Assert.Contains("no feature 'new', and the input lacks its feature 'f1'", error.Message);
        StateFolder.Open(folder.Path).Dispose();
    }

    [Fact]
    public void RecordsWithoutFeaturesAreAnsweredAndCounted()
    {
        using var stream = new StreamClusterer(Small.Options());

        var results = stream.Process(
            [new([]), null, new(new Dictionary<string, double>()), new([1, 2, double.PositiveInfinity])]).ToList();

        Assert.Equal([1, 2, 3, 4], results.Select(result => result.Number));
        Assert.Equal(
            [RecordStatus.Rejected, RecordStatus.Rejected, RecordStatus.Insufficient],
            results[..3].Select(result => result.Status));
        Assert.Equal([1, 2, double.NaN], results[3].Values);
    }

    [Fact]
    public void ACallerWhoStopsEnumeratingLosesNoResult()
    {
        using var folder = Small.StateWithModel();
        using var stream = new StreamClusterer(new() { StateFolder = folder.Path });

        var taken = stream.Process(Small.Records(10)).Take(4).ToList();

        Assert.Equal(
            Small.Records(10).Select(record => record.Id), taken.Concat(stream.Flush()).Select(result => result.Id));
    }

    [Fact]
    public void AStreamThatFailedIsNeitherUsedNorSaved()
    {
        using var folder = new TempFolder();
        var failing = new EngineSetup
        {
            Mode = RefinementMode.Deterministic,
            Feed = FeedKind.Library,
            Answered = _ => { },
            Solve = (_, _) => throw new ArithmeticException(),
        };
        using (var stream = new StreamClusterer(Small.Options(options => options.StateFolder = folder.Path), failing))
        {
            Assert.Throws<ArithmeticException>(() => stream.Process(Small.Records(5)).ToList());
            Assert.Throws<InvalidOperationException>(stream.Flush);
        }

        Assert.Null(StateFolder.FindCheckpoint(folder.Path));
    }

    [Fact]
    public void AFittedModelAnswersItsTable()
    {
        var table = Small.Records(200);

        var results = new ModelAssigner(ModelFitter.Fit(table, Small.Options())).Process(table).ToList();

        Assert.NotEqual(results[0].Cluster, results[1].Cluster);
        Assert.InRange(
            results.Index().Count(item => item.Item.Cluster == results[item.Index % Small.Subspaces].Cluster),
            196,
            200);
    }

    [Fact]
    public void FittingNamesTheRecordThatItCannotRead()
    {
        Assert.StartsWith(
            "Record 3 cannot be read.",
            Assert.Throws<ArgumentException>(() => ModelFitter.Fit([new([1, 2]), new([3, 4]), new([5])])).Message);
        Assert.Throws<ArgumentException>(() => ModelFitter.Fit([]));
    }

    [Fact]
    public void ARecordKeepsItsOwnCopyOfTheValues()
    {
        var values = Small.Source().Whole(0);
        var original = values.ToArray();
        var record = new StreamRecord(values);

        Array.Clear(values);

        Assert.Equal(original, new ModelAssigner(Small.Model).Assign(record).Values);
    }
}
