using GrassFusion.Benchmarks;
using GrassFusion.Kafka;
using GrassFusion.Kafka.Tests.Harness;
using GrassFusion.KafkaBenchmarks;

// Compares the service with a loop that only copies the same messages, on one mock cluster in this process.
List<string> knownForms = ["binary", "json"];

if (args is ["rebalance"])
{
    using var rebalance = new RebalanceRun();
    return await rebalance.MeasureAsync() ? 0 : 1;
}

var rounds = 3;
List<string> forms = [];
foreach (var argument in args)
{
    if (knownForms.Contains(argument))
    {
        forms.Add(argument);
    }
    else if (!int.TryParse(argument, out rounds) || rounds < 1)
    {
        Console.Error.WriteLine("Arguments: binary or json for one form, and the number of rounds; or rebalance.");
        return 2;
    }
}

Console.WriteLine(
    $"{StandardStream.Features} features, half observed; {Environment.ProcessorCount} cores; "
    + $"medians of {rounds} rounds after one that is dropped");
Console.WriteLine($"{"form",-8}{"run",-12}{"records/s",12}{"of bare",10}{"CPU us/record",16}");
foreach (var form in forms.Count > 0 ? forms : knownForms)
{
    using var cluster = new MockCluster();
    var workload = new Workload(cluster, binary: form == "binary");
    await ServiceRun.LearnFirstModelAsync(workload);
    List<Round> measured = [];
    for (var round = 0; round <= rounds; round++)
    {
        measured.Add(new Round(
            BareLoop.Measure(workload),
            await ServiceRun.MeasureAsync(workload, KafkaRole.Worker),
            await ServiceRun.MeasureAsync(workload, KafkaRole.All)));
    }

    double Median(Func<Round, double> figure) => measured.Skip(1).Select(figure).Order().ElementAt(rounds / 2);
    double Ratio(Func<Round, Cost> run) => Median(round => run(round).RecordsPerSecond / round.Bare.RecordsPerSecond);
    void Print(string name, Func<Round, Cost> run) => Console.WriteLine(
        $"{form,-8}{name,-12}{Median(round => run(round).RecordsPerSecond),12:N0}"
        + $"{Ratio(run),10:F2}{Median(round => run(round).CpuMicrosecondsPerRecord),16:F1}");

    Print("bare loop", round => round.Bare);
    Print("role worker", round => round.Worker);
    Print("role all", round => round.All);
}

return 0;

/// <summary>The three runs take turns, so that a slow spell of the machine falls on all alike.</summary>
internal sealed record Round(Cost Bare, Cost Worker, Cost All);
