using GrassFusion.Cli.Tests.Support;
using GrassFusion.Testing;

namespace GrassFusion.Cli.Tests.Commands;

public sealed class StateTests : IDisposable
{
    private readonly Tool _tool = new();

    public void Dispose() => _tool.Dispose();

    [Fact]
    public async Task PartsWithStateGiveTheResultsAndRevisionsOfOneReplay()
    {
        const string Flags = "--warm-up 500 --hide 0.05 --uncertainty";
        const int Birth = 1500;
        var source = new SyntheticStream(seed: 3);

        // Long enough for the reservoir to fill and wrap. One row in each thousand is unreadable.
        string[] lines = Csv.Of(
            [.. Enumerable.Range(0, 40_000).Select(row => source.Next(row % (row < Birth ? 2 : 3)))]).Split('\n')[..^1];
        lines = [.. lines.Select((line, number) => number % 1000 == 999 ? "cut short" : line)];
        _tool.Write("whole.csv", lines);
        Csv whole = (await _tool.SucceedAsync($"replay whole.csv {Flags} --revisions revisions.csv")).Table;
        Csv revisions = Csv.Parse(_tool.Read("revisions.csv"));
        int firstOfNewborn =
            Array.IndexOf(
                whole["cluster"], revisions["cluster"].CountBy(cluster => cluster).MaxBy(count => count.Value).Key) + 1;
        Assert.InRange(firstOfNewborn, Birth, Birth + 1500);

        // Right after the warm-up, while the newborn's records wait as outliers, right after its birth, and late.
        int[] cuts = [0, 501, Birth + 10, firstOfNewborn, 37_001, 40_000];
        var (rows, revised) = (new List<string[]>(), new List<string[]>());
        foreach (var (from, to) in cuts.Zip(cuts[1..]))
        {
            _tool.Write("part.csv", [lines[0], .. lines[(from + 1)..(to + 1)]]);
            rows.AddRange(
                (await _tool.SucceedAsync(
                    $"replay part.csv {Flags} --state state --revisions revisions.csv")).Table.Rows);
            revised.AddRange(Csv.Parse(_tool.Read("revisions.csv")).Rows);
        }

        Assert.Equal(whole.Rows.Select(row => string.Join(",", row)), rows.Select(row => string.Join(",", row)));
        Assert.Equal(revisions.Rows, revised);
        string[] statuses = whole["status"];
        Assert.All(revisions["id"], id => Assert.Equal("outlier", statuses[int.Parse(id) - 1]));
    }

    [Fact]
    public async Task ACutDuringTheWarmUpAnswersEveryRecordAndColumnsMayChange()
    {
        double[][] records = new SyntheticStream(seed: 4).Take(300, subspaces: 2);
        Csv first = (await _tool.SucceedAsync("replay - --state state", Csv.Of(records[..200]))).Table;

        Outcome second = await _tool.SucceedAsync(
            "replay - --state state", Csv.Of(records[200..]).Replace("f16", "other"));

        Assert.Equal(Enumerable.Range(1, 300).Select(number => $"{number}"), first["id"].Concat(second.Table["id"]));
        Assert.DoesNotContain("", first["cluster"].Concat(second.Table["cluster"]).Concat(second.Table["f16"]));
        Assert.Matches("note: .*'other'\nnote: .*'f16'", second.Error);
    }

    [Fact]
    public async Task NoOutputOverwritesTheCheckpoint()
    {
        _tool.Write("in.csv", "a,b\n1,2\n2,4\n");
        await _tool.SucceedAsync("replay in.csv --state state");

        (await _tool.RunAsync("assign in.csv --model state --output state/checkpoint"))
            .AssertFailed(2, "would overwrite the model");
        (await _tool.RunAsync("replay in.csv --state state --summary state/checkpoint"))
            .AssertFailed(2, "would overwrite the checkpoint");
    }

    [Fact]
    public async Task ADamagedCheckpointIsNamedAndLeftAsItIs()
    {
        _tool.Write("in.csv", "a,b\n1,2\n2,4\n");
        await _tool.SucceedAsync("replay in.csv --state state");
        byte[] damaged = File.ReadAllBytes(_tool.PathOf("state/checkpoint"));
        damaged[damaged.Length / 2] ^= 1;
        File.WriteAllBytes(_tool.PathOf("state/checkpoint"), damaged);

        (await _tool.RunAsync("replay in.csv --state state")).AssertFailed(2, "damaged");

        Assert.Equal(damaged, File.ReadAllBytes(_tool.PathOf("state/checkpoint")));
    }
}
