using GrassFusion.Cli.Tests.Support;

namespace GrassFusion.Cli.Tests.Commands;

public sealed class ErrorTests : IDisposable
{
    private const string Input = "a,b\n1,2\n2,4.5\n3,\n";

    private readonly Tool _tool = new();

    public ErrorTests()
    {
        _tool.Write("in.csv", Input);
        _tool.Write("out.csv", "earlier results");
    }

    public void Dispose() => _tool.Dispose();

    [Theory]
    [InlineData("replay absent.csv", "cannot read absent.csv: there is no such file")]
    [InlineData("fit . --output out.csv", "would overwrite the input")]
    [InlineData("fit *.tsv", "cannot read *.tsv: no file matches")]
    [InlineData("fit in.csv -", "standard input cannot be one of several inputs")]
    [InlineData("replay - --output out.csv", "standard input: the table is empty")]
    [InlineData("replay", "replay needs its INPUT")]
    [InlineData("repaly in.csv", "unknown command 'repaly' (did you mean replay?)")]
    [InlineData("fit --clustrs 2 in.csv", "unknown flag '--clustrs' (did you mean --clusters?)")]
    [InlineData("fit in.csv --state s", "unknown flag '--state'")]
    [InlineData("fit in.csv more.csv", "cannot read more.csv: there is no such file")]
    [InlineData("inspect in.csv more.csv", "inspect does not expect 'more.csv'")]
    [InlineData("fit in.csv --output", "--output")]
    [InlineData("fit in.csv --clusters 0", "--clusters must be from 1 to 256, but is 0")]
    [InlineData("fit in.csv --label-column c --output out.csv", "in.csv: --label-column: there is no column 'c'")]
    [InlineData("fit in.csv --output ./in.csv", "would overwrite the input")]
    [InlineData("fit in.csv --output out.csv --summary out.csv", "would overwrite the file of --output")]
    [InlineData("fit in.csv --output out.csv --summary absent/s.json", "its folder does not exist")]
    [InlineData("fit in.csv --output out.xlsx", "the formats are")]
    [InlineData("fit in.csv --save-model out.csv", "will not be overwritten")]
    [InlineData("assign in.csv", "assign needs --model")]
    [InlineData("assign in.csv --model out.csv", "out.csv")]
    [InlineData("inspect .", "holds no checkpoint")]
    [InlineData("generate --clusters 3 --rank 1,2", "--rank has 2 values for 3 clusters")]
    public async Task BadUsageGetsOneLineAndExitCodeTwoAndChangesNoFile(string arguments, string words)
    {
        (await _tool.RunAsync(arguments)).AssertFailed(2, words);

        AssertUntouched();
    }

    [LinuxFact]
    public async Task TheInputIsNotOverwrittenThroughALinkOrTheShell()
    {
        (await _tool.ShellAsync(
            "ln -s . here; grassfusion fit in.csv --output here/in.csv; code=$?; rm here; exit $code"))
                .AssertFailed(2, "would overwrite the input");
        (await _tool.ShellAsync("grassfusion fit - --output in.csv < in.csv"))
            .AssertFailed(2, "would overwrite the input");
        (await _tool.ShellAsync("grassfusion fit in.csv >> in.csv")).AssertFailed(2, "would overwrite the input");

        AssertUntouched();
    }

    [LinuxFact]
    public async Task AGzipFileThatWasCutShortIsRefused()
    {
        Outcome outcome = await _tool.ShellAsync(
            "grassfusion generate --records 20000 | gzip -1 2> /dev/null | head -c 1000000 "
            + "| grassfusion fit - --ignore-column label --output out.csv");

        outcome.AssertFailed(2, "gzip data is damaged or cut short");
        AssertUntouched();
    }

    [LinuxFact]
    public async Task AFullDiskEndsWithOneLine()
    {
        (await _tool.ShellAsync("grassfusion fit in.csv > /dev/full"))
            .AssertFailed(1, "cannot write standard output: No space left on device");

        // A limit on file size fails a later write to a real file. It would also fail the runtime's own mapped file for
        // code.
        _tool.Environment["DOTNET_EnableWriteXorExecute"] = "0";
        (await _tool.ShellAsync("trap '' XFSZ; ulimit -f 500; grassfusion generate --output out.csv"))
            .AssertFailed(1, "cannot write out.csv");
        AssertUntouched();
    }

    [LinuxFact]
    public async Task AClosedPipeEndsAnEndlessRunQuietly()
    {
        Outcome outcome = await _tool.ShellAsync(
            "set -o pipefail; grassfusion generate --records 1e12 --features 6 --clusters 1 --rank 1 "
            + "| grassfusion replay - --label-column label --warm-up 100 | head -n 30000 | wc -l");

        Assert.Equal(new Outcome(0, "30000\n", ""), outcome);
    }

    [LinuxFact]
    public async Task AReaderThatLeavesASideOutputCostsNoResults()
    {
        _tool.Write("in.csv", ["a,b", .. Enumerable.Repeat("1.5,2", 1000), .. Enumerable.Repeat("1.5,oops", 9000)]);

        Outcome outcome = await _tool.ShellAsync(
            "set -o pipefail; grassfusion fit in.csv --output out.csv --rejects - | head -n 1");

        Assert.Equal((0, "id,line,reason\n"), (outcome.ExitCode, outcome.Output));
        Assert.Equal(10_000, Csv.Parse(_tool.Read("out.csv")).Rows.Length);
    }

    [LinuxFact]
    public async Task NoFileReplacesTheOneThatTheShellGaveTheResults() =>
        (await _tool.ShellAsync("grassfusion fit in.csv --summary out.csv > out.csv"))
            .AssertFailed(2, "would overwrite standard output");

    [LinuxFact]
    public async Task ANamedPipeIsWrittenAndStaysOne()
    {
        Outcome outcome = await _tool.ShellAsync(
            "mkfifo pipe; grassfusion fit in.csv --output pipe 2> /dev/null & wc -l < pipe; wait; test -p pipe");

        Assert.Equal(new Outcome(0, "4\n", ""), outcome);
    }

    private void AssertUntouched()
    {
        Assert.Equal(["in.csv", "out.csv"], _tool.Files);
        Assert.Equal((Input, "earlier results"), (_tool.Read("in.csv"), _tool.Read("out.csv")));
    }
}
