namespace GrassFusion.Cli.Formats.Delimited;

/// <summary>Tells a header of column numbers, years or wavelengths from a first record.</summary>
internal static class NumberedHeader
{
    // By chance, one row of this many numbers in 20,000 is in order. Even steps are rarer, and need half as many.
    private const int TellingRun = 8;
    private const int TellingEvenRun = TellingRun / 2;

    // Any two numbers are in order and evenly spaced.
    private const int ShortestRun = 3;

    // Where more than one row in this many is in order, records are like that too.
    private const int RowsForEachOrdered = 4;

    // From the first long series of measurements to the last projections.
    private const int FirstYear = 1800, LastYear = 2200;

    /// <summary>
    /// Its numbers are in order, and unlike those below: years, evenly spaced whole ones, many, or beside a word.
    /// </summary>
    public static bool Is(SampleRow first, List<SampleRow> below, TableBody body)
    {
        // One cell may be an empty corner.
        double[] names = first.GetNumbers();
        if (names.Length < 2 || names.Length + body.Words(first) + 1 < body.NumericColumns || !IsInOrder(names))
        {
            return false;
        }

        List<double[]> records = below.ConvertAll(row => row.GetNumbers());
        bool isEven = AreWhole(names) && names.Zip(names.Skip(1), (a, b) => b - a).Distinct().Count() == 1;
        if (isEven && AreYears(names) && !records.Exists(record => record.Length > 1 && AreYears(record)))
        {
            return true;
        }

        if (isEven && !records.TrueForAll(AreWhole) && (names.Length >= ShortestRun || names is [0, 1]))
        {
            return true;
        }

        int ordered = records.Count(
            record => record.Length >= Math.Min(names.Length, ShortestRun) && IsInOrder(record));
        return RowsForEachOrdered * ordered <= records.Count
            && (names.Length >= (isEven ? TellingEvenRun : TellingRun) || body.Words(first) > 0);
    }

    private static bool AreWhole(double[] numbers) => Array.TrueForAll(numbers, double.IsInteger);

    private static bool AreYears(double[] numbers) =>
        Array.TrueForAll(numbers, number => number is >= FirstYear and <= LastYear);

    private static bool IsInOrder(double[] numbers)
    {
        int direction = numbers[1].CompareTo(numbers[0]);
        for (int i = 2; i < numbers.Length; i++)
        {
            if (numbers[i].CompareTo(numbers[i - 1]) != direction)
            {
                return false;
            }
        }

        return direction != 0;
    }
}
