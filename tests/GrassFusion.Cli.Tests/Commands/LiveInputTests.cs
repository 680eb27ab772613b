using System.Diagnostics;
using GrassFusion.Cli.Tests.Support;
using GrassFusion.Testing;

namespace GrassFusion.Cli.Tests.Commands;

public sealed class LiveInputTests
{
    [LinuxFact]
    public async Task ALoneJsonRecordIsAnsweredAndALaterOneMayBringOtherFeatures()
    {
        using var tool = new Tool();
        await tool.SucceedAsync("fit - --save-model m", Csv.Of(new SyntheticStream(1).Take(60, subspaces: 1)));
        using Process assign = tool.Start("assign - --model m --output-format jsonl");
        try
        {
            foreach (string member in (string[])["\"f1\":1.25", "\"f2\":-7.5"])
            {
                await assign.StandardInput.WriteAsync($"{{{member}}}\n");
                Assert.Contains(member, await assign.StandardOutput.ReadLineAsync().WaitAsync(Tool.Patience));
            }
        }
        finally
        {
            assign.Kill();
        }
    }

    [LinuxFact]
    public async Task EachRowOfASlowPipeIsAnsweredAtOnceAndASignalKeepsTheState()
    {
        using var tool = new Tool();
        string[] lines = Csv.Of(new SyntheticStream(1).Take(110, subspaces: 2)).Split('\n')[..^1];
        using Process replay = tool.Start("replay - --warm-up 100 --state state");
        try
        {
            async Task<string> NextAsync() => await replay.StandardOutput.ReadLineAsync().WaitAsync(Tool.Patience);
            await replay.StandardInput.WriteAsync(string.Concat(lines[..101].Select(line => line + "\n")));
            for (int line = 0; line <= 100; line++)
            {
                await NextAsync();
            }

            for (int record = 101; record <= 110; record++)
            {
                await replay.StandardInput.WriteAsync(lines[record] + "\n");
                Assert.StartsWith($"{record},", await NextAsync());
            }

            (await tool.RunAsync("replay - --state state")).AssertFailed(1, "in use");
            await tool.ShellAsync($"kill -TERM {replay.Id}");
            Assert.Contains("interrupted", await replay.StandardError.ReadToEndAsync().WaitAsync(Tool.Patience));
            Assert.Matches("Records +110,", (await tool.SucceedAsync("inspect state")).Output);
        }
        finally
        {
            replay.Kill();
        }
    }
}
