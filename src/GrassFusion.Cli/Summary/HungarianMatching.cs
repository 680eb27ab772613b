namespace GrassFusion.Cli.Summary;

/// <summary>The assignment problem, by the Hungarian method with shortest augmenting paths.</summary>
internal static class HungarianMatching
{
    private const int Unmatched = -1;

    /// <summary>The largest sum of counts that takes at most one from each row and each column.</summary>
    public static long LargestTotal(long[][] counts)
    {
        if (counts.Length == 0)
        {
            return 0;
        }

        // Every row gets a column, so the rows must be the fewer.
        long[][] gains = counts.Length <= counts[0].Length
            ? counts
            : [.. counts[0].Select((_, column) => Array.ConvertAll(counts, row => row[column]))];
        int columns = Math.Max(counts.Length, counts[0].Length);
        long[] rowPrices = new long[gains.Length], columnPrices = new long[columns + 1];
        int[] owners = [.. Enumerable.Repeat(Unmatched, columns + 1)];
        for (int row = 0; row < gains.Length; row++)
        {
            // The new row starts in a spare last column.
            owners[columns] = row;
            Augment(gains, owners, rowPrices, columnPrices);
        }

        return Enumerable.Range(0, columns)
            .Sum(column => owners[column] == Unmatched ? 0 : gains[owners[column]][column]);
    }

    private static void Augment(long[][] gains, int[] owners, long[] rowPrices, long[] columnPrices)
    {
        int spare = owners.Length - 1, column = spare;
        long[] slack = [.. Enumerable.Repeat(long.MaxValue, owners.Length)];
        int[] cameFrom = new int[owners.Length];
        bool[] isReached = new bool[owners.Length];
        while (owners[column] is var row and not Unmatched)
        {
            isReached[column] = true;
            int nearest = Unmatched;
            for (int other = 0; other < spare; other++)
            {
                long cost = -gains[row][other] - rowPrices[row] - columnPrices[other];
                if (!isReached[other] && cost < slack[other])
                {
                    (slack[other], cameFrom[other]) = (cost, column);
                }

                nearest = !isReached[other] && (nearest == Unmatched || slack[other] < slack[nearest])
                    ? other
                    : nearest;
            }

            long step = slack[nearest];
            for (int other = 0; other <= spare; other++)
            {
                if (isReached[other])
                {
                    rowPrices[owners[other]] += step;
                    columnPrices[other] -= step;
                }
                else
                {
                    slack[other] -= step;
                }
            }

            column = nearest;
        }

        for (; column != spare; column = cameFrom[column])
        {
            owners[column] = owners[cameFrom[column]];
        }
    }
}
