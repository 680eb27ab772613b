using GrassFusion.Streaming.Tests.Support;

namespace GrassFusion.Streaming.Tests.Contract;

public abstract class LibraryContract : FeedContract
{
    protected static StreamRecord ByPosition(ContractRecord record) => new(record.Values ?? [1, 2], record.Id);

    protected static IReadOnlyList<ContractResult> Convert(IEnumerable<RecordResult> results) =>
        [.. results.Select(r => new ContractResult(
            r.Id, r.Status, r.Cluster, r.Confidence, r.OutlierScore, r.ModelVersion, [.. r.Values], r.Revision))];
}

public sealed class PlainApiContract : LibraryContract
{
    protected override Task<IReadOnlyList<ContractResult>> RunAsync(
        IReadOnlyList<string> features, IReadOnlyList<ContractRecord> records)
    {
        using var stream = new StreamClusterer(new() { WarmUpRecords = WarmUpRecords });
        return Task.FromResult(
            Convert([.. records.SelectMany(record => stream.Add(ByPosition(record))), .. stream.Flush()]));
    }
}

public sealed class ChannelsContract : LibraryContract
{
    protected override async Task<IReadOnlyList<ContractResult>> RunAsync(
        IReadOnlyList<string> features, IReadOnlyList<ContractRecord> records)
    {
        using var host = await TestHost.StartAsync(options =>
        {
            (options.Features, options.WarmUpRecords, options.SketchRecords) = (features, WarmUpRecords, null);
            options.InputCapacity = options.OutputCapacity = 16;
        });
        var results = host.ReadAllAsync();
        await host.WriteAsync(
            records.Select(record => record.Values is null ? ByPosition(record) : ByName(features, record)));
        await host.Host.StopAsync();
        return Convert(await results);
    }

    private static StreamRecord ByName(IReadOnlyList<string> features, ContractRecord record) =>
        new(features.Zip(record.Values).Where(cell => !double.IsNaN(cell.Second)).Reverse().ToDictionary(), record.Id);
}
