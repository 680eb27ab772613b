using GrassFusion.Kafka.Tests.Harness;

namespace GrassFusion.Kafka.Tests;

public class LivePageTests
{
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task ItSaysWhyAClusterWentEvenIfAnotherProcessLearns(bool hasKafka)
    {
        string[] settings =
            [$"GrassFusion__WarmUpRecords={Deployment.WarmUpRecords}", "GrassFusion__RetireAfter=1000",
                "GrassFusion__RefineInterval=00:00:01"];
        using var kafka = new Deployment(partitions: 1);
        var node = hasKafka ? kafka.Serve("worker", settings) : kafka.Own(Tool.Serve([], settings));
        if (hasKafka)
        {
            kafka.Serve("learner", settings);
        }

        Task PostAsync(int records, int subspaces) =>
            node.PostAsync(Json.Array(Enumerable.Range(0, records)
                .Select(number => Json.Positional("r", kafka.Stream.Next(number % subspaces))))).ReadAsync();

        await PostAsync(Deployment.WarmUpRecords, subspaces: 2);

        await Wait.UntilAsync(
            async () =>
            {
                await PostAsync(50, subspaces: 1);
                return (await (await node.GetAsync("/")).Content.ReadAsStringAsync()).Contains("\"kind\":\"retired\"");
            },
            () => $"a retired cluster on the page of:\n{node.Log}");
    }
}
