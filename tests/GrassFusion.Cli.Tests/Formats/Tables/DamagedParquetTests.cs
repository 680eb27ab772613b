using GrassFusion.Cli.Formats.Tables;

namespace GrassFusion.Cli.Tests.Formats.Tables;

/// <summary>
/// The library may allocate on the thread pool, so these tests count the whole process's bytes, and run alone.
/// </summary>
[CollectionDefinition(nameof(DamagedParquetTests), DisableParallelization = true)]
[Collection(nameof(DamagedParquetTests))]
public sealed class DamagedParquetTests
{
    // Far above what four rows need, and far below what a false size asks for.
    private const int MostAllocated = 64 << 20;

    /// <summary>
    /// Each place in turn gets half a gigabyte as a signed size, or the header of a list with millions of structs.
    /// </summary>
    [Theory]
    [InlineData("hyparquet.parquet", "FEFFFFFF03")]
    [InlineData("hyparquet.parquet", "FCFFFFFF3F")]
    [InlineData("arrow-zstd-v2.parquet", "FEFFFFFF03")]
    [InlineData("duckdb-deltas.parquet", "FEFFFFFF03")]
    public async Task AFalseSizeAnywhereCostsLittleMemoryAndNoHang(string file, string hex)
    {
        var (whole, damage, costly) = (Table.Fixture(file), Convert.FromHexString(hex), new List<string>());
        await Task.Run(() =>
        {
            for (int at = 0; at + damage.Length <= whole.Length; at++)
            {
                byte[] bytes = [.. whole];
                damage.CopyTo(bytes, at);
                long before = GC.GetTotalAllocatedBytes();
                Exception error = Record.Exception(() => Table.Read(bytes));
                long allocated = GC.GetTotalAllocatedBytes() - before;
                if (allocated > MostAllocated
                    || error is not (null or TableException { InnerException: not OutOfMemoryException }))
                {
                    costly.Add($"At byte {at}: {allocated:N0} bytes, {error}");
                }
            }
        }).WaitAsync(TimeSpan.FromMinutes(5));

        Assert.True(costly.Count == 0, string.Join("\n", costly));
    }

    [Fact]
    public async Task AFooterThatEndsInsideANumberIsRefused()
    {
        byte[] file = Table.Fixture("hyparquet.parquet");
        (file[347], file[376]) = (0x36, 0x68);

        await Assert.ThrowsAsync<TableException>(
            () => Task.Run(() => Table.Read(file)).WaitAsync(TimeSpan.FromMinutes(2)));
    }
}
