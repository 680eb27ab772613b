using System.CommandLine;
using System.Diagnostics;
using GrassFusion.Cli.Files;
using GrassFusion.Cli.Flags;
using GrassFusion.Cli.Formats.Results;
using GrassFusion.Cli.Formats.Tables;
using GrassFusion.Cli.Publish;
using GrassFusion.Cli.Synthetic;
using GrassFusion.Cli.Terminal;

namespace GrassFusion.Cli.Commands;

/// <summary><c>generate</c>: a synthetic stream as a table, with an id and a true label for each record.</summary>
internal static class GenerateCommand
{
    public static Command Create()
    {
        var command = new ExampleCommand(
            "generate",
            "Write a synthetic stream with its truth.",
            "grassfusion generate --output stream.csv",
            "grassfusion generate --features 100 --clusters 5 --rank 5 --output stream.csv --truth truth.csv",
            "grassfusion generate --birth 5000 --junk 0.01 "
                + "| grassfusion replay - --label-column label --output results.csv",
            "grassfusion generate --records 1e6 --kafka localhost:9092 --topic records --rate 1000");
        var (output, stream, topic) = (new OutputFlags(), new SyntheticFlags(), new TopicFlags());
        Option<string> truth = Flag.Of("--truth", "FILE", "Also write the records without their gaps.");
        command.AddAll([.. output.All, truth, .. stream.All, .. topic.All]);
        command.SetAction(parse =>
        {
            var (path, truthPath) = (parse.GetValue(output.Path), parse.GetValue(truth));
            if (topic.Read(parse) is not { } target)
            {
                return Write(stream.Read(parse), path, output.FormatOf(parse), truthPath);
            }

            return path is null && truthPath is null
                ? PublishCommand.PublishSynthetic(stream.Read(parse), target)
                : throw new UsageException(
                    "--topic excludes --output and --truth; the same seed gives the same records in another run");
        });
        return command;
    }

    private static int Write(SyntheticOptions options, string? path, TableFormat? format, string? truthPath)
    {
        Paths.CheckDistinct([], [("--output", path ?? Paths.Standard), ("--truth", truthPath)]);
        var stream = new SyntheticStream(options);
        TableLayout layout = SyntheticTable.LayoutOf(stream.Features);
        using var interruption = new Interruption(endsInputFirst: false);
        using var output = new OutputTable(
            path, format, layout, ResultShape.Records, uncertainty: false)
        { IsMain = true };
        using OutputTable? truthOutput = truthPath is null
            ? null
            : new(truthPath, format: null, layout, ResultShape.Records, uncertainty: false);

        var (started, drawn) = (Stopwatch.GetTimestamp(), 0L);
        if (path is not (null or Paths.Standard))
        {
            Messages.StartProgress(() => ProgressText.Of(
                drawn, (double)drawn / options.Records, Stopwatch.GetElapsedTime(started), "generating"));
        }

        var records = new SyntheticTable(layout, output.Writer);
        SyntheticTable? truths = truthOutput is null ? null : new(layout, truthOutput.Writer);
        var (record, truth) = (new double[options.Features], new double[options.Features]);
        for (; drawn < options.Records; drawn++)
        {
            interruption.Abort.ThrowIfCancellationRequested();
            int? label = stream.Next(record, truth);
            records.Add(label, record);
            truths?.Add(label, truth);
        }

        records.Flush();
        truths?.Flush();
        output.Commit();
        truthOutput?.Commit();
        Messages.EndProgress();
        return ExitCode.Done;
    }
}
