using System.Diagnostics;
using System.Text.RegularExpressions;
using GrassFusion.Cli.Tests.Support;

namespace GrassFusion.Cli.Tests.Report;

/// <summary>A process of <c>serve</c> on a free loopback port.</summary>
internal sealed class Service(Process process) : IDisposable
{
    public HttpClient Client { get; } = new(new SocketsHttpHandler { UseProxy = false }) { Timeout = Tool.Patience };

    public static async Task<Service> StartAsync(Tool tool, string arguments)
    {
        Process process = tool.Start($"{arguments} --urls http://127.0.0.1:0");
        var service = new Service(process);
        try
        {
            service.Client.BaseAddress = await ReadAddressAsync(process.StandardError).WaitAsync(Tool.Patience);
            _ = process.StandardError.ReadToEndAsync();
            return service;
        }
        catch
        {
            service.Dispose();
            throw;
        }
    }

    public async Task<string> PostAsync(string records) =>
        await (await Client.PostAsync("/records", new StringContent(records)))
            .EnsureSuccessStatusCode().Content.ReadAsStringAsync();

    public void Dispose()
    {
        process.Kill();
        process.WaitForExit();
        process.Dispose();
        Client.Dispose();
    }

    private static async Task<Uri> ReadAddressAsync(StreamReader errors)
    {
        string log = "";
        while (await errors.ReadLineAsync() is { } line)
        {
            log += line + "\n";
            if (Regex.Match(line, @"Listening on (\S+)") is { Success: true } match)
            {
                return new Uri(match.Groups[1].Value);
            }
        }

        throw new InvalidOperationException($"The service ended:\n{log}");
    }
}
