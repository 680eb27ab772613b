using System.Threading.Channels;
using GrassFusion.Streaming.Tests.Support;

namespace GrassFusion.Streaming.Tests.Records;

/// <summary>Whole sequences in and out, with one result for each record.</summary>
public sealed class SequenceTests
{
    public static TheoryData<string> Ways => ["stream", "frozen", "hosted"];

    [Fact]
    public async Task AssignAllGivesTheFirstResultsOfProcessAndNoRevision()
    {
        var source = Small.Source();
        StreamRecord[] records = [.. source.Take(400, Small.Subspaces).Concat(source.Take(900, Small.Subspaces + 1))
            .Select(values => new StreamRecord(values))];
        var options = Small.Options();
        using StreamClusterer revising = new(options), plain = new(options), later = new(options);

        var all = revising.Process(records).ToList();
        var expected = all.Where(result => result.Revision == 0).Select(Results.Describe).ToList();

        Assert.True(all.Count > records.Length);
        Assert.Equal(records.Length, expected.Count);
        Assert.Equal(expected, plain.AssignAll(records).Select(Results.Describe));
        Assert.Equal(
            expected, await later.AssignAllAsync(records.ToAsyncEnumerable()).Select(Results.Describe).ToListAsync());
    }

    [Fact]
    public async Task ASequenceShorterThanTheWarmUpIsFlushed()
    {
        using var stream = new StreamClusterer(Small.Options());

        var results = await stream.AssignAllAsync(Small.Records(5).Append(null).ToAsyncEnumerable()).ToListAsync();

        Assert.Equal(["r0", "r1", "r2", "r3", "r4", null], results.Select(result => result.Id));
    }

    [Fact]
    public async Task TheServiceAnswersASequenceThroughItsWarmUpWithoutAReaderOrAClock()
    {
        using var host = await TestHost.StartAsync(options => options.InputCapacity = options.OutputCapacity = 4);
        var records = Small.Records(3 * Small.WarmUp);

        var results = await host.Service.AssignAllAsync(records.ToAsyncEnumerable()).ToListAsync().AsTask()
            .WaitAsync(Small.Patience);

        Assert.Equal(records.Select(record => record.Id), results.Select(result => result.Id));
        Assert.Equal(0, host.Service.Results.Count);
    }

    [Theory]
    [MemberData(nameof(Ways))]
    public Task ALiveSourceIsAnsweredBeforeItGivesMoreAndItsFailureArrives(string way) => UseAsync(way, async answer =>
    {
        var source = Channel.CreateBounded<StreamRecord>(1);
        await using var results = answer(source.Reader.ReadAllAsync()).GetAsyncEnumerator();
        foreach (var record in Small.Records(3))
        {
            await source.Writer.WriteAsync(record);
            Assert.True(await results.MoveNextAsync());
            Assert.Equal((record.Id, RecordStatus.Assigned), (results.Current.Id, results.Current.Status));
        }

        source.Writer.Complete(new FormatException());
        await Assert.ThrowsAsync<FormatException>(async () => await results.MoveNextAsync());
    });

    [Theory]
    [MemberData(nameof(Ways))]
    public Task AnEndlessSourceEndsByCancellingOrByLeaving(string way) => UseAsync(way, async answer =>
    {
        var endless = Enumerable.Repeat(Small.Records(1)[0], int.MaxValue).ToAsyncEnumerable();
        Assert.Equal(3, await answer(endless).Take(3).CountAsync());

        using var source = new CancellationTokenSource();
        await using var results = answer(endless).GetAsyncEnumerator(source.Token);
        Assert.True(await results.MoveNextAsync());
        await source.CancelAsync();
        await Assert.ThrowsAnyAsync<OperationCanceledException>(async () => await results.MoveNextAsync());
    });

    [Fact]
    public async Task AFitReportsItsStagesAndCanBeCancelled()
    {
        var records = Small.Records(200);
        List<FitStage> stages = [];
        using var source = new CancellationTokenSource();

        var model = await ModelFitter.FitAsync(
            records.ToAsyncEnumerable(), Small.Options(), new Reports<FitStage>(stages.Add));

        Assert.Equal(Enum.GetValues<FitStage>(), stages);
        Assert.Equal(ModelFile.ToBytes(ModelFitter.Fit(records, Small.Options())), ModelFile.ToBytes(model));
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() =>
            ModelFitter.FitAsync(records, Small.Options(), new Reports<FitStage>(_ => source.Cancel()), source.Token));
    }

    private static async Task UseAsync(
        string way, Func<Func<IAsyncEnumerable<StreamRecord>, IAsyncEnumerable<RecordResult>>, Task> use)
    {
        using TempFolder state = Small.StateWithModel(), hostState = Small.StateWithModel();
        using var stream = new StreamClusterer(Small.Options(options => options.StateFolder = state.Path));
        using var host = await TestHost.StartAsync(options =>
            (options.StateFolder, options.InputCapacity, options.WarmUpRecords) = (hostState.Path, 4, 4));
        await use(records => way switch
        {
            "stream" => stream.AssignAllAsync(records),
            "frozen" => new ModelAssigner(Small.Model).AssignAllAsync(records),
            _ => host.Service.AssignAllAsync(records),
        }).WaitAsync(Small.Patience);
    }
}
