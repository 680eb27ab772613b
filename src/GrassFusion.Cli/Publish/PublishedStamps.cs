using System.Globalization;
using GrassFusion.Cli.Formats.Tables;
using GrassFusion.Shared.Times;

namespace GrassFusion.Cli.Publish;

/// <summary>Gives a table's times and units to a service, which knows a field only by its name.</summary>
/// <param name="layout">The table's columns.</param>
/// <param name="carried">Those that each record carries as they are.</param>
internal sealed class PublishedStamps(TableLayout layout, IReadOnlyList<Column> carried)
{
    private const string TimeField = "time", UnitField = "unit";

    /// <summary>The unit of a table that has a time and names none. Otherwise each key would be one.</summary>
    private const string OnlySeries = "series";

    private readonly bool _addsTime = layout.Stamps.Time is { } time
        && (time.Parts.Length > 1 || !StampNames.IsTime(time.Names))
        && carried.All(column => column.Name != TimeField);

    private readonly bool _addsUnit = layout.Stamps is not { Time: null, Unit: null }
        && !carried.Any(column => column.Name == UnitField
            || (column == layout.Stamps.Unit && StampNames.IsUnit(column.Name)));

    /// <summary>Null where rows are independent, and can be dealt out among partitions.</summary>
    public string? UnitOf(TableBatch batch, int row) => layout.Stamps switch
    {
        { Unit: { } unit } => batch.Table.String(batch.Table.Cells(row)[unit.Source]),
        { Time: not null } => OnlySeries,
        _ => null,
    };

    /// <summary>The fields that repeat a time or a unit whose own column the service would not know.</summary>
    public IEnumerable<KeyValuePair<string, string>> FieldsOf(TableBatch batch, int row)
    {
        if (_addsTime && batch.Records.Stamps[row].Time is var seconds && double.IsFinite(seconds))
        {
            yield return new(TimeField, seconds.ToString(CultureInfo.InvariantCulture));
        }

        if (_addsUnit)
        {
            yield return new(UnitField, UnitOf(batch, row)!);
        }
    }
}
