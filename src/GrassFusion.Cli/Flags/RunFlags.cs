using System.CommandLine;
using GrassFusion.Cli.Pipeline;
using GrassFusion.Streaming;

namespace GrassFusion.Cli.Flags;

/// <summary>All that <c>replay</c>, <c>fit</c> and <c>assign</c> are told.</summary>
internal sealed class RunFlags
{
    private readonly Option<string> _hide = Flag.Of(
        "--hide",
        "FRACTION",
        "Hide this share of the known cells from the engine, and report how well they are filled.");
    private readonly Option<string> _summary = Flag.Of("--summary", "FILE", "Also write the summary as JSON.");
    private readonly Option<string> _report = Flag.Of(
        "--report", "FILE", "Also write a report as one HTML page that works offline.");
    private readonly Option<string> _events = Flag.Of(
        "--events", "FILE", "Write a row for each episode of outliers and each change of the clusters, as CSV.");

    private readonly Option<string> _rejects = Flag.Of(
        "--rejects", "FILE", "Write the id, line and reason of every rejected row as CSV.");
    private readonly Option<string> _saveModel = Flag.Of(
        "--save-model", "FILE", "Save the last model, for assign and inspect.");
    private readonly Option<string> _revisions = Flag.Of(
        "--revisions", "FILE", "Write a second result for each outlier that a later model places.");
    private readonly Option<string> _model = Flag.Of(
        "--model", "FILE", "The model that answers: one saved by --save-model, or a state folder. Required.");
    private readonly InputFlags _table = new();
    private readonly OutputFlags _output = new();
    private readonly EngineFlags _engine = new();

    /// <summary>Gives the command its flags, the most used first.</summary>
    public RunFlags(ExampleCommand command, bool learns, bool streams)
    {
        command.Arguments.Add(_table.Input);
        command.AddAll(learns ? [] : [_model]);
        command.AddAll([.. _output.All, .. _table.Roles, _hide, _summary, _report, _events, _rejects]);
        command.AddAll(learns ? [_saveModel] : []);
        command.AddAll(streams ? [_revisions, .. _engine.Streams] : []);
        command.AddAll([.. _engine.Answering, .. learns ? _engine.Solving : [], .. _table.Form]);
    }

    public RunSettings Read(ParseResult parse) => new()
    {
        Input = new(parse.GetRequiredValue(_table.Input)),
        Table = _table.Read(parse),
        Engine = _engine.Apply(parse, new GrassFusionOptions()),
        Output = parse.GetValue(_output.Path),
        OutputFormat = _output.FormatOf(parse),
        Hide = parse.Number(_hide, 0, 1) ?? 0,
        Summary = parse.GetValue(_summary),
        Report = parse.GetValue(_report),
        Events = parse.GetValue(_events),
        Rejects = parse.GetValue(_rejects),
        SaveModel = parse.GetValue(_saveModel),
        Revisions = parse.GetValue(_revisions),
        Model = parse.GetValue(_model),
    };
}
