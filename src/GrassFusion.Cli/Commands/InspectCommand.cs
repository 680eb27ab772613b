using System.CommandLine;
using System.Text.Json;
using System.Text.Json.Nodes;
using GrassFusion.Cli.Files;
using GrassFusion.Cli.Flags;
using GrassFusion.Cli.Summary;
using GrassFusion.Cli.Terminal;
using GrassFusion.Shared.Text;

namespace GrassFusion.Cli.Commands;

/// <summary>
/// <c>inspect</c>: what a model file or a checkpoint holds. It takes no lock, so it also works beside a running
/// service.
/// </summary>
internal static class InspectCommand
{
    public static Command Create()
    {
        var command = new ExampleCommand(
            "inspect",
            "Show a saved model or state.",
            "grassfusion inspect table.model",
            "grassfusion inspect state --json");
        var file = new Argument<string>("FILE") { Description = "A model file, a state folder or a checkpoint." };
        Option<bool> json = Flag.Switch(
            "--json", "Write JSON, with every feature and each cluster's offset and basis.");
        command.Arguments.Add(file);
        command.Options.Add(json);
        command.SetAction(parse =>
        {
            SavedState saved = SavedModels.Open(parse.GetRequiredValue(file));
            Console.Out.Write(
                parse.GetValue(json) ? ToJson(saved) : string.Concat(Lines(saved).Select(line => line + "\n")));
            return ExitCode.Done;
        });
        return command;
    }

    private static IEnumerable<string> Lines(SavedState saved)
    {
        yield return $"File         {(saved.Records is null ? "model" : "checkpoint")}, format version {saved.Format}";
        if (saved.Records is not null)
        {
            yield return $"Records      {saved.Records:N0}, with {saved.ReservoirRecords:N0} in the reservoir "
                + $"and {saved.QueuedOutliers:N0} in the outlier queue";
        }

        yield return $"Features     {saved.Features.Count:N0}: {UserText.List(saved.Features)}";
        if (saved.Model is { } known)
        {
            string units = saved.Units > 1 ? $"; {saved.Units:N0} units remembered" : "";
            yield return $"Order        {OrderText.Of(known, known.Columns)}{units}";
        }

        yield return saved.Model is { } model
            ? $"Clusters     {model.Clusters.Count} in model version {model.Version}"
            : "Clusters     no model yet";
        if (saved.Model is { Clusters: [_, ..] clusters })
        {
            yield return "  cluster  rank   share   noise";
            foreach (Cluster cluster in clusters)
            {
                yield return $"  {cluster.Id,7}  {cluster.Rank,4}  "
                    + $"{100 * cluster.Share,5:F1}%  {100 * cluster.Pieces[0].NoiseShare,5:F1}%";
            }
        }
    }

    private static string ToJson(SavedState saved)
    {
        var json = new JsonObject
        {
            ["kind"] = saved.Records is null ? "model" : "checkpoint",
            ["records"] = saved.Records,
            ["model_version"] = saved.Model?.Version,
            ["order"] = OrderText.Name(saved.Model),
            ["features"] = new JsonArray([.. saved.Features.Select(name => (JsonNode?)name)]),
            ["clusters"] = new JsonArray([.. (saved.Model?.Clusters ?? []).Select(ToJson)]),
        };
        return json.ToJsonString(new JsonSerializerOptions { WriteIndented = true, NewLine = "\n" }) + "\n";
    }

    private static JsonObject ToJson(Cluster cluster)
    {
        static JsonNode? Number(double value) => double.IsFinite(value) ? value : null;
        static JsonArray Numbers(IEnumerable<double> values) => new([.. values.Select(Number)]);
        double[,] basis = cluster.GetBasis();
        JsonArray Direction(int direction) =>
            Numbers(Enumerable.Range(0, basis.GetLength(0)).Select(feature => basis[feature, direction]));
        return new JsonObject
        {
            ["id"] = cluster.Id,
            ["rank"] = cluster.Rank,
            ["share"] = Number(cluster.Share),
            ["offset"] = Numbers(cluster.Offset),
            ["basis"] = new JsonArray([.. Enumerable.Range(0, cluster.Rank).Select(Direction)]),
        };
    }
}
