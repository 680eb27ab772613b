using System.Text.Json;
using BenchmarkDotNet.Running;
using GrassFusion.Benchmarks;

// The speed table asks for one measurement at a time, so that it can run the baseline right beside it.
if (args is ["measure", string work, string budget] && double.TryParse(budget, out double seconds))
{
    Console.WriteLine(JsonSerializer.Serialize(Measurements.Take(work, TimeSpan.FromSeconds(seconds))));
    return 0;
}

var summaries = BenchmarkSwitcher.FromAssembly(typeof(Measurements).Assembly).Run(args);
return summaries.Any(
    summary => summary.HasCriticalValidationErrors || summary.Reports.Any(report => !report.Success)) ? 1 : 0;
