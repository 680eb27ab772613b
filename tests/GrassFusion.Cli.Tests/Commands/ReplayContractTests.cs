using GrassFusion.Cli.Tests.Support;
using GrassFusion.Testing;

namespace GrassFusion.Cli.Tests.Commands;

public sealed class ReplayContractTests : FeedContract
{
    protected override async Task<IReadOnlyList<ContractResult>> RunAsync(
        IReadOnlyList<string> features, IReadOnlyList<ContractRecord> records)
    {
        using var tool = new Tool();
        string Line(ContractRecord record) =>
            $"{record.Id},{(record.Values is null ? "cut short" : string.Join(",", record.Values.Select(Csv.Cell)))}";
        tool.Write("in.csv", [$"id,{string.Join(",", features)}", .. records.Select(Line)]);

        Outcome outcome = await tool.SucceedAsync($"replay in.csv --warm-up {WarmUpRecords} --revisions revisions.csv");

        return [.. Results(outcome.Table, revision: 0), .. Results(Csv.Parse(tool.Read("revisions.csv")), revision: 1)];
    }

    private static IEnumerable<ContractResult> Results(Csv table, int revision) =>
        table.Rows.Zip(table.Records(), (row, values) =>
    {
        double? Field(string name) =>
            Csv.Number(row[Array.IndexOf(table.Names, name)]) is var value && double.IsNaN(value) ? null : value;
        return new ContractResult(
            row[0], Enum.Parse<RecordStatus>(row[2], ignoreCase: true), (int?)Field("cluster"), Field("confidence"),
            Field("outlier_score"), (long?)Field("model_version"), values, revision);
    });
}
