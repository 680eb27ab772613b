using System.Text.Json;
using System.Text.Json.Serialization;
using GrassFusion.Streaming.State;
using GrassFusion.Streaming.Tests.Support;

namespace GrassFusion.Streaming.Tests.State;

/// <summary>
/// Files that earlier releases wrote must go on opening, and go on giving the answers that they gave then.
/// </summary>
public sealed class FixtureTests
{
    /// <summary>
    /// Set it to write the current format version's fixture. A version that has been released is never written again.
    /// </summary>
    private const string WriteVariable = "GRASSFUSION_WRITE_FIXTURES";

    /// <summary>Leaves room for another processor's rounding, and for faster kernels.</summary>
    private const double Tolerance = 1e-4;

    private const int Learnt = 320;

    private static readonly JsonSerializerOptions Json = new()
    {
        NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals,
        Converters = { new JsonStringEnumConverter() },
    };

    static FixtureTests()
    {
        if (Environment.GetEnvironmentVariable(WriteVariable) == "1")
        {
            Write(FolderOf((int)Envelope.FormatVersion));
        }
    }

    public static TheoryData<int> Versions => [.. Enumerable.Range(1, (int)Envelope.FormatVersion)];

    [Theory]
    [MemberData(nameof(Versions))]
    public void AStoredModelGivesItsStoredAnswers(int version)
    {
        var assigner = new ModelAssigner(
            ModelFile.Load(Path.Combine(FolderOf(version), "model")), new() { Uncertainty = true });

        Assert.All(ProbesOf(version), probe => AssertAnswer(probe, assigner.Assign(new(probe.Record))));
    }

    [Theory]
    [MemberData(nameof(Versions))]
    public void AStoredCheckpointGivesItsStoredAnswersAndGoesOnLearning(int version)
    {
        using var state = new TempFolder();
        File.Copy(Path.Combine(FolderOf(version), "checkpoint"), state["checkpoint"]);
        using var stream = new StreamClusterer(Options(state));
        var ids = stream.Model.Clusters.Select(cluster => cluster.Id).ToHashSet();

        Assert.All(ProbesOf(version), probe => AssertAnswer(probe, Assert.Single(stream.Add(new(probe.Record)))));

        var later = stream.Process(Small.Records(1000, Small.Subspaces + 1)).ToList();
        Assert.Equal(Learnt + ProbesOf(version).Count + 1, later[0].Number);
        Assert.ProperSuperset(ids, stream.Model.Clusters.Select(cluster => cluster.Id).ToHashSet());
        Assert.Contains(
            later, result => result is { Revision: 1, Number: <= Learnt } && result.Id == $"early {result.Number}");
    }

    [Fact]
    public void AStoredFleetGoesOnFromItsUnitsPasts()
    {
        using var state = new TempFolder();
        File.Copy(Path.Combine(FolderOf(2), "fleet-checkpoint"), state["checkpoint"]);
        var probes = File.ReadLines(Path.Combine(FolderOf(2), "fleet-answers.jsonl"))
            .Select(line => JsonSerializer.Deserialize<Probe>(line, Json));

        var (results, model) = Series.Stream(
            Fleet.Records[Fleet.Learnt..], options => options.StateFolder = state.Path);

        Assert.True(model.IsOrdered);
        Assert.Equal([FeatureKind.Counter, FeatureKind.Angle], model.Kinds.Take(2));
        Assert.Equal(results.Length, probes.Count());
        Assert.All(probes.Zip(results), pair => AssertAnswer(pair.First, pair.Second));
    }

    private static string FolderOf(int version)
    {
        var project = new DirectoryInfo(AppContext.BaseDirectory);
        while (project.GetFiles("*.csproj").Length == 0)
        {
            project = project.Parent;
        }

        return Path.Combine(project.FullName, "Fixtures", $"v{version}");
    }

    private static GrassFusionOptions Options(TempFolder state) =>
        Small.Options(options =>
            (options.StateFolder, options.Features, options.Uncertainty) = (state.Path, Small.Features, true));

    private static List<Probe> ProbesOf(int version)
    {
        List<Probe> probes = [.. File.ReadLines(Path.Combine(FolderOf(version), "answers.jsonl"))
            .Select(line => JsonSerializer.Deserialize<Probe>(line, Json))];
        Assert.Equal(
            [RecordStatus.Assigned, RecordStatus.Outlier, RecordStatus.Insufficient],
            probes.Select(probe => probe.Status).Distinct().Order());
        return probes;
    }

    private static double[] NumbersOf(RecordResult result) =>
        [result.Confidence ?? double.NaN, result.OutlierScore ?? double.NaN, .. result.Values, .. result.Deviations];

    private static void AssertAnswer(Probe probe, RecordResult result)
    {
        Assert.Equal(
            (probe.Status, probe.Cluster, probe.ModelVersion), (result.Status, result.Cluster, result.ModelVersion));
        Assert.Equal(probe.Numbers, NumbersOf(result), (stored, now) => stored.Equals(now)
            || Math.Abs(stored - now) <= Tolerance * (1 + Math.Abs(stored)));
    }

    /// <summary>
    /// The checkpoint ends with a few outliers of a third subspace in its queue: too few for a birth, and waiting for a
    /// revision.
    /// </summary>
    private static void Write(string folder)
    {
        const int Queued = 5;
        var source = Small.Source();
        using var state = new TempFolder();
        using var stream = new StreamClusterer(Options(state));
        var records = source.Take(Learnt - Queued, Small.Subspaces)
            .Concat(Enumerable.Range(0, Queued).Select(_ => source.Next(Small.Subspaces)));
        Assert.NotEmpty(
            stream.Process(records.Select((values, index) => new StreamRecord(values, $"early {index + 1}"))).ToList());

        Directory.CreateDirectory(folder);
        File.Copy(state["checkpoint"], Path.Combine(folder, "checkpoint"), overwrite: true);
        File.WriteAllBytes(Path.Combine(folder, "model"), ModelFile.ToBytes(stream.Model));
        File.WriteAllLines(Path.Combine(folder, "answers.jsonl"),
            source.Take(10, Small.Subspaces).Append(source.Junk()).Append(source.Empty()).Select(record =>
        {
            var result = Assert.Single(stream.Add(new(record)));
            return JsonSerializer.Serialize(
                new Probe(record, result.Status, result.Cluster, result.ModelVersion, NumbersOf(result)), Json);
        }));

        using var fleet = new TempFolder();
        File.WriteAllBytes(Path.Combine(folder, "fleet-checkpoint"), Fleet.Checkpoint);
        File.WriteAllBytes(fleet["checkpoint"], Fleet.Checkpoint);
        File.WriteAllLines(
            Path.Combine(folder, "fleet-answers.jsonl"),
            Series.Stream(
                Fleet.Records[Fleet.Learnt..], options => options.StateFolder = fleet.Path).Results.Select(result =>
                JsonSerializer.Serialize(
                    new Probe([], result.Status, result.Cluster, result.ModelVersion, NumbersOf(result)), Json)));
    }

    /// <summary>
    /// A record and its answer. The numbers are the confidence, the outlier score, the values and the deviations.
    /// </summary>
    private sealed record Probe(
        double[] Record, RecordStatus Status, int? Cluster, long? ModelVersion, double[] Numbers);
}
