using System.Threading.Channels;
using GrassFusion.Assignment;
using GrassFusion.Formats.Messages;
using GrassFusion.Streaming;
using GrassFusion.Streaming.Hosting;
using GrassFusion.Streaming.Stages;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Options;

namespace GrassFusion.Cli.Serve;

/// <summary>Answers messages with the hosted service of this process: <c>serve</c> without Kafka.</summary>
internal sealed class LocalMessageService(
    GrassFusionService service, IOptions<GrassFusionOptions> stream, IOptions<MessageOptions> options, ILoggerFactory loggers, IAnswerObserver observer)
    : IMessageService
{
    private readonly UnknownFeatureLog _unknownFeatures = new(loggers.CreateLogger(Log.Category));
    private MessageFeatures? _settled;

    public SubspaceModel? Model => service.Model;

    public Task Completion => service.Completion;

    public async Task<MessageBatch> AnswerAsync(IReadOnlyList<byte[]> messages, CancellationToken token)
    {
        // Until the service has settled its features from the whole warm-up, a request is read by its own, and again afterwards.
        var settled = SettledFeatures();
        var batch = Read(messages, settled ?? new MessageFeatures(FeatureSurvey.Of(messages, options.Value)));
        var results = await AssignAsync(batch, byName: settled is null, token);
        if (settled is null)
        {
            batch = Read(messages, new MessageFeatures(results.Select(result => result.Features).MaxBy(names => names.Count) ?? []));
        }

        for (var index = 0; index < results.Length; index++)
        {
            Store(results[index], batch, index);
        }

        if (Model is { } model && model.Features.SequenceEqual(batch.Features.Names))
        {
            observer.Observe(model, batch.Records, index => batch.Messages[index].IdText!);
        }

        return batch;
    }

    private static StreamRecord RecordAt(MessageBatch batch, int index, bool byName) => batch.Messages[index] switch
    {
        { Error: { } reason } => StreamRecord.Rejected(reason),
        { Shape: MessageShape.Named } when byName => new StreamRecord(batch.Features.Names.Zip(batch.Records.Record(index).ToArray()).ToDictionary())
        {
            GivenStamp = batch.Records.Stamps[index],
        },
        _ => new StreamRecord(batch.Records.Record(index)) { GivenStamp = batch.Records.Stamps[index] },
    };

    private static void Store(RecordResult result, MessageBatch batch, int index)
    {
        var records = batch.Records;
        batch.NameIfAnonymous(index, result.Number);
        if (result.Reason is { } reason)
        {
            batch.Reject(index, reason);
        }

        if (records.IsRejected(index) || result.Values.Count != records.Features)
        {
            records.LeaveUnanswered(index, index + 1);
            return;
        }

        records.Placements[index] = new Placement(result.Cluster ?? Placement.NoCluster, result.Status, result.Confidence ?? double.NaN, result.OutlierScore ?? double.NaN);
        records.ModelVersions[index] = result.ModelVersion ?? RecordBatch.NoModel;
        for (var feature = 0; feature < records.Features; feature++)
        {
            records.FilledRecord(index)[feature] = result.Values[feature];
            if (result.Deviations is { } deviations)
            {
                records.DeviationsOf(index)[feature] = deviations[feature];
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
        MessageBatch.Of(messages, new MessageReader(features, options.Value, _unknownFeatures.Report), stream.Value.Uncertainty);

    private async Task<RecordResult[]> AssignAsync(MessageBatch batch, bool byName, CancellationToken token)
    {
        try
        {
            return await Task.WhenAll(Enumerable.Range(0, batch.Messages.Count).Select(index => service.AssignAsync(RecordAt(batch, index, byName), token)));
        }
        catch (ChannelClosedException error)
        {
            throw new OperationCanceledException("The service has failed.", error);
        }
    }
}
