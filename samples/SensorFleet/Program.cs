// Forty pumps idle or pump. Halfway through, the bearings of four wear out: their reports are
// outliers at first, then become a cluster of their own, and the early ones are revised.
using GrassFusion;
using GrassFusion.Streaming;
using SensorFleet;

const int Pumps = 40;
const int WornPumps = 4;
const int Minutes = 400;
const int MinutesInAShift = 60;

var fleet = new Fleet(seed: 1);
using var stream = new StreamClusterer();
var minute = 0;
stream.ClusterChanged += (_, change) => Console.WriteLine($"Minute {minute}: cluster {change.Cluster} {change.Kind}.");

List<RecordResult> results = [];
for (; minute < Minutes; minute++)
{
    if (minute == Minutes / 2)
    {
        Console.WriteLine(
            $"Minute {minute}: the bearings of pumps 1 to {WornPumps} wear out. Nobody tells the stream.");
    }

    for (var pump = 1; pump <= Pumps; pump++)
    {
        var regime = pump <= WornPumps && minute >= Minutes / 2 ? Regime.WornBearing
            : (pump + (minute / MinutesInAShift)) % 3 == 0 ? Regime.Idle
            : Regime.Pumping;
        results.AddRange(stream.Add(new StreamRecord(fleet.Report(regime), id: $"pump {pump}")));
    }
}

results.AddRange(stream.Flush());

Console.WriteLine(
    $"{results.Count(result => result.Status == RecordStatus.Outlier)} outliers, "
    + $"of which {results.Count(result => result.Revision > 0)} were revised.");
Console.WriteLine("In the last minute, with lost readings filled in:");
foreach (var cluster in results.Where(result => result.Revision == 0).TakeLast(Pumps).GroupBy(result => result.Cluster))
{
    Console.WriteLine(
        $"  cluster {cluster.Key}: {cluster.Count(),2} pumps, " +
        $"bearings at {cluster.Average(result => result["bearing_c"]):0} °C " +
        $"({string.Join(", ", cluster.Take(WornPumps).Select(result => result.Id))}" +
        $"{(cluster.Count() > WornPumps ? ", ..." : "")})");
}
