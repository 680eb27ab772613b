using System.Text;
using System.Text.Json;
using GrassFusion.Formats.Messages;
using GrassFusion.Formats.Serving;
using GrassFusion.Streaming;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Options;

namespace GrassFusion.Formats.Tests.Serving;

public class MessageServiceTests
{
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task AnApplicationAnswersMessagesWithoutABroker(bool isFrozen)
    {
        var random = new Random(1);
        double[][] line = [.. Enumerable.Range(0, 100).Select(_ => 10 * random.NextDouble())
            .Select(x => new[] { x, 2 * x, 3 * x })];
        var builder = Host.CreateEmptyApplicationBuilder(null);
        if (isFrozen)
        {
            builder.Services.AddSingleton(new FrozenModel(ModelFitter.Fit(line.Select(x => new StreamRecord(x)))));
        }

        builder.Services.AddGrassFusionMessages(options => options.WarmUpRecords = line.Length);
        using var host = builder.Build();
        await host.StartAsync();
        var service = host.Services.GetRequiredService<IMessageService>();

        await service.AnswerAsync([.. line.Select(x => MessageWriter.WriteBinaryRecord(null, x))], default);
        var batch = await service.AnswerAsync([Encoding.UTF8.GetBytes("""{"values": [4, 8, null]}""")], default);
        await host.StopAsync();

        var result = new MessageWriter(batch.Features).WriteResult(batch.Messages[0], batch.Records, index: 0);
        Assert.Equal(12, JsonElement.Parse(result).GetProperty("values")[2].GetDouble(), tolerance: 0.1);
        Assert.Equal(isFrozen, host.Services.GetService<GrassFusionService>() is null);
    }

    [Fact]
    public void OptionsThatAreRegisteredTwiceAreReadOnce()
    {
        var builder = Host.CreateEmptyApplicationBuilder(null);
        builder.Configuration["GrassFusion:Messages:Missing:0"] = "-200";
        builder.Services.AddGrassFusionMessageOptions().AddGrassFusionMessages();
        using var host = builder.Build();

        Assert.Equal(["-200"], host.Services.GetRequiredService<IOptions<MessageOptions>>().Value.Missing);
    }
}
