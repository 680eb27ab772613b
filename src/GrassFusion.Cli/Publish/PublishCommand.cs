using System.CommandLine;
using GrassFusion.Cli.Files;
using GrassFusion.Cli.Flags;
using GrassFusion.Cli.Formats.Tables;
using GrassFusion.Cli.Pipeline;
using GrassFusion.Cli.Synthetic;
using GrassFusion.Cli.Terminal;

namespace GrassFusion.Cli.Publish;

/// <summary>
/// <c>publish</c>, and <c>generate --topic</c>: records from a table or from the generator, to a topic.
/// </summary>
internal static class PublishCommand
{
    public static Command Create()
    {
        var command = new ExampleCommand(
            "publish",
            "Send each row of a recording to a Kafka topic, as a record that serve reads.",
            "grassfusion publish stream.csv --kafka localhost:9092 --topic records --rate 1000",
            "grassfusion publish AirQualityUCI.csv --missing -200 --kafka localhost:9092 --topic air");
        var (topic, table) = (new TopicFlags(), new InputFlags());
        command.Arguments.Add(table.Input);
        command.AddAll([.. topic.All, .. table.Roles, .. table.Form]);
        command.SetAction(parse => PublishTable(
            new(parse.GetRequiredValue(table.Input)),
            table.Read(parse),
            topic.Read(parse) ?? throw new UsageException("publish needs --kafka and --topic")));
        return command;
    }

    /// <summary>Each record carries its true label as text, from which the service does not learn.</summary>
    public static int PublishSynthetic(SyntheticOptions options, TopicTarget target)
    {
        var stream = new SyntheticStream(options);
        return TopicPublisher.Run(target, stream.Features, publisher =>
        {
            var (record, truth) = (new double[options.Features], new double[options.Features]);
            for (var number = 1L; number <= options.Records; number++)
            {
                var label = stream.Next(record, truth);
                publisher.Send($"{number}", record, label is null ? [] : [new("label", $"{label}")]);
            }
        });
    }

    private static int PublishTable(InputFiles files, TableOptions options, TopicTarget target)
    {
        using var input = InputTable.Open(files, options, new Notes(Messages.Note));
        using var rejections = new RejectionLog(null, input.Name);
        var layout = input.Reader.Layout;
        var carried = layout.Columns.Where(column => column.Kind is not (ColumnKind.Feature or ColumnKind.Id)
            || (column == layout.Stamps.Unit && column != layout.Id)).ToList();
        var stamps = new PublishedStamps(layout, carried);
        var batch = new TableBatch(layout, uncertainty: false);
        return TopicPublisher.Run(target, layout.Features, publisher =>
        {
            for (var number = 1L; input.Reader.Read(batch); number += batch.Count)
            {
                input.Reader.Parse(batch);
                batch.Records.FirstNumber = number;
                rejections.Answered(batch);
                foreach (var row in Enumerable.Range(0, batch.Count)
                    .Where(row => batch.Table.Rows[row].Problem is null))
                {
                    var texts = carried.ConvertAll(column =>
                        KeyValuePair.Create(column.Name, batch.Table.String(batch.Table.Cells(row)[column.Source])));

                    // The service takes the first time that it finds, and a column may hold only a part of one.
                    texts.InsertRange(0, stamps.FieldsOf(batch, row));
                    var (time, unit) = (batch.Records.Stamps[row].Time, stamps.UnitOf(batch, row));
                    publisher.Send(batch.Id(row), batch.Records.Record(row), texts, time, unit);
                }
            }
        });
    }
}
