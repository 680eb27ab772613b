using System.Globalization;
using GrassFusion.Cli.Formats.Tables;

namespace GrassFusion.Cli.Tests.Formats.Tables;

/// <summary>One table in each of pyarrow's encodings, over several pages and row groups: see make-pyarrow.py.</summary>
public sealed class ParquetTests
{
    private const double Gap = double.NaN;

    private static readonly DateTime Start = new(1969, 12, 1, 0, 0, 0, millisecond: 500);

    [Theory]
    [InlineData("v1")]
    [InlineData("v2")]
    [InlineData("plain")]
    [InlineData("split")]
    [InlineData("deltas")]
    public void EveryTypeIsReadInEveryEncoding(string form)
    {
        Table table = Table.Read(Table.Fixture($"pyarrow-{form}.parquet"));

        Assert.Equal(["half", "count", "price", "pump.in.flow", "band_1", "band_2", "band_3"], table.Layout.Features);
        Assert.Equal(Column(RecordOf, [Gap, Gap, Gap, Gap, Gap, Gap, Gap]), table.Records);
        Assert.Equal(Column(i => i > 100 || i % 3 == 0 ? "true" : "false", ""), table.Carried("on"));
        Assert.Equal(Column(i => $"Köln {i / 40}", ""), table.Carried("site"));
        Assert.Equal(
            Column(i => Start.AddHours(7 * i).ToString("yyyy-MM-ddTHH:mm:ss.f", CultureInfo.InvariantCulture), ""),
            table.Carried("when"));
        Assert.Matches("left out.* a map.*'tags.key_value.key'", table.Notes);
    }

    [Fact]
    public void AChangedPageIsRefusedWithItsPlace()
    {
        byte[] file = Table.Fixture("pyarrow-v1.parquet");
        file[file.AsSpan().IndexOf((byte[])[0x1F, 0x8B]) + 4]++;

        Assert.Contains("in column 'on' of row 1: 'a page's checksum is wrong'", Table.Refusal(file));
    }

    [Fact]
    public void APartitionedFolderIsOneTable()
    {
        Table table = Table.Read(Archive.Of([
            ("_SUCCESS", []),
            ("line=a/part-0.parquet", Table.Fixture("pyarrow-v1.parquet")),
            ("line=b/part-0.parquet", Table.Fixture("pyarrow-v2.parquet"))]));

        Assert.Equal(table.Records[..150], table.Records[150..]);
        Assert.Equal(Enumerable.Range(0, 300).Select(i => i < 150 ? "a" : "b"), table.Carried("line"));
    }

    [Fact]
    public void RandomResultsComeBackAsTheyWereWritten()
    {
        for (int seed = 0; seed < 10; seed++)
        {
            var random = new Random(seed);
            double share = random.NextDouble();
            string Value() => random.NextDouble() < share ? "NA" : $"{random.Next(1 << (3 * seed)) + 0.25}";
            var rows = Enumerable.Range(0, random.Next(1, 3000)).Select(_ => $"{Value()},{Value()},s{random.Next(9)}");
            Table table = Table.Read(string.Join('\n', ["a,b,note", "1.5,2.5,s", .. rows]));

            Table again = Table.Read(table.Write(TableFormat.Parquet));

            Assert.Equal(table.Records, again.Records);
            Assert.Equal(table.Carried("note"), again.Carried("note"));
        }
    }

    private static T[] Column<T>(Func<int, T> value, T gap) =>
        [.. Enumerable.Range(0, 150).Select(i => i % 7 == 3 ? gap : value(i))];

    private static double Step(int i) => (i * i % 101) - 50;

    private static double[] RecordOf(int i) =>
    [
        Step(i) / 4, Step(i) * 4e7, Step(i) / 100, i % 5 == 0 ? Gap : Step(i) / 8,
        i % 4 > 0 ? Step(i) : Gap, Gap, i % 4 > 2 ? Step(i + 2) : Gap,
    ];
}
