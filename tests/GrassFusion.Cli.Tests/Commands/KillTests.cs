using System.Diagnostics;
using GrassFusion.Cli.Tests.Support;
using GrassFusion.Streaming.State;
using GrassFusion.Testing;

namespace GrassFusion.Cli.Tests.Commands;

public sealed class KillTests
{
    private const int Kills = 50;
    private const int Records = 40;

    [Fact]
    public async Task KilledAtAnyMomentTheToolRestartsFromAWholeCheckpoint()
    {
        using var tool = new Tool();
        var (source, random) = (new SyntheticStream(seed: 5), new Random(5));
        await tool.SucceedAsync("replay - --state state --warm-up 200", Csv.Of(source.Take(8000, subspaces: 2)));
        tool.Write("next.csv", Csv.Of(source.Take(Records, subspaces: 2)));
        long Saved() => Checkpoint.Load(StateFolder.FindCheckpoint(tool.PathOf("state"))).Records;

        var clock = Stopwatch.StartNew();
        await tool.SucceedAsync("replay next.csv --state state --output out.csv");
        var (wholeRun, killed) = (clock.Elapsed, 0);
        for (int attempt = 0; killed < Kills; attempt++)
        {
            Assert.InRange(attempt, 0, 20 * Kills);
            long before = Saved();
            File.Delete(tool.PathOf("out.csv"));
            using Process run = tool.Start("replay next.csv --state state --output out.csv");

            // Saving takes a few milliseconds of a run, and follows the results at once, so every second kill is aimed
            // at it.
            bool aims = attempt % 2 == 0;
            SpinWait.SpinUntil(() => !aims || File.Exists(tool.PathOf("out.csv")) || run.HasExited, Tool.Patience);
            run.WaitForExit(random.NextDouble() * (aims ? wholeRun / 15 : wholeRun));
            run.Kill();
            await run.WaitForExitAsync();

            Assert.DoesNotContain("grassfusion:", await run.StandardError.ReadToEndAsync());
            killed += run.ExitCode == 0 ? 0 : 1;
            Assert.Contains(Saved() - before, (long[])[0, Records]);
            Assert.True(
                Saved() == before || Csv.Parse(tool.Read("out.csv")).Rows.Length == Records,
                "The checkpoint counts records that have no results.");
        }

        long last = Saved();
        Assert.Equal($"{last + 1}", (await tool.SucceedAsync("replay next.csv --state state")).Table["id"][0]);
    }
}
