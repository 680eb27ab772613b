using GrassFusion.Cli.Formats.Tables;

namespace GrassFusion.Cli.Tests.Formats.Tables;

/// <summary>
/// Files that NumPy 1.24, Apache Arrow (parquet-wasm), hyparquet and DuckDB wrote, most from one small matrix.
/// </summary>
public sealed class BinaryFormatTests
{
    private const string Matrix = "1.5 _ -3 | 4 0.25 _ | _ 8 9.75 | 10 -11 12";

    [Theory]
    [InlineData("float64.npy")]
    [InlineData("float32-column-major.npy")]
    [InlineData("float16-big-endian.npy")]
    public void NumPysMatricesAreRead(string file) =>
        Assert.Equal($"x1 x2 x3: {Matrix}", Table.Read(Table.Fixture(file)).Shown);

    [Fact]
    public void ATransposedMatrixAndWholeNumbersAreRead()
    {
        Assert.Equal(
            $"x1 x2 x3: {Matrix}", Table.Read(Table.Fixture("transposed.npy"), new() { Transpose = true }).Shown);
        Assert.Equal(
            "x1 x2 x3: 6 _ -12 | 16 1 _ | _ 32 39 | 40 -44 48",
            Table.Read(Table.Fixture("int16.npy"), new() { Missing = ["-999"] }).Shown);
    }

    [Theory]
    [InlineData("structured.npy")]
    [InlineData("arrow-snappy.parquet")]
    [InlineData("arrow-zstd-v2.parquet")]
    public void IdsDatesAndTextAreCarriedFromBinaryFiles(string file)
    {
        Table table = Table.Read(Table.Fixture(file));

        Assert.Equal($"a b c: {Matrix}", table.Shown);
        Assert.Equal(["9007199254740993", "2", "3", "4"], table.Ids);
        Assert.Equal(["2025-03-01T10:00:00", "2025-03-02T00:00:00", "", "2025-03-04T00:00:00"], table.Carried("when"));
        Assert.Equal(["Köln", "Oslo", "Rome", "Bern"], table.Carried("site"));
    }

    [Fact]
    public void ParquetOfOtherWritersAndTypesIsRead()
    {
        Table table = Table.Read(Table.Fixture("arrow-types.parquet"));

        Assert.Equal($"a b c: {Matrix}", Table.Read(Table.Fixture("hyparquet.parquet")).Shown);
        Assert.Equal(
            "i8 u16 i32 u64 list_1 list_2 none: 1 1 1 1 1 2 _ | -2 2 2 2 3 _ _ | _ _ _ _ _ _ _ | 4 7 9 5 _ _ _",
            table.Shown);
        Assert.Equal(["00:00:01", "", "00:00:02", "00:00:03"], table.Carried("t"));
    }

    [Fact]
    public void DatesAndDecimalsThatParquetStoresAsDifferencesAreRead()
    {
        Table table = Table.Read(Table.Fixture("duckdb-deltas.parquet"));

        Assert.Equal("price total: -1.25 0 | _ 1000000.125 | 1.25 2000000.25", table.Shown);
        Assert.Equal(["2025-03-01", "2025-03-02", "2025-03-03"], table.Carried("day"));
        Assert.All(
            (string[])["millis", "micros", "nanos"],
            name =>
                Assert.Equal(
                    ["2025-03-01T10:00:00.5", "2025-03-01T10:00:01.5", "2025-03-01T10:00:02.5"], table.Carried(name)));
    }

    [Theory]
    [InlineData("objects.npy", 0, "astype(float)")]
    [InlineData("float64.npy", 30, "cut short")]
    [InlineData("arrow-snappy.parquet", 30, "cut short")]
    public void UnreadableBinaryFilesAreRefused(string file, int cut, string cause) =>
        Assert.Contains(cause, Assert.Throws<TableException>(() => Table.Read(Table.Fixture(file)[..^cut])).Message);
}
