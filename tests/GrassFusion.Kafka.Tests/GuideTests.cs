using GrassFusion.Kafka.Tests.Harness;
using GrassFusion.Testing;

namespace GrassFusion.Kafka.Tests;

public class GuideTests
{
    [Fact]
    public async Task TheKafkaExampleAnswersTheSampleAndShowsItOnTheLivePage()
    {
        using var kafka = new Deployment();
        string[] Arguments(string command) => [.. command.Split(' ').Skip(1).Select(word => word switch
        {
            "localhost:9092" => kafka.Brokers,
            "records" => kafka.Input,
            "results" => kafka.Output,
            _ => word.StartsWith("samples/") ? Checkout.PathOf(word) : word,
        })];
        var commands = Checkout.PageCode("docs/kafka.md", "Running on Kafka", "sh");
        var serve = kafka.Own(
            new Tool([.. Arguments(commands[0]), "--group", kafka.Group, "--urls", "http://127.0.0.1:0"]));

        await kafka.Own(new Tool(Arguments(commands[1]))).ExitsWithAsync(0);

        var rows = File.ReadLines(Checkout.PathOf("samples/data/sensors.csv")).Count() - 1;
        await kafka.UntilAsync(
            () => kafka.Answers.DistinctBy(answer => answer.Result.Id).Count() == rows, () => $"{rows} results");
        Assert.InRange(
            kafka.Answers.Count(answer => answer.Result.Status == RecordStatus.Assigned), rows / 2, 2 * rows);
        Assert.Contains("\"first\":\"inlet_pressure\"", await (await serve.GetAsync("/")).Content.ReadAsStringAsync());
    }
}
