using System.Diagnostics;
using System.Text.Json;
using GrassFusion.Cli.Terminal;

namespace GrassFusion.Cli.Tests.Support;

/// <summary>What a run of the tool left.</summary>
public sealed record Outcome(int ExitCode, string Output, string Error)
{
    public Csv Table => Csv.Parse(Output);

    /// <summary>Asserts the exit code, and that standard error is one line with these words.</summary>
    public void AssertFailed(int exitCode, string words)
    {
        Assert.Matches(@"\Agrassfusion: [^\n]+\n\z", Error);
        Assert.Contains(words, Error);
        Assert.Equal(exitCode, ExitCode);
    }
}

/// <summary>Runs the real tool as a process, in a folder of its own that goes with it.</summary>
public sealed class Tool : IDisposable
{
    /// <summary>Only a hang takes this long.</summary>
    public static readonly TimeSpan Patience = TimeSpan.FromMinutes(5);

    private static readonly string Assembly = Path.Combine(AppContext.BaseDirectory, "grassfusion.dll");

    public static string Sample { get; } = Path.Combine(AppContext.BaseDirectory, "sensors.csv");

    public string Folder { get; } = Directory.CreateTempSubdirectory("grassfusion-test-").FullName;

    public Dictionary<string, string> Environment { get; } = [];

    /// <summary>The names of the files in the folder.</summary>
    public string[] Files => [.. Directory.GetFileSystemEntries(Folder).Select(Path.GetFileName).Order()];

    /// <summary>A tool whose folder has the sample where the manual's commands expect it.</summary>
    public static Tool WithSample()
    {
        var tool = new Tool();
        File.Copy(Sample, Path.Combine(Directory.CreateDirectory(tool.PathOf("samples/data")).FullName, "sensors.csv"));
        return tool;
    }

    public string PathOf(string name) => Path.Combine(Folder, name);

    public string Read(string name) => File.ReadAllText(PathOf(name));

    public JsonElement ReadJson(string name) => JsonDocument.Parse(Read(name)).RootElement;

    public void Write(string name, string text) => File.WriteAllText(PathOf(name), text);

    public void Write(string name, IEnumerable<string> lines) =>
        Write(name, string.Concat(lines.Select(line => line + "\n")));

    /// <summary>Starts the tool with arguments that spaces part, and all three streams redirected.</summary>
    public Process Start(string arguments) =>
        Start("dotnet", [Assembly, .. arguments.Split(' ', StringSplitOptions.RemoveEmptyEntries)]);

    public Task<Outcome> RunAsync(string arguments, string input = "") => FinishAsync(Start(arguments), input);

    /// <summary>Runs a shell command in which <c>grassfusion</c> is the tool.</summary>
    public Task<Outcome> ShellAsync(string command) =>
        FinishAsync(Start("bash", ["-c", $"grassfusion() {{ dotnet \"$0\" \"$@\"; }}; {command}", Assembly]), "");

    public async Task<Outcome> SucceedAsync(string arguments, string input = "")
    {
        Outcome outcome = await RunAsync(arguments, input);
        Assert.True(outcome.ExitCode == 0, outcome.Error);
        return outcome;
    }

    /// <summary>Runs a page's commands in a shell, one after the other.</summary>
    public async Task<Outcome> SucceedInShellAsync(string[] commands)
    {
        Outcome outcome = await ShellAsync(string.Join(" && ", commands));
        Assert.True(outcome.ExitCode == 0, outcome.Error);
        return outcome;
    }

    public void Dispose() => Directory.Delete(Folder, recursive: true);

    private static async Task<Outcome> FinishAsync(Process process, string input)
    {
        using (process)
        {
            try
            {
                var (output, error) = (process.StandardOutput.ReadToEndAsync(), process.StandardError.ReadToEndAsync());
                await process.StandardInput.WriteAsync(input).WaitAsync(Patience);
                process.StandardInput.Close();
                await process.WaitForExitAsync().WaitAsync(Patience);
                return new Outcome(process.ExitCode, await output, await error);
            }
            finally
            {
                process.Kill(entireProcessTree: true);
            }
        }
    }

    private Process Start(string program, string[] arguments)
    {
        var start = new ProcessStartInfo(program, arguments)
        {
            WorkingDirectory = Folder,
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        start.Environment.Remove("GRASSFUSION_TRACE");

        // A killed process would leave its debugger's pipes behind.
        start.Environment["DOTNET_EnableDiagnostics"] = "0";
        foreach (var (name, value) in Environment)
        {
            start.Environment[name] = value;
        }

        return Process.Start(start);
    }
}
