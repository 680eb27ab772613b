using System.CommandLine;
using GrassFusion.Cli.Flags;
using GrassFusion.Cli.Terminal;
using GrassFusion.Formats.Messages;
using GrassFusion.Kafka;
using GrassFusion.Streaming;

namespace GrassFusion.Cli.Serve;

/// <summary>The flags of <c>serve</c>. Each sets what the configuration would, and wins over it.</summary>
internal sealed class ServeFlags
{
    public const string DefaultUrl = "http://127.0.0.1:8080";

    private readonly Option<string> _input = Flag.Of(
        "--input-topic", "T", "The topic of records, or several with commas between.");
    private readonly Option<string> _output = Flag.Of("--output-topic", "T", "The topic of results.");
    private readonly Option<string> _events = Flag.Of(
        "--events-topic", "T", "The topic for episodes of outliers and changes of the clusters. [default: none]");

    private readonly Option<string> _group = Flag.Of(
        "--group", "G", "Processes of one group share the input and one model. [default: grassfusion-<input topic>]");
    private readonly Option<string> _role = Flag.Of(
        "--role", "ROLE", "What this process does: all, worker or learner. [default: all]");
    private readonly Option<string> _registry = Flag.Of(
        "--schema-registry", "URL", "Read Avro and JSON Schema records by this registry, and answer them in kind.");
    private readonly Option<string> _features = Flag.Of(
        "--features", "LIST", "The features' names in order, with commas between. [default: found in the warm-up]");
    private readonly Option<string> _id = Flag.Of(
        "--id-column", "C", "The JSON field that names each record. [default: id]");
    private readonly Option<string> _time = Flag.Of(
        "--time-column", "C", "The JSON field with each record's time. [default: found]");
    private readonly Option<string> _unit = Flag.Of(
        "--unit-column", "C", "The JSON field that names each record's unit. [default: found, else the Kafka key]");

    private readonly Option<string[]> _ignored = Flag.Repeated(
        "--ignore-column", "C", "Carry this JSON field through, and do not learn from it. May be repeated.");
    private readonly Option<string[]> _missing = Flag.Repeated(
        "--missing", "V", "A further spelling of a gap, such as -200. May be repeated.");
    private readonly EngineFlags _engine = new();

    public Option<string> Brokers { get; } = Flag.Of(
        "--kafka", "HOST:PORT", "The brokers, with commas between. Without them the service runs on HTTP alone.");

    public Option<string> Urls { get; } = Flag.Of(
        "--urls", "URL", $"Where HTTP listens; several with semicolons between. [default: {DefaultUrl}]");

    public Option<string> Model { get; } = Flag.Of(
        "--model", "FILE", "Answer with this saved model, or that of a state folder, and never learn.");

    public Option[] All =>
    [
        Brokers, _input, _output, _events, _group, _role, _registry, Urls, Model,
        _features, _id, _time, _unit, _ignored, _missing,
        .. _engine.Streams, .. _engine.Answering, .. _engine.Solving,
    ];

    public void Apply(ParseResult parse, GrassFusionOptions options)
    {
        options.Features = parse.GetValue(_features)?.Split(',', StringSplitOptions.TrimEntries) ?? options.Features;
        _engine.Apply(parse, options);
    }

    public void Apply(ParseResult parse, MessageOptions options)
    {
        options.IdField = parse.GetValue(_id) ?? options.IdField;
        options.TimeField = parse.GetValue(_time) ?? options.TimeField;
        options.UnitField = parse.GetValue(_unit) ?? options.UnitField;
        Array.ForEach(
            [.. (parse.GetValue(_ignored) ?? []).SelectMany(list => list.Split(','))], options.IgnoreFields.Add);
        Array.ForEach(parse.GetValue(_missing) ?? [], options.Missing.Add);
    }

    public void Apply(ParseResult parse, KafkaOptions options)
    {
        options.BootstrapServers = parse.GetValue(Brokers) ?? options.BootstrapServers;
        options.InputTopic = parse.GetValue(_input) ?? options.InputTopic
            ?? throw new UsageException($"{Brokers.Name} needs {_input.Name}");
        options.OutputTopic = parse.GetValue(_output) ?? options.OutputTopic
            ?? throw new UsageException($"{Brokers.Name} needs {_output.Name}");
        options.EventsTopic = parse.GetValue(_events) ?? options.EventsTopic;
        options.Group = parse.GetValue(_group) ?? options.Group;
        options.Role = parse.Choice<KafkaRole>(_role) ?? options.Role;
        if (parse.GetValue(_registry) is { } url)
        {
            options.SchemaRegistry["url"] = url;
        }
    }

    /// <summary>Serving HTTP alone in their place would look like a stream on which nothing arrives.</summary>
    public void RefuseKafkaFlags(ParseResult parse)
    {
        Option<string>[] flags = [_input, _output, _events, _group, _role, _registry];
        if (Array.Find(flags, flag => parse.GetValue(flag) is not null) is { } given)
        {
            throw new UsageException($"{given.Name} needs {Brokers.Name}");
        }
    }
}
