using GrassFusion.Cli.Summary;

namespace GrassFusion.Cli.Tests.Summary;

public sealed class MatchingTests
{
    [Fact]
    public void TheLargestTotalIsThatOfTryingEveryMatching()
    {
        var random = new Random(1);
        for (int trial = 0; trial < 500; trial++)
        {
            int columns = random.Next(1, 6);
            long[][] counts = [.. Enumerable.Range(0, random.Next(0, 6))
                .Select(_ => Enumerable.Range(0, columns).Select(_ => (long)random.Next(12)).ToArray())];
            long Best(int row, int taken) => row == counts.Length ? 0
                : Enumerable.Range(0, columns).Where(column => (taken >> column & 1) == 0).Select(column =>
                    counts[row][column] + Best(row + 1, taken | 1 << column)).Append(Best(row + 1, taken)).Max();

            Assert.Equal(Best(0, 0), HungarianMatching.LargestTotal(counts));
        }
    }
}
