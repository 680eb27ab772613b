using GrassFusion.Inspection;
using GrassFusion.Shared.Text;

namespace GrassFusion.Cli.Summary;

/// <summary>What was found about time and units, in words.</summary>
internal static class OrderText
{
    public static string Name(SubspaceModel? model) => model is { IsOrdered: true } ? "time" : "none";

    public static string Of(SubspaceModel? model, StampColumns columns)
    {
        if (model is not { IsOrdered: true })
        {
            return "none: each record is judged alone";
        }

        var time = new ModelInspector(model);
        string clock = columns.Time is null ? "by row" : $"by {UserText.Quote(columns.Time)}";
        string step = columns.Time is null || double.IsNaN(time.Step) ? "" : $", usually {Duration(time.Step)} apart";
        string rhythm = (time.UsesTimeOfDay, time.UsesDayOfWeek) switch
        {
            (true, true) => ", with the time of day and of week",
            (true, false) => ", with the time of day",
            (false, true) => ", with the day of the week",
            _ => "",
        };
        string units = columns.Unit is null ? "" : $"; one series for each {UserText.Quote(columns.Unit)}";
        return $"time: {clock}{step}{rhythm}{units}";
    }

    private static string Duration(double seconds) => seconds switch
    {
        >= 86_400 => $"{seconds / 86_400:G3} d",
        >= 3600 => $"{seconds / 3600:G3} h",
        >= 60 => $"{seconds / 60:G3} min",
        _ => $"{seconds:G3} s",
    };
}
