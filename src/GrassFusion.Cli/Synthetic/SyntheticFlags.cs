using System.CommandLine;
using GrassFusion.Cli.Flags;
using GrassFusion.Cli.Terminal;

namespace GrassFusion.Cli.Synthetic;

/// <summary>The flags that set <see cref="SyntheticOptions"/>.</summary>
internal sealed class SyntheticFlags
{
    // Years of records at any rate, and still an exact double.
    private const long MostRecords = 1_000_000_000_000_000;

    // A gigabyte of directions.
    private const long MostDirectionCells = 64_000_000;

    // A share or a noise a million times another's already hides it.
    private const double LargestWeight = 1e6;

    private readonly Option<string> _records = Flag.Of("--records", "N", "How many records. [default: 10000]");
    private readonly Option<string> _features = Flag.Of("--features", "M", "How many features. [default: 30]");
    private readonly Option<string> _clusters = Flag.Of("--clusters", "K", "How many subspaces. [default: 3]");
    private readonly Option<string> _rank = Flag.Of(
        "--rank", "R", "Their rank, or one for each with commas between. [default: 3]");
    private readonly Option<string> _shares = Flag.Of(
        "--shares", "LIST", "Their weights, with commas between. [default: equal]");
    private readonly Option<string> _noise = Flag.Of(
        "--noise", "SD", "The noise's standard deviation; the signal's is about 1. [default: 0.02]");
    private readonly Option<string> _observed = Flag.Of(
        "--observed", "FRACTION", "The share of cells that are not gaps. [default: 0.5]");
    private readonly Option<string> _junk = Flag.Of(
        "--junk", "FRACTION", "The share of records near no subspace. They have no label. [default: 0]");
    private readonly Option<string> _birth = Flag.Of("--birth", "N", "The last subspace appears only after N records.");
    private readonly Option<string> _drift = Flag.Of(
        "--drift", "N", "The subspaces turn by a right angle in N records.");
    private readonly Option<string> _memory = Flag.Of(
        "--memory", "R", "Make a time series, with this correlation from record to record. [default: 0]");
    private readonly Option<string> _stay = Flag.Of(
        "--stay", "N", "The cluster is drawn anew only once in N records, on average.");
    private readonly Option<string> _seed = Flag.Of("--seed", "S", "The seed of every random choice. [default: 0]");

    public Option[] All =>
        [_records, _features, _clusters, _rank, _shares, _noise, _observed, _junk, _birth, _drift, _memory, _stay,
            _seed];

    public SyntheticOptions Read(ParseResult parse)
    {
        var usual = new SyntheticOptions();
        int features = (int)(parse.Whole(_features, 1, SubspaceModel.MostFeatures) ?? usual.Features);
        int[] ranks =
            parse.GetValue(_rank)?.Split(',').Select(rank => (int)Flag.Whole(_rank, rank, 1, features)).ToArray()
                ?? [Math.Min(usual.Ranks[0], features)];
        double[]? shares = parse.GetValue(_shares)?.Split(',')
            .Select(share => Flag.Number(_shares, share, 1 / LargestWeight, LargestWeight)).ToArray();
        int clusters = (int)(parse.Whole(_clusters, 1, SubspaceModel.MostClusters)
            ?? (ranks.Length > 1 ? ranks.Length : shares?.Length ?? usual.Ranks.Count));
        var options = new SyntheticOptions
        {
            Records = parse.Whole(_records, 1, MostRecords) ?? usual.Records,
            Features = features,
            Ranks = ranks.Length == 1 ? [.. Enumerable.Repeat(ranks[0], clusters)] : ranks,
            Shares = shares,
            Noise = parse.Number(_noise, 0, LargestWeight) ?? usual.Noise,
            Observed = parse.Number(_observed, 0, 1) ?? usual.Observed,
            Junk = parse.Number(_junk, 0, 1) ?? usual.Junk,
            Birth = parse.Whole(_birth, 0, MostRecords) ?? usual.Birth,
            Drift = parse.Whole(_drift, 1, MostRecords),
            Memory = parse.Number(_memory, 0, 1) ?? usual.Memory,
            Stay = parse.Whole(_stay, 1, MostRecords),
            Seed = parse.Whole(_seed) ?? usual.Seed,
        };
        return FindProblem(options, clusters) is { } problem ? throw new UsageException(problem) : options;
    }

    private static string? FindProblem(SyntheticOptions options, int clusters) => options switch
    {
        { Ranks.Count: var ranks } when ranks != clusters => $"--rank has {ranks} values for {clusters} clusters",
        { Shares.Count: var shares } when shares != clusters => $"--shares has {shares} values for {clusters} clusters",
        { Birth: > 0 } when clusters == 1 => "--birth needs at least two clusters",
        _ when options.Ranks.Sum(rank => (long)rank * options.Features) > MostDirectionCells =>
            $"the ranks' sum times the features must be at most {MostDirectionCells}",
        _ => null,
    };
}
