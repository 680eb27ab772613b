using GrassFusion.Cli.Formats.Opening;
using GrassFusion.Cli.Formats.Results;
using GrassFusion.Cli.Formats.Tables;
using GrassFusion.Cli.Summary;

namespace GrassFusion.Cli.Pipeline;

/// <summary>
/// Most of a short run is the runtime loading each type and method at its first use. While the main thread reads the
/// flags and the model,
/// another core takes two rows from text to text in memory, so that the real table finds that code loaded. No run
/// depends on it.
/// </summary>
internal static class Rehearsal
{
    public static void Start()
    {
        if (Environment.ProcessorCount > 1)
        {
            new Thread(() => Run(Stream.Null)) { IsBackground = true }.Start();
        }
    }

    /// <returns>The summary.</returns>
    public static string Run(Stream output)
    {
        var notes = new Notes();
        var options = new TableOptions { IgnoredColumns = ["c"], ModelFeatures = ["a", "b"] };
        using var reader = TableReader.Open(
            new MemoryStream("id,a,b,c\n1,0.25,,1\n2,-1.5,2,1\n"u8.ToArray()), options, notes);
        using var writer = ResultWriters.Create(
            TableFormat.Csv, output, reader.Layout, ResultShape.Results, uncertainty: false);
        var summary = new SummaryBuilder(reader.Layout, hides: false, notes);
        foreach (TableBatch batch in new ParallelParser(
            reader, new BatchPool(reader.Layout, uncertainty: false, threads: 1), isParallel: false).Batches(default))
        {
            batch.Records.LeaveUnanswered(0, batch.Count);
            summary.Answered(batch);
            writer.Format(batch);
            writer.Write(batch);
        }

        return SummaryText.Of(summary.Build(reader.Infinities, TimeSpan.FromSeconds(1)));
    }
}
