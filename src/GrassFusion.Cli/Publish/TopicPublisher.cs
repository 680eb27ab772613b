using GrassFusion.Cli.Formats.Tables;
using GrassFusion.Cli.Serve;
using GrassFusion.Cli.Terminal;
using GrassFusion.Formats.Messages;
using GrassFusion.Kafka;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.Logging;

namespace GrassFusion.Cli.Publish;

/// <summary>
/// Sends records to a topic at a steady rate, keyed by their ids, and succeeds only when all are acknowledged.
/// </summary>
internal sealed class TopicPublisher(
    TopicTarget target, MessageWriter writer, TopicSender sender, TimeProvider time, CancellationToken interrupted)
{
    /// <summary>
    /// After a hold-up longer than this the rate starts afresh, so that an outage is not followed by a flood.
    /// </summary>
    private static readonly TimeSpan MostCatchUp = TimeSpan.FromSeconds(1);

    /// <summary>Time enough for a working broker to acknowledge what is under way, when the feed ends early.</summary>
    private static readonly TimeSpan DrainPatience = TimeSpan.FromSeconds(10);

    private readonly long _started = time.GetTimestamp();
    private readonly double _secondsPerRecord = target.Rate is { } rate ? 1 / rate : 0;
    private double _dueSeconds;
    private long _sent;

    /// <summary>
    /// Connects with the client settings of <c>serve</c>, lets <paramref name="feed"/> send, and returns the exit code.
    /// </summary>
    public static int Run(TopicTarget target, IReadOnlyList<string> features, Action<TopicPublisher> feed)
    {
        using var configuration = new ConfigurationManager();
        configuration.AddToolSettings();
        var options = ToolSettings.Checking(() => ReadOptions(configuration, target));
        using var loggers = LoggerFactory.Create(logging => logging.AddToolLog(configuration));
        var time = TimeProvider.System;
        using var sender = ToolSettings.Checking(() => new TopicSender(options, target.Topic, loggers, time));
        var writer = new MessageWriter(new MessageFeatures(features));
        using var interruption = new Interruption(endsInputFirst: false);
        sender.EnsureTopic(interruption.Abort);

        var watching = sender.WatchBrokersAsync(interruption.InputEnded);
        try
        {
            return new TopicPublisher(target, writer, sender, time, interruption.Abort).Publish(feed);
        }
        finally
        {
            interruption.EndInput();
            watching.GetAwaiter().GetResult();
        }
    }

    /// <param name="id">The record's id.</param>
    /// <param name="record">Its values.</param>
    /// <param name="carried">Its other fields, which only JSON can hold.</param>
    /// <param name="seconds">Its time, for the binary form.</param>
    /// <param name="unit">Its unit, which then picks the partition, so that a unit's records stay in order.</param>
    public void Send(
        string id,
        ReadOnlySpan<double> record,
        IReadOnlyList<KeyValuePair<string, string>> carried,
        double seconds = double.NaN,
        string? unit = null)
    {
        interrupted.ThrowIfCancellationRequested();
        sender.WaitForTurn(IsAhead, interrupted);
        var value = target.Format == MessageFormat.Binary
            ? MessageWriter.WriteBinaryRecord(id, record, seconds, unit)
            : writer.WriteRecord(id, record, carried);
        sender.Send(id, value, unit);
        _sent++;
        _dueSeconds =
            Math.Max(_dueSeconds, (time.GetElapsedTime(_started) - MostCatchUp).TotalSeconds) + _secondsPerRecord;
    }

    private static KafkaOptions ReadOptions(ConfigurationManager configuration, TopicTarget target)
    {
        var options = configuration.GetSection(KafkaOptions.SectionName).Get<KafkaOptions>() ?? new KafkaOptions();
        options.BootstrapServers = target.Brokers ?? options.BootstrapServers;
        var problem = string.IsNullOrWhiteSpace(options.BootstrapServers)
            ? "--topic needs --kafka"
            : TopicSender.FindProblem(options, target.Topic);
        return problem is null ? options : throw new UsageException(problem);
    }

    private bool IsAhead() => time.GetElapsedTime(_started).TotalSeconds < _dueSeconds;

    private string DrainAndTally() =>
        $"{_sent:N0} records, {(sender.TryDrain(DrainPatience) ? "all" : "not all")} of which were acknowledged";

    private int Publish(Action<TopicPublisher> feed)
    {
        Messages.StartProgress(() => ProgressText.Of(_sent, double.NaN, time.GetElapsedTime(_started), "publishing"));
        try
        {
            feed(this);
            sender.Drain(interrupted);
        }
        catch (OperationCanceledException)
        {
            throw new IOException($"interrupted after {DrainAndTally()}");
        }
        catch (Exception error) when (error is TableException or InvalidDataException)
        {
            // The client would drop the good records that it still holds.
            Messages.EndProgress();
            Messages.Line($"Stopped after {DrainAndTally()}.");
            throw;
        }

        Messages.EndProgress();
        Messages.Line(
            $"Published {_sent:N0} records to {target.Topic} in {time.GetElapsedTime(_started).TotalSeconds:F1} s.");
        return ExitCode.Done;
    }
}
