using System.Threading.Channels;
using GrassFusion.Formats.Messages;
using GrassFusion.Shared.Episodes;
using GrassFusion.Streaming;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Options;

namespace GrassFusion.Formats.Serving;

/// <summary>Answers messages with the hosted service of this process: <c>serve</c> without Kafka.</summary>
internal sealed class LocalMessageService(
    GrassFusionService service, IOptions<GrassFusionOptions> stream, IOptions<MessageOptions> options,
    StreamMetrics metrics, ILoggerFactory loggers, IAnswerObserver? observer = null)
    : IMessageService
{
    private readonly StreamMonitor _monitor =
        new(stream.Value, metrics, loggers.CreateLogger(StreamMonitor.LogCategory));
    private readonly RecentEvents _events = EventsOf(service);
    private MessageFeatures? _settled;

    public SubspaceModel? Model => service.Model;

    public Task Completion => service.Completion;

    public IReadOnlyList<StreamEvent> Events() => _events.After(service.OpenEpisodes());

    public async Task<MessageBatch> AnswerAsync(IReadOnlyList<byte[]> messages, CancellationToken token)
    {
        // Until the service has settled its features from the whole warm-up, a request is read by its own.
        var settled = SettledFeatures();
        var batch = Read(messages, settled ?? new MessageFeatures(FeatureSurvey.Of(messages, options.Value)));
        var records = new MessageRecords(messages, batch, options.Value);
        var results = await AssignAsync(
            Enumerable.Range(0, messages.Count).Select(index =>
                stream.Value.Features is null ? records.Open(index, namesGaps: settled is null) : records.Fixed(index)),
            token);

        // The features may have changed meanwhile, and the last result has the newest.
        var names = results.LastOrDefault(result => result.Features.Count > 0)?.Features ?? settled?.Names ?? [];
        if (settled is null || !names.SequenceEqual(settled.Names))
        {
            var newest = settled is null ? null : SettledFeatures();
            batch = Read(messages, newest?.Names.SequenceEqual(names) == true ? newest : new MessageFeatures(names));
        }

        if (stream.Value.Explain)
        {
            batch.Records.ReserveExplained();
        }

        for (var index = 0; index < results.Length; index++)
        {
            Store(results[index], batch, index);
        }

        if (Model is { } model && model.Features.SequenceEqual(batch.Features.Names))
        {
            observer?.Observe(model, batch.Records, index => batch.Messages[index].IdText!);
        }

        return batch;
    }

    private static RecentEvents EventsOf(GrassFusionService service)
    {
        var events = new RecentEvents();
        service.EventFound += (_, found) => events.Add(found);
        return events;
    }

    private static void Store(RecordResult result, MessageBatch batch, int index)
    {
        var records = batch.Records;
        batch.NameIfAnonymous(index, result.Number);
        records.ExplainedOf(index).Fill(double.NaN);
        if (result.Reason is { } reason)
        {
            batch.Reject(index, reason);
        }

        if (records.IsRejected(index) || result.Values.Count == 0)
        {
            records.LeaveUnanswered(index, index + 1);
            return;
        }

        records.Placements[index] = new Placement(
            result.Cluster ?? Placement.NoCluster,
            result.Status,
            result.Confidence ?? double.NaN,
            result.OutlierScore ?? double.NaN)
        {
            Suspects = result.Suspects.Select(batch.Features.Find).Where(feature => feature >= 0)
                .Aggregate(default(Suspects), (all, feature) => all.And(feature)),
        };
        records.ModelVersions[index] = result.ModelVersion ?? RecordBatch.NoModel;
        FeatureMap? map = null;
        for (var feature = 0; feature < records.Features; feature++)
        {
            // A result from before a feature joined knows nothing of it.
            var (name, observed) = (batch.Features.Names[feature], records.Record(index)[feature]);
            var place = feature < result.Features.Count && result.Features[feature] == name
                ? feature
                : (map ??= new(result.Features, batch.Features.Names)).FeatureOf(feature);
            records.FilledRecord(index)[feature] = place < 0 ? observed : result.Values[place];
            if (result.Deviations is { } deviations)
            {
                var unknown = double.IsNaN(observed) ? double.NaN : 0;
                records.DeviationsOf(index)[feature] = place < 0 ? unknown : deviations[place];
            }

            if (records.IsExplained)
            {
                records.ExplainedOf(index)[feature] = place < 0 ? double.NaN : result.Expected?[place] ?? double.NaN;
            }
        }
    }

    private MessageFeatures? SettledFeatures()
    {
        var (model, known) = (Model, _settled);
        if (known is not null && known.Model == model)
        {
            return known;
        }

        var names = stream.Value.Features ?? model?.Features;
        return _settled = names is null ? null : new MessageFeatures(names, model);
    }

    private MessageBatch Read(IReadOnlyList<byte[]> messages, MessageFeatures features) =>
        MessageBatch.Of(
            messages, new MessageReader(features, options.Value, _monitor.UnknownFeature), stream.Value.Uncertainty);

    private async Task<RecordResult[]> AssignAsync(IEnumerable<StreamRecord> records, CancellationToken token)
    {
        try
        {
            return await Task.WhenAll(records.Select(record => service.AssignAsync(record, token)));
        }
        catch (ChannelClosedException error)
        {
            throw new OperationCanceledException("The service has failed.", error);
        }
    }
}
