using System.Diagnostics;
using System.Text.Json;
using GrassFusion.Kafka.Tests.Harness;

namespace GrassFusion.Kafka.Tests;

/// <summary>A client that we did not write, on both ends.</summary>
public class KcatTests
{
    [KcatFact]
    public async Task KcatProducesJsonRecordsAndReadsCorrectResults()
    {
        using var kafka = new Deployment();
        var features = kafka.Stream.Features;
        var truths = Enumerable.Range(0, 600)
            .ToDictionary(number => $"{number % 2}-{number}", number => kafka.Stream.Whole(number % 2));
        var records = truths.ToDictionary(truth => truth.Key, truth => kafka.Stream.WithGaps(truth.Value));
        var lines = records.Select((record, turn) => $"{record.Key}|" + (turn % 4 < 2
            ? Json.Flat(record.Key, features, record.Value)
            : Json.Named(record.Key, features, record.Value)));
        kafka.Serve();

        await KcatAsync(lines, "-P", "-b", kafka.Brokers, "-t", kafka.Input, "-K", "|", "-H", "site=north");
        var output = await KcatAsync(
            [], "-C", "-b", kafka.Brokers, "-t", kafka.Output, "-o", "beginning", "-c", "600", "-q", "-f",
            @"%k|%h|%s\n");

        var results = output.Split('\n', StringSplitOptions.RemoveEmptyEntries).Select(line => line.Split('|', 3))
            .ToList();
        Assert.Equal(records.Keys.Order(), results.Select(result => result[0]).Order());
        var (error, size) = (0.0, 0.0);
        foreach (var (id, headers, json) in results.Select(
            result => (result[0], result[1], JsonElement.Parse(result[2]))))
        {
            Assert.Equal(
                (id, "site=north", kafka.Input),
                (json.GetProperty("id").GetString(), headers,
                    json.GetProperty("source").GetProperty("topic").GetString()));
            for (var feature = 0; feature < features.Length; feature++)
            {
                var (value, truth) =
                    (json.GetProperty("values").GetProperty(features[feature]).GetDouble(), truths[id][feature]);
                Assert.True(double.IsNaN(records[id][feature]) || value == truth);
                (error, size) =
                    (error + Math.Pow(value - truth, 2),
                        size + (double.IsNaN(records[id][feature]) ? truth * truth : 0));
            }
        }

        Assert.InRange(Math.Sqrt(error / size), 0, 0.1);
        Assert.Equal(
            2, Clusters.Of(results.Select(
                result => Answer.OfResult(new() { Value = System.Text.Encoding.UTF8.GetBytes(result[2]) }))).Count);
    }

    private static async Task<string> KcatAsync(IEnumerable<string> input, params string[] arguments)
    {
        using var kcat = Process.Start(new ProcessStartInfo("kcat",
            arguments)
        { RedirectStandardInput = true, RedirectStandardOutput = true, RedirectStandardError = true });
        try
        {
            var (output, errors) = (kcat.StandardOutput.ReadToEndAsync(), kcat.StandardError.ReadToEndAsync());
            await kcat.StandardInput.WriteAsync(string.Concat(input.Select(line => line + "\n")));
            kcat.StandardInput.Close();
            await kcat.WaitForExitAsync().WaitAsync(Wait.Limit);
            Assert.True(kcat.ExitCode == 0, await errors);
            return await output;
        }
        finally
        {
            kcat.Kill();
        }
    }

    /// <summary>Reported as skipped where kcat is not installed, except in CI.</summary>
    private sealed class KcatFactAttribute : FactAttribute
    {
        public KcatFactAttribute()
        {
            var installed = Environment.GetEnvironmentVariable("PATH").Split(Path.PathSeparator)
                .Any(folder => File.Exists(Path.Combine(folder, "kcat")));
            Skip = installed || Environment.GetEnvironmentVariable("CI") == "true" ? null : "kcat is not installed.";
        }
    }
}
