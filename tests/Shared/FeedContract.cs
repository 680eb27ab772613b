using System.Collections.Concurrent;

namespace GrassFusion.Testing;

/// <summary>
/// A record for a feed. Null values ask for one that the feed cannot read, spoilt in whatever way suits it.
/// </summary>
public sealed record ContractRecord(string Id, double[]? Values);

/// <summary>
/// A result in no feed's own form. An empty field is null and an empty cell NaN. Only the status of a rejected one is
/// looked at.
/// </summary>
public sealed record ContractResult(
    string? Id, RecordStatus Status, int? Cluster, double? Confidence, double? OutlierScore, long? ModelVersion,
    double[] Values, int Revision = 0);

/// <summary>
/// What every feed promises. A test project links this folder and derives one class for each of its feeds.
/// </summary>
public abstract class FeedContract
{
    /// <summary>
    /// The warm-up that a feed should set. With the default one the suite passes too, but sees fewer records after it.
    /// </summary>
    protected const int WarmUpRecords = 512;

    private const int Subspaces = 3;
    private const int LongRecords = 2600;
    private const int ShortRecords = 20;

    /// <summary>A feed may be slow to start, so each runs the long stream once for all the tests.</summary>
    private static readonly ConcurrentDictionary<Type, Lazy<Task<IReadOnlyList<ContractResult>>>> LongRuns = new();

    private static readonly string[] Features = new SyntheticStream(0).Features;
    private static readonly Case[] LongStream = MakeStream(LongRecords);

    private enum Kind
    {
        Ordinary,
        Unreadable,
        Empty,
        Junk,
    }

    [Fact]
    public async Task EachRecordGetsOneFirstResultInOrder() => AssertOneResultEach(LongStream, await RunLongAsync());

    [Fact]
    public async Task AStreamShorterThanTheWarmUpIsAnsweredToo()
    {
        var stream = MakeStream(ShortRecords);
        var results = await RunAsync(Features, [.. stream.Select(item => item.Record)]);

        AssertOneResultEach(stream, results);
        Assert.All(stream.Zip(FirstOf(results)).Where(pair => pair.First.Kind != Kind.Unreadable), pair =>
            AssertObservedUnchanged(pair.First, pair.Second));
    }

    [Fact]
    public async Task ObservedValuesComeBackUnchanged() =>
        Assert.All(await PairsAsync(Kind.Ordinary, Kind.Junk), pair => AssertObservedUnchanged(pair.Case, pair.Result));

    [Fact]
    public async Task RecordsOfOneSubspaceShareAClusterFromTheFirstRecordOn()
    {
        var bySubspace = (await PairsAsync(Kind.Ordinary))
            .GroupBy(pair => pair.Case.Subspace, pair => pair.Result.Cluster).ToList();
        var commonest = bySubspace.Select(
            clusters => clusters.GroupBy(cluster => cluster).MaxBy(group => group.Count())).ToList();

        Assert.Equal(Subspaces, commonest.Select(group => group.Key).OfType<int>().Distinct().Count());
        Assert.InRange(
            commonest.Sum(group => group.Count()) / (double)bySubspace.Sum(clusters => clusters.Count()), 0.97, 1);
    }

    [Fact]
    public async Task GapsAreFilledCloseToTheTruth()
    {
        var hidden = (await PairsAsync(Kind.Ordinary))
            .Where(pair => pair.Result.Cluster is not null)
            .SelectMany(pair => pair.Case.Truth.Zip(pair.Result.Values)
                .Where((_, feature) => double.IsNaN(pair.Case.Record.Values[feature])))
            .ToList();

        var error = Math.Sqrt(
            hidden.Sum(cell => Math.Pow(cell.First - cell.Second, 2)) / hidden.Sum(cell => cell.First * cell.First));
        Assert.InRange(error, 0, 0.1);
    }

    [Fact]
    public async Task ARecordWithoutValuesGetsNoLabel() =>
        Assert.All(await PairsAsync(Kind.Empty), pair =>
        {
            Assert.Equal(RecordStatus.Insufficient, pair.Result.Status);
            Assert.Null(pair.Result.Cluster);
            Assert.Null(pair.Result.Confidence);
        });

    [Fact]
    public async Task JunkIsAnOutlierAndScoresAboveNearlyEveryOrdinaryRecord()
    {
        var ordinary = (await PairsAsync(Kind.Ordinary)).Select(pair => pair.Result.OutlierScore ?? 0).Order().ToList();

        Assert.All(await PairsAsync(Kind.Junk), pair =>
        {
            Assert.Equal(RecordStatus.Outlier, pair.Result.Status);
            Assert.True(pair.Result.OutlierScore > ordinary[ordinary.Count * 99 / 100]);
        });
    }

    [Fact]
    public async Task APlacedRecordHasEveryFieldAndVersionsNeverGoBack()
    {
        var placed = FirstOf(await RunLongAsync())
            .Where(result => result.Status is RecordStatus.Assigned or RecordStatus.Outlier).ToList();

        Assert.NotEmpty(placed);
        Assert.All(placed, result =>
        {
            Assert.True(result.Cluster >= 0 && result.ModelVersion >= 1);
            Assert.InRange(result.Confidence.Value, 0, 1);
            Assert.True(double.IsFinite(result.OutlierScore.Value));
            Assert.All(result.Values, value => Assert.True(double.IsFinite(value)));
        });
        Assert.Equal(
            placed.Select(result => result.ModelVersion).Order(), placed.Select(result => result.ModelVersion));
    }

    /// <summary>
    /// Sends the records through a new stream, ends it, and returns every result in the order that the feed gave them.
    /// </summary>
    protected abstract Task<IReadOnlyList<ContractResult>> RunAsync(
        IReadOnlyList<string> features, IReadOnlyList<ContractRecord> records);

    private static Case[] MakeStream(int count)
    {
        // Unreadable records come first, inside the warm-up, at its edge, after it, and last.
        int[] unreadable = [0, 7, WarmUpRecords - 1, WarmUpRecords, 2300, 2301, count - 1];
        int[] empty = [3, 2400];
        int[] junk = [2200, 2500];
        var source = new SyntheticStream(seed: 11);
        return [.. Enumerable.Range(0, count).Select(index =>
        {
            var truth = source.Whole(index % Subspaces);
            var (kind, values) = unreadable.Contains(index) ? (Kind.Unreadable, null)
                : empty.Contains(index) ? (Kind.Empty, source.Empty())
                : junk.Contains(index) ? (Kind.Junk, source.Junk())
                : (Kind.Ordinary, source.WithGaps(truth));
            return new Case(new($"r{index}", values), kind, index % Subspaces, truth);
        })];
    }

    private static List<ContractResult> FirstOf(IEnumerable<ContractResult> results) =>
        [.. results.Where(result => result.Revision == 0)];

    private static void AssertOneResultEach(Case[] stream, IReadOnlyList<ContractResult> results)
    {
        Assert.Equal(
            stream.Select(item => item.Kind == Kind.Unreadable ? "rejected" : item.Record.Id),
            FirstOf(results).Select(result => result.Status == RecordStatus.Rejected ? "rejected" : result.Id));

        HashSet<string> openOutliers = [];
        foreach (var result in results)
        {
            if (result.Revision > 0)
            {
                Assert.True(
                    openOutliers.Remove(result.Id),
                    $"The revision of {result.Id} does not follow a first result as an outlier.");
            }
            else if (result.Status == RecordStatus.Outlier)
            {
                openOutliers.Add(result.Id);
            }
        }
    }

    private static void AssertObservedUnchanged(Case item, ContractResult result) =>
        Assert.Equal(
            item.Record.Values,
            result.Values.Select((value, feature) => double.IsNaN(item.Record.Values[feature]) ? double.NaN : value));

    private Task<IReadOnlyList<ContractResult>> RunLongAsync() =>
        LongRuns.GetOrAdd(
            GetType(), _ => new(() => RunAsync(Features, [.. LongStream.Select(item => item.Record)]))).Value;

    private async Task<List<(Case Case, ContractResult Result)>> PairsAsync(params Kind[] kinds)
    {
        var results = FirstOf(await RunLongAsync());
        Assert.Equal(LongStream.Length, results.Count);
        return [.. LongStream.Zip(results).Where(pair => kinds.Contains(pair.First.Kind))];
    }

    private sealed record Case(ContractRecord Record, Kind Kind, int Subspace, double[] Truth);
}
