using GrassFusion.ServiceBenchmarks;

const long SoakRecords = 10_000_000;
const long LatencySeconds = 20;

var size = args.Length == 2 && long.TryParse(args[1], out var given) && given > 0 ? given : (long?)null;
return (args, size) switch
{
    (["soak"], _) or (["soak", _], not null) => await Soak.RunAsync(size ?? SoakRecords) ? 0 : 1,
    (["latency"], _) or (["latency", _], not null) => await Latency.RunAsync((int)(size ?? LatencySeconds)) ? 0 : 1,
    _ => Usage(),
};

static int Usage()
{
    Console.Error.WriteLine("Usage: soak [RECORDS] | latency [SECONDS]");
    Console.Error.WriteLine("The exit code is 1 if soak loses a record, or latency ran with too little refining.");
    return 2;
}
