namespace GrassFusion.Kafka.Tests.Harness;

/// <summary>Compares answers with the subspaces that <see cref="Deployment.SendRecords"/> wrote into the ids.</summary>
internal static class Clusters
{
    public static int SubspaceOf(Answer answer) => int.Parse(answer.Result.Id.Split('-')[0]);

    /// <summary>
    /// Each subspace's cluster, after checking that nearly all of its records were assigned to it and no other subspace
    /// was.
    /// </summary>
    public static SortedDictionary<int, int> Of(IEnumerable<Answer> answers)
    {
        SortedDictionary<int, int> clusters = [];
        foreach (var records in answers.GroupBy(SubspaceOf))
        {
            var commonest = records.Where(answer => answer.Result.Status == RecordStatus.Assigned)
                .CountBy(answer => answer.Result.Cluster.Value).MaxBy(count => count.Value);
            Assert.True(commonest.Value >= 0.9 * records.Count(), $"subspace {records.Key}: {Tally(records)}");
            clusters[records.Key] = commonest.Key;
        }

        Assert.Distinct(clusters.Values);
        return clusters;
    }

    private static string Tally(IEnumerable<Answer> answers) =>
        string.Join(
            ", ", answers.CountBy(answer =>
                (answer.Partition, answer.Result.ModelVersion, answer.Result.Status, answer.Result.Cluster))
                    .OrderBy(count => count.Key));

    /// <summary>Streams a third subspace until every one of these workers has a cluster for it.</summary>
    public static Task BearThirdClusterAsync(this Deployment kafka, params Tool[] workers) =>
        kafka.WhileStreamingAsync([0, 1, 2], () =>
            Task.WhenAll(workers.Select(worker => worker.ReachesAsync("model_clusters", clusters => clusters >= 3))));

    /// <summary>Sends fresh records, and returns the clusters on which all partitions agree.</summary>
    public static async Task<SortedDictionary<int, int>> ClustersOfEachPartitionAsync(
        this Deployment kafka, params int[] subspaces)
    {
        const int Records = 600;
        await kafka.AllAnsweredAsync();
        var start = kafka.Sent;
        kafka.SendRecords(Records, subspaces);
        var fresh = (await kafka.AllAnsweredAsync()).Where(answer => int.Parse(answer.Result.Id.Split('-')[1]) >= start)
            .ToList();

        var clusters = Of(fresh);
        Assert.Equal(subspaces, clusters.Keys);
        Assert.All(fresh.GroupBy(answer => answer.Partition), partition => Assert.Equal(clusters, Of(partition)));
        return clusters;
    }
}
