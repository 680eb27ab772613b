using GrassFusion.Streaming;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

var builder = Host.CreateApplicationBuilder(args);
builder.Services.AddGrassFusion(options => options.Features = ["a", "b", "c", "d", "e", "f"]);
using var host = builder.Build();
await host.StartAsync();

double[][] lines = [[1, 2, 3, 4, 5, 6], [6, -5, 4, -3, 2, -1]];
var random = new Random(1);
var records = AsyncEnumerable.Range(0, 5000).Select(index =>
{
    var scale = 1 + random.NextDouble();
    var values = lines[index % 2]
        .Select(value => random.NextDouble() < 0.2 ? double.NaN : (scale * value) + (0.01 * random.NextDouble()));
    return new StreamRecord([.. values], id: $"r{index}");
});

var service = host.Services.GetRequiredService<GrassFusionService>();
await foreach (var result in service.AssignAllAsync(records).TakeLast(4))
{
    Console.WriteLine($"{result}: {string.Join(' ', result.Values.Select(value => $"{value,6:0.00}"))}");
}

await host.StopAsync();
