using System.Collections.Concurrent;
using GrassFusion.Cli.Tests.Support;
using Microsoft.Playwright;

namespace GrassFusion.Cli.Tests.Report;

/// <summary>A test in Chromium. It is skipped where there is none, but not in CI.</summary>
public sealed class BrowserFactAttribute : FactAttribute
{
    public BrowserFactAttribute() =>
        Skip = Browser.Executable is null && Environment.GetEnvironmentVariable("CI") != "true"
            ? "Chromium is neither on PATH nor named by GRASSFUSION_TEST_CHROMIUM."
            : null;
}

/// <summary>An open page, with all that it complained of and asked for.</summary>
public sealed record Tab(IPage Page, ConcurrentQueue<string> Complaints, ConcurrentQueue<string> Requests)
    : IAsyncDisposable
{
    public async ValueTask DisposeAsync() => await Page.CloseAsync();
}

/// <summary>One headless Chromium, started when a test first needs it.</summary>
public sealed class Browser : IAsyncLifetime
{
    private IPlaywright _playwright;
    private IBrowser _browser;

    public static string? Executable { get; } = Environment.GetEnvironmentVariable("GRASSFUSION_TEST_CHROMIUM")
        ?? Environment.GetEnvironmentVariable("PATH").Split(Path.PathSeparator)
            .SelectMany(folder => new[] { "chromium", "google-chrome" }.Select(name => Path.Combine(folder, name)))
            .FirstOrDefault(File.Exists);

    public async Task<Tab> OpenAsync(Uri address, BrowserNewPageOptions? options = null)
    {
        Assert.True(Executable is not null, "CI needs Chromium.");
        float patience = (float)Tool.Patience.TotalMilliseconds;
        _playwright ??= await Playwright.CreateAsync();
        _browser ??= await _playwright.Chromium.LaunchAsync(
            new() { ExecutablePath = Executable, Args = ["--disable-gpu", "--disable-quic"], Timeout = patience });

        var tab = new Tab(await _browser.NewPageAsync(options), [], []);
        tab.Page.SetDefaultTimeout(patience);
        tab.Page.Console += (_, message) => tab.Complaints.Enqueue(message.Text);
        tab.Page.PageError += (_, error) => tab.Complaints.Enqueue(error);
        tab.Page.Request += (_, request) => tab.Requests.Enqueue(request.Url);
        await tab.Page.GotoAsync(address.AbsoluteUri);
        return tab;
    }

    public Task InitializeAsync() => Task.CompletedTask;

    public async Task DisposeAsync()
    {
        await (_browser?.CloseAsync() ?? Task.CompletedTask);
        _playwright?.Dispose();
    }
}
