using GrassFusion.Streaming;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

var builder = Host.CreateApplicationBuilder(args);
builder.Services.AddGrassFusion(options => options.Features = ["a", "b", "c", "d", "e", "f"]);
using var host = builder.Build();
await host.StartAsync();

var service = host.Services.GetRequiredService<GrassFusionService>();
var last = service.Results.ReadAllAsync().Where(result => result.Revision == 0).TakeLast(4).ToListAsync();

double[][] lines = [[1, 2, 3, 4, 5, 6], [6, -5, 4, -3, 2, -1]];
var random = new Random(1);
for (var index = 0; index < 5000; index++)
{
    var scale = 1 + random.NextDouble();
    var values = lines[index % 2]
        .Select(value => random.NextDouble() < 0.2 ? double.NaN : (scale * value) + (0.01 * random.NextDouble()));
    await service.Records.WriteAsync(new StreamRecord([.. values], id: $"r{index}"));
}

await host.StopAsync();
(await last).ForEach(
    result => Console.WriteLine($"{result}: {string.Join(' ', result.Values.Select(value => $"{value,6:0.00}"))}"));
