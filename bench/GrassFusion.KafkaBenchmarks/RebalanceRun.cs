using System.Collections.Concurrent;
using System.Text.Json;
using Confluent.Kafka;
using GrassFusion.Formats.Serving;
using GrassFusion.Kafka;
using GrassFusion.Kafka.Node;
using GrassFusion.Kafka.Tests.Harness;
using GrassFusion.Stages;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

namespace GrassFusion.KafkaBenchmarks;

/// <summary>A fleet streams while a second worker joins and leaves. Says what that costs the units that move.</summary>
internal sealed class RebalanceRun : IDisposable
{
    private const int Units = 1000, Partitions = 8;

    /// <summary>The records of each unit that pass after every change.</summary>
    private const int Steps = 60;

    /// <summary>From this record on, a unit that moved should be filled as well as any.</summary>
    private const int Recovered = 10;

    /// <summary>A few times the sampling error of the fills at one step.</summary>
    private const double Tolerance = 1.2;

    private static readonly TimeSpan Pace = TimeSpan.FromMilliseconds(100), Patience = TimeSpan.FromMinutes(2);

    private readonly MockCluster _cluster = new();
    private readonly Fleet _fleet = new(Units);
    private readonly List<Reading> _sent = [];
    private readonly ConcurrentDictionary<string, KafkaRole> _answerers = new();
    private readonly Dictionary<string, double[]> _fills = [];
    private readonly IProducer<string, string> _producer;
    private readonly IConsumer<Ignore, byte[]> _results;
    private int _repeats;

    public RebalanceRun()
    {
        Array.ForEach(["in", "out"], topic => _cluster.CreateTopic(topic, Partitions));
        Array.ForEach(["out.dead-letters", "g.models", "g.feedback"], topic => _cluster.CreateTopic(topic, 1));
        var client = new ClientConfig { BootstrapServers = _cluster.BootstrapServers };
        _producer = new ProducerBuilder<string, string>(client).Build();
        _results = new ConsumerBuilder<Ignore, byte[]>(client.Append(new("group.id", "results"))).Build();
        _results.Assign(Enumerable.Range(0, Partitions).Select(at => new TopicPartitionOffset("out", at, 0)));
    }

    /// <summary>True if nothing was lost and the fills came back in time.</summary>
    public async Task<bool> MeasureAsync()
    {
        using IHost first = Worker(KafkaRole.All), second = Worker(KafkaRole.Worker);
        await first.StartAsync();
        await StreamAsync(() => first.Services.GetRequiredService<IMessageService>().Model is { IsOrdered: true });
        var settled = _sent.Count;
        await second.StartAsync();
        await StreamAsync(() => second.Services.GetRequiredService<NodeContext>().Status.Partitions == Partitions / 2);
        var leaving = second.StopAsync();
        await StreamAsync(() => first.Services.GetRequiredService<NodeContext>().Status.Partitions == Partitions);
        await leaving;
        while (_fills.Count < _sent.Count && TryReadResult(TimeSpan.FromSeconds(10)))
        {
        }

        await first.StopAsync();
        var lost = _sent.Count - _fills.Count;
        Console.WriteLine($"{Units} units: {_sent.Count} records, {lost} lost, {_repeats} repeated");
        return lost == 0 && Compare(_sent.Skip(settled));
    }

    public void Dispose()
    {
        _producer.Dispose();
        _results.Dispose();
        _cluster.Dispose();
    }

    private bool Compare(IEnumerable<Reading> readings)
    {
        var bySinceMove = readings.GroupBy(reading => reading.Unit).SelectMany(CountSinceMoves)
            .ToLookup(counted => counted.Count, counted => (counted.Reading, _fills[counted.Reading.Id]));
        var usual = Fleet.Error(bySinceMove[0]);
        Console.WriteLine($"{bySinceMove[1].Count()} moves; the error of units that have not moved is {usual:F3}");
        foreach (var count in new[] { 1, 2, 3, 5, Recovered })
        {
            Console.WriteLine($"record {count,2} after a move: {Fleet.Error(bySinceMove[count]):F3}");
        }

        return Fleet.Error(bySinceMove[Recovered]) < Tolerance * usual;
    }

    /// <summary>Numbers one unit's records from 1 whenever its worker changes. They are 0 until it does.</summary>
    private IEnumerable<(Reading Reading, int Count)> CountSinceMoves(IEnumerable<Reading> unit)
    {
        var (worker, count) = (KafkaRole.All, 0);
        foreach (var reading in unit)
        {
            count = _answerers[reading.Id] != worker ? 1 : count + Math.Sign(count);
            worker = _answerers[reading.Id];
            yield return (reading, count);
        }
    }

    private async Task StreamAsync(Func<bool> hasChanged)
    {
        using var pace = new PeriodicTimer(Pace);
        using var patience = new CancellationTokenSource(Patience);
        for (var since = 0; since < Steps; since += since > 0 || hasChanged() ? 1 : 0)
        {
            await pace.WaitForNextTickAsync(patience.Token);
            foreach (var reading in _fleet.Take(1))
            {
                var values = reading.Values.Select(value => double.IsNaN(value) ? (double?)null : value);
                var json = JsonSerializer.Serialize(new { id = reading.Id, time = reading.Time, values });
                _producer.Produce("in", new() { Key = reading.UnitName, Value = json });
                _sent.Add(reading);
            }

            while (TryReadResult(TimeSpan.Zero))
            {
            }
        }
    }

    private bool TryReadResult(TimeSpan patience)
    {
        if (_results.Consume(patience) is not { } message)
        {
            return false;
        }

        var result = JsonElement.Parse(message.Message.Value);
        double[] values = [.. result.GetProperty("values").Deserialize<double?[]>()!.Select(one => one ?? double.NaN)];
        var isFirst = result.GetProperty("revision").GetInt32() == 0;
        _repeats += isFirst && !_fills.TryAdd(result.GetProperty("id").GetString()!, values) ? 1 : 0;
        return true;
    }

    private IHost Worker(KafkaRole role)
    {
        var builder = Host.CreateEmptyApplicationBuilder(null);
        builder.Services.AddSingleton<IAnswerObserver>(new Witness(role, _answerers)).AddGrassFusionKafka(options =>
        {
            (options.BootstrapServers, options.Group, options.Role) = (_cluster.BootstrapServers, "g", role);
            (options.InputTopic, options.OutputTopic, options.Consumer["group.protocol"]) = ("in", "out", "consumer");
        });
        return builder.Build();
    }

    /// <summary>Notes which worker first answered each record. The two differ in their roles.</summary>
    private sealed class Witness(KafkaRole role, ConcurrentDictionary<string, KafkaRole> answerers) : IAnswerObserver
    {
        public void Observe(SubspaceModel model, RecordBatch batch, Func<int, string> idOf)
        {
            for (var index = 0; index < batch.Count; index++)
            {
                answerers.TryAdd(idOf(index), role);
            }
        }
    }
}
