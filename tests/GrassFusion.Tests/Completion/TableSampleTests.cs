using GrassFusion.Completion;

namespace GrassFusion.Tests.Completion;

public sealed class TableSampleTests
{
    [Fact]
    public void RecordsAndColumnsComeBackAsTheyWere()
    {
        double[][] records = [[1, double.NaN, 3], [double.NaN, double.NaN, double.NaN], [double.NaN, 5, 6]];
        var sample = new TableSample(features: 3, mostRecords: 10, seed: 0);
        Array.ForEach(records, record => sample.Offer(record));
        var (columns, values) = (TableSample.ColumnsOf(sample), new double[4]);

        Assert.Equal(records, sample.ToArray());
        Assert.Equal([1.0], values[..columns(0, values)]);
        Assert.Equal([3.0, 6], values[..columns(2, values)]);
    }

    [Theory]
    [InlineData(20, 5000)]
    [InlineData(2000, 2621)]
    public void TheSampleIsBoundedByItsCellsAndStaysUniform(int observed, int kept)
    {
        var sample = new TableSample(features: 2000, mostRecords: 5000, seed: 0);
        double[] record = [.. Enumerable.Range(0, 2000).Select(j => j < observed ? 1 : double.NaN)];

        for (record[0] = 0; record[0] < 10_000; record[0]++)
        {
            sample.Offer(record);
        }

        var numbers = new double[kept + 1];
        Assert.Equal(kept, TableSample.ColumnsOf(sample)(0, numbers));
        Assert.Equal(5000, numbers[..kept].Average(), tolerance: 150);
    }
}
