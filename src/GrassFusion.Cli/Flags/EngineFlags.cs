using System.CommandLine;
using GrassFusion.Cli.Terminal;
using GrassFusion.Streaming;

namespace GrassFusion.Cli.Flags;

/// <summary>
/// The flags that set <see cref="GrassFusionOptions"/>. A command offers the groups that apply to it.
/// </summary>
internal sealed class EngineFlags
{
    // Written out, because asking the enum would load reflection at every start.
    private const string ProposalNames =
        "fusion, self-expression, shape, neighbours, kmeans, random, default, uniform-fusion";

    private readonly Option<bool> _uncertainty = Flag.Switch(
        "--uncertainty", "Add <feature>_sd, the standard deviation of each value.");
    private readonly Option<bool> _explain = Flag.Switch(
        "--explain", "Add suspects, the features to blame, and <feature>_expected, what each should read.");

    private readonly Option<string> _alarmRate = Flag.Of(
        "--alarm-rate",
        "P",
        "The share of healthy records that may be flagged, above 0 and up to 0.25. [default: the model's own limit]");

    private readonly Option<string> _adoptAfter = Flag.Of(
        "--adopt-after", "N", "A sensor that stays wrong for N records counts as replaced. [default: 10000]");

    private readonly Option<string> _order = Flag.Of(
        "--order", "auto|time|none", "Whether a record's predecessors inform it. [default: auto]");

    private readonly Option<string> _maxUnits = Flag.Of(
        "--max-units", "N", "The units whose recent past is remembered, 1 to 100000000. [default: 100000]");

    private readonly Option<string[]> _kinds = Flag.Repeated(
        "--kind", "COLUMN=KIND",
        "real, positive, bounded, angle, binary or counter. May be repeated. [default: found]");

    private readonly Option<string> _seed = Flag.Of(
        "--seed", "S", "The seed of every random choice, a 32-bit integer. [default: 0]");
    private readonly Option<string> _threads = Flag.Of(
        "--threads", "N", "Threads to use, 1 to 1024. Results do not depend on it. [default: one for each core]");
    private readonly Option<string> _clusters = Flag.Of(
        "--clusters", "K", "Exactly K clusters, 1 to 256. [default: found]");
    private readonly Option<string> _maxRank = Flag.Of(
        "--max-rank", "R", "An upper bound on each cluster's rank, 1 to 64. [default: found]");
    private readonly Option<string> _sketchRecords = Flag.Of(
        "--sketch-records", "N", "The records that one GrassFusion solve sees, 2 to 2000.");
    private readonly Option<string> _sketchFeatures = Flag.Of(
        "--sketch-features", "M", "The most observed features, which are all that GrassFusion sees, 2 to 20000.");
    private readonly Option<string> _lambda = Flag.Of(
        "--lambda",
        "L",
        "The weight of the geodesic term: a number above 0 and up to 1000, auto, or paper for the paper's rule. "
            + "[default: auto]");
    private readonly Option<string> _rankRule = Flag.Of(
        "--rank-rule", "RULE", "How ranks are chosen: evidence or paper. [default: evidence]");
    private readonly Option<string> _solver = Flag.Of(
        "--solver", "NAME", "The GrassFusion solver: proximal, or paper, which is far slower. [default: proximal]");
    private readonly Option<string> _partitioner = Flag.Of(
        "--partitioner", "NAME", "How fused proxies become clusters: spectral, kmeans or dbscan. [default: spectral]");
    private readonly Option<string> _proposals = Flag.Of(
        "--proposals",
        "LIST",
        $"The ways to a first partition, with commas between: {ProposalNames}. [default: all but uniform-fusion]");
    private readonly Option<string> _halfLife = Flag.Of(
        "--half-life", "N", "The age, in records, at which a record counts half. [default: follows the drift]");
    private readonly Option<string> _warmUp = Flag.Of(
        "--warm-up",
        "N",
        "The records that wait for the first model, 1 to 1000000. "
            + $"[default: {new GrassFusionOptions().WarmUpRecords}]");
    private readonly Option<string> _state = Flag.Of(
        "--state", "DIR", "Keep a checkpoint in this folder, and go on from the one that is there.");

    /// <summary>For every command that answers records.</summary>
    public Option[] Answering => [_uncertainty, _explain, _alarmRate, _order, _maxUnits, _seed, _threads];

    /// <summary>For commands that learn.</summary>
    public Option[] Solving =>
        [_kinds, _clusters, _maxRank, _sketchRecords, _sketchFeatures, _lambda, _rankRule, _solver, _partitioner,
            _proposals];

    /// <summary>For commands that learn as records come.</summary>
    public Option[] Streams => [_state, _halfLife, _warmUp, _adoptAfter];

    /// <summary>Sets what was given, leaves the rest as it is, and checks the outcome.</summary>
    /// <exception cref="UsageException">A value is out of range.</exception>
    public GrassFusionOptions Apply(ParseResult parse, GrassFusionOptions options)
    {
        options.Uncertainty |= parse.GetValue(_uncertainty);
        options.Explain |= parse.GetValue(_explain);
        options.AlarmRate = parse.Number(_alarmRate) ?? options.AlarmRate;
        options.AdoptAfter = parse.Whole(_adoptAfter) ?? options.AdoptAfter;
        options.Order = parse.Choice<StreamOrder>(_order) ?? options.Order;
        options.MaxUnits = parse.Whole(_maxUnits) ?? options.MaxUnits;
        options.Seed = parse.Whole(_seed) ?? options.Seed;
        options.Threads = parse.Whole(_threads) ?? options.Threads;
        options.Clusters = parse.Whole(_clusters) ?? options.Clusters;
        options.MaxRank = parse.Whole(_maxRank) ?? options.MaxRank;
        options.SketchRecords = parse.Whole(_sketchRecords) ?? options.SketchRecords;
        options.SketchFeatures = parse.Whole(_sketchFeatures) ?? options.SketchFeatures;
        options.RankRule = parse.Choice<SelectionRule>(_rankRule) ?? options.RankRule;
        options.Solver = parse.Choice<FusionSolver>(_solver) ?? options.Solver;
        options.Partitioner = parse.Choice<Partitioner>(_partitioner) ?? options.Partitioner;
        options.HalfLife = parse.Number(_halfLife) ?? options.HalfLife;
        options.WarmUpRecords = parse.Whole(_warmUp) ?? options.WarmUpRecords;
        options.StateFolder = parse.GetValue(_state) ?? options.StateFolder;
        foreach (string pair in parse.GetValue(_kinds) ?? [])
        {
            int sign = pair.LastIndexOf('=') is > 0 and var place ? place : throw Flag.Bad(_kinds, "COLUMN=KIND", pair);
            options.Kinds[pair[..sign]] = Flag.Choice<FeatureKind>(_kinds, pair[(sign + 1)..]);
        }

        if (parse.GetValue(_proposals) is { } proposals)
        {
            options.Proposals = proposals.Split(',')
                .Aggregate((Proposals)0, (all, name) => all | Flag.Choice<Proposals>(_proposals, name));
        }

        if (parse.GetValue(_lambda)?.ToLowerInvariant() is { } lambda)
        {
            options.LambdaRule = lambda == "paper" ? SelectionRule.Paper : SelectionRule.Evidence;
            options.Lambda = lambda is "auto" or "paper" ? null
                : lambda is [>= 'a' and <= 'z', ..] ? throw Flag.Bad(_lambda, "a number, auto or paper", lambda)
                : parse.Number(_lambda);
        }

        return options.FindProblems() is [var (option, complaint), ..]
            ? throw new UsageException($"{NameOf(option, parse)} {complaint}")
            : options;
    }

    /// <summary>The flag if the value came from one, and otherwise the setting's own name.</summary>
    private string NameOf(string option, ParseResult parse)
    {
        string name = option switch
        {
            nameof(GrassFusionOptions.WarmUpRecords) => _warmUp.Name,
            nameof(GrassFusionOptions.StateFolder) => _state.Name,
            _ => $"--{Flag.Kebab(option)}",
        };
        return Array.Exists<Option>(
            [.. Answering, .. Solving, .. Streams], flag => flag.Name == name && parse.GetResult(flag) is not null)
            ? name
            : option;
    }
}
