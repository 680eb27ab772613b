using System.Globalization;

namespace GrassFusion.Cli.Tests.Support;

/// <summary>A CSV table without quotes.</summary>
public sealed record Csv(string[] Names, string[][] Rows)
{
    public string[] this[string name] => Array.IndexOf(Names, name) is >= 0 and var column
        ? Array.ConvertAll(Rows, row => row[column])
        : throw new KeyNotFoundException(name);

    public static Csv Parse(string text)
    {
        string[][] lines = Array.ConvertAll(
            text.Split('\n', StringSplitOptions.RemoveEmptyEntries), line => line.Split(','));
        Assert.All(lines, line => Assert.Equal(lines[0].Length, line.Length));
        return new Csv(lines[0], lines[1..]);
    }

    /// <summary>
    /// Records under the names <c>f1</c>, <c>f2</c> and so on. A lone gap is quoted, since a blank line is no record.
    /// </summary>
    public static string Of(IReadOnlyList<double[]> records) =>
        string.Join(",", records[0].Select((_, feature) => $"f{feature + 1}")) + "\n"
        + string.Concat(
            records.Select(record => (record is [double.NaN] ? "\"\"" : string.Join(",", record.Select(Cell))) + "\n"));

    public static string Cell(double value) => double.IsNaN(value) ? "" : value.ToString(CultureInfo.InvariantCulture);

    public static double Number(string cell) =>
        cell == "" ? double.NaN : double.Parse(cell, CultureInfo.InvariantCulture);

    public double[] Numbers(string name) => Array.ConvertAll(this[name], Number);

    /// <summary>Each row's values of the features <c>f1</c>, <c>f2</c> and so on.</summary>
    public double[][] Records()
    {
        int first = Array.IndexOf(Names, "f1");
        return Array.ConvertAll(Rows, row => Array.ConvertAll(row[first..], Number));
    }
}
