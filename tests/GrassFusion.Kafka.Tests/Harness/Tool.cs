using System.Collections.Concurrent;
using System.Diagnostics;
using System.Globalization;
using System.Text.RegularExpressions;

namespace GrassFusion.Kafka.Tests.Harness;

/// <summary>A real process of the tool, in a folder of its own.</summary>
internal sealed class Tool : IDisposable
{
    private static readonly HttpClient Client =
        new(new SocketsHttpHandler { UseProxy = false }) { Timeout = Wait.Limit };

    private readonly Process _process;
    private readonly ConcurrentQueue<string> _log = new();
    private readonly DirectoryInfo _folder = Directory.CreateTempSubdirectory("grassfusion-serve-");
    private string? _address;

    /// <param name="arguments">The command line.</param>
    /// <param name="settings">Environment variables, as NAME=VALUE.</param>
    /// <param name="appSettings">The text of an appsettings.json.</param>
    public Tool(IEnumerable<string> arguments, IEnumerable<string>? settings = null, string? appSettings = null)
    {
        if (appSettings is not null)
        {
            File.WriteAllText(Path.Combine(_folder.FullName, "appsettings.json"), appSettings);
        }

        var start = new ProcessStartInfo(
            "dotnet", [Path.Combine(AppContext.BaseDirectory, "grassfusion.dll"), .. arguments])
        {
            WorkingDirectory = _folder.FullName,
            RedirectStandardError = true,
            RedirectStandardOutput = true,
        };

        // A killed process would leave its diagnostics socket behind.
        start.Environment["DOTNET_EnableDiagnostics"] = "0";
        foreach (var setting in (settings ?? []).Select(setting => setting.Split('=', 2)))
        {
            start.Environment[setting[0]] = setting[1];
        }

        _process = Process.Start(start)!;
        _process.ErrorDataReceived += (_, line) => _log.Enqueue(line.Data);
        _process.OutputDataReceived += (_, line) => _log.Enqueue(line.Data);
        _process.BeginErrorReadLine();
        _process.BeginOutputReadLine();
    }

    public string Log => string.Join('\n', _log.Where(line => line is not null));

    public bool HasExited => _process.HasExited;

    /// <summary>Starts <c>serve</c> on a free loopback port.</summary>
    public static Tool Serve(
        IEnumerable<string> arguments, IEnumerable<string>? settings = null, string? appSettings = null) =>
        new(["serve", "--urls", "http://127.0.0.1:0", .. arguments], settings, appSettings);

    public async Task<Match> LogsAsync(string pattern)
    {
        await Wait.UntilAsync(
            () => Task.FromResult(Regex.IsMatch(Log, pattern) || HasExited), () => $"'{pattern}' in:\n{Log}");
        if (HasExited)
        {
            await ExitCodeAsync();
        }

        var match = Regex.Match(Log, pattern);
        Assert.True(match.Success, $"The process ended without '{pattern}':\n{Log}");
        return match;
    }

    public async Task<HttpResponseMessage> SendAsync(
        HttpMethod method, string path, HttpContent? body = null, params (string Name, string Value)[] headers)
    {
        _address ??= (await LogsAsync(@"Listening on (http://127\.0\.0\.1:\d+)")).Groups[1].Value;
        using var request = new HttpRequestMessage(method, _address + path) { Content = body };
        Array.ForEach(headers, header => request.Headers.Add(header.Name, header.Value));
        return await Client.SendAsync(request);
    }

    public Task<HttpResponseMessage> GetAsync(string path, params (string, string)[] headers) =>
        SendAsync(HttpMethod.Get, path, null, headers);

    public Task<HttpResponseMessage> PostAsync(string body, params (string, string)[] headers) =>
        SendAsync(HttpMethod.Post, "/records", new StringContent(body), headers);

    /// <summary>The sum of the Prometheus series of this name that have this text among their labels.</summary>
    public async Task<double> MetricAsync(string name, string label = "") =>
        Regex.Matches(
            await (await GetAsync("/metrics")).Content.ReadAsStringAsync(),
            $@"^grassfusion_{name}(\{{.*\}})? (\S+)",
            RegexOptions.Multiline)
            .Where(series => series.Groups[1].Value.Contains(label))
            .Sum(series => double.Parse(series.Groups[2].Value, CultureInfo.InvariantCulture));

    public Task ReachesAsync(string metric, Func<double, bool> condition, string label = "") =>
        Wait.UntilAsync(
            async () => condition(await MetricAsync(metric, label)), () => $"the metric {metric} {label} of:\n{Log}");

    public async Task SignalAsync(string signal)
    {
        using var kill = Process.Start("sh", ["-c", $"kill -{signal} {_process.Id}"]);
        await kill.WaitForExitAsync();
        Assert.Equal(0, kill.ExitCode);
    }

    public async Task StopAsync()
    {
        await SignalAsync("TERM");
        await ExitsWithAsync(0);
    }

    public async Task ExitsWithAsync(int code) =>
        Assert.True(await ExitCodeAsync() == code, $"The exit code is {_process.ExitCode}, not {code}:\n{Log}");

    /// <summary>kill -9.</summary>
    public void Kill()
    {
        _process.Kill();
        _process.WaitForExit();
    }

    public void Dispose()
    {
        Kill();
        _process.Dispose();
        _folder.Delete(recursive: true);
    }

    private async Task<int> ExitCodeAsync()
    {
        await Wait.UntilAsync(() => Task.FromResult(HasExited), () => $"the end of:\n{Log}");
        await _process.WaitForExitAsync();
        return _process.ExitCode;
    }
}
