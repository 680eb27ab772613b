using System.CommandLine;
using GrassFusion.Cli.Files;
using GrassFusion.Cli.Flags;
using GrassFusion.Cli.Pipeline;
using GrassFusion.Cli.Synthetic;
using GrassFusion.Cli.Terminal;
using GrassFusion.Formats.Tables;

namespace GrassFusion.Cli.Publish;

/// <summary><c>publish</c>, and <c>generate --topic</c>: records from a table or from the generator, to a topic.</summary>
internal static class PublishCommand
{
    /// <summary>The unit of a table that has a time and names none. Otherwise the service would take each key for one.</summary>
    private const string UnitField = "unit", OnlySeries = "series";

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

    /// <summary>A table with a time and no unit is one series, which must not be dealt out among partitions.</summary>
    private static string? UnitOf(TableBatch batch, int row) => batch.Layout.Stamps switch
    {
        { Unit: { } unit } => batch.Table.String(batch.Table.Cells(row)[unit.Source]),
        { Time: not null } => OnlySeries,
        _ => null,
    };

    private static int PublishTable(InputFiles files, TableOptions options, TopicTarget target)
    {
        using var input = InputTable.Open(files, options, new Notes(Messages.Note));
        using var rejections = new RejectionLog(null, input.Name);
        var layout = input.Reader.Layout;
        var carried = layout.Columns.Where(column => column.Kind is not (ColumnKind.Feature or ColumnKind.Id)
            || (column == layout.Stamps.Unit && column != layout.Id)).ToList();
        var namesSeries = layout.Stamps is { Time: not null, Unit: null } && carried.TrueForAll(column => column.Name != UnitField);
        var batch = new TableBatch(layout, uncertainty: false);
        return TopicPublisher.Run(target, layout.Features, publisher =>
        {
            for (var number = 1L; input.Reader.Read(batch); number += batch.Count)
            {
                input.Reader.Parse(batch);
                batch.Records.FirstNumber = number;
                rejections.Answered(batch);
                foreach (var row in Enumerable.Range(0, batch.Count).Where(row => batch.Table.Rows[row].Problem is null))
                {
                    var texts = carried.ConvertAll(column => KeyValuePair.Create(column.Name, batch.Table.String(batch.Table.Cells(row)[column.Source])));
                    texts.AddRange(namesSeries ? [new(UnitField, OnlySeries)] : []);
                    publisher.Send(batch.Id(row), batch.Records.Record(row), texts, batch.Records.Stamps[row].Time, UnitOf(batch, row));
                }
            }
        });
    }
}
