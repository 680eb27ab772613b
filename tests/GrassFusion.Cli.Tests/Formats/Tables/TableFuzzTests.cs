using System.Text;
using System.Text.Json;
using GrassFusion.Cli.Formats.Results;
using GrassFusion.Cli.Formats.Tables;

namespace GrassFusion.Cli.Tests.Formats.Tables;

/// <summary>
/// Whatever the bytes, reading gives records or a <see cref="TableException"/>, and what was read can be written and
/// read again.
/// </summary>
public sealed class TableFuzzTests
{
    private static readonly string[] Pieces =
    [
        ",", ",", ";", "\t", "|", " ", "\n", "\n", "\r", "\r\n", "\"", "\"\"", "1", "23", "4.5", "6,7", "-", "e9", "NA",
        "NaN", "id", "a", "#", "é", "\0", "sep=", "---", "=",
        "{", "}", "[", "]", ":", "\"values\":", "\"a\":", "null", "\\", "\\ud800", "1e999", "'", "(", ")", "Total",
    ];

    private static readonly TableOptions[] Options =
    [
        new(), new(), new() { Transpose = true }, new() { LongColumns = [] }, new() { Header = true, SkipLines = 1 },
            new() { Header = false, Delimiter = ' ' },
        new() { ModelFeatures = ["b", "a"], Missing = ["1"] },
        new() { Every = TimeSpan.FromMinutes(1) }, new() { BadCells = BadCells.Gap, Missing = ["a=x"] },
    ];

    [Theory]
    [InlineData("")]
    [InlineData("id,a,b,note\n1,2.5,3,x\n2,,4,\"y,\"\"z\"\n3,1e3,NA,w\n")]
    [InlineData("title\n\nwhen;a;b;;\n1.2.2003;2,5;1.234,5;;\n;;;;\n2.2.2003;1;-200;;\n")]
    [InlineData("# a b c\n  1.5  2  3\n  4  NaN  6\n")]
    [InlineData("{\"id\":\"r\\n\",\"values\":[1,null,3]}\n{\"id\":2,\"values\":[4,NaN,6]}\n")]
    [InlineData("{\"a\":1,\"b\":\"2\",\"c\":{\"d\":[]}}\n{\"values\":{\"a\":2},\"b\":3}\n")]
    public void DamagedTextIsReadOrRefused(string text) => Fuzz(Encoding.UTF8.GetBytes(text), runs: 2500);

    [Theory]
    [InlineData("[\n {\"a\": 1, \"p\": {\"v\": [1, null], \"s\": \"]\"}},\n {\n\"a\": 2, \"p\": null}\n]\n")]
    [InlineData("""{"n":2,"data":[{"a":1,"b":{"c":2}},{"a":3,"b":{"c":4}}]}""")]
    [InlineData("""{"n":2,"t":{"a":[1.5,null,3],"s":["x","y",""]},"u":{"0":1,"1":2}}""")]
    [InlineData("""[[{"a":1},{"a":2}],[{"a":3}]]""")]
    [InlineData("year,month,day,time,unit,a\n2024,3,1,1230,p,1.5\n2024,3,1,1230,q,2\n2024,3,1,1240,p,3\n")]
    [InlineData("a\n\n1.5\n\n\n2\n\n")]
    [InlineData(LoggerLayoutTests.Toa5 + LoggerLayoutTests.Toa5)]
    [InlineData(LoggerLayoutTests.Buoy + LoggerLayoutTests.Buoy)]
    [InlineData(ArffTests.Plant)]
    [InlineData(LongExportTests.Home)]
    [InlineData(LongExportTests.Influx)]
    public void DamagedExportsAreReadOrRefused(string text) => Fuzz(Encoding.UTF8.GetBytes(text), runs: 1500);

    [Fact]
    public void ADamagedArchiveIsReadOrRefused() =>
        Fuzz(Archive.Of(
            ("k=1/a.csv", "a,b\n1.5,2\n"), ("k=2/b.json", """[{"b":3}]""")), runs: 1500, mostlyRefused: true);

    /// <summary>Damage to the packed bytes hardly gets past the archive, so here it is done to a file within.</summary>
    [Theory]
    [InlineData("xl/worksheets/sheet2.xml")]
    [InlineData("xl/workbook.xml")]
    [InlineData("xl/sharedStrings.xml")]
    [InlineData("xl/styles.xml")]
    public void ADamagedWorkbookIsReadOrRefused(string part)
    {
        var entries = Archive.Entries(Table.Fixture("log.xlsx")).ToDictionary();
        entries.Remove(part, out byte[]? original);
        entries.Remove("xl/theme/theme1.xml");

        Fuzz(original, runs: 200, pack: bytes =>
            Archive.Of(entries.Select(entry => (entry.Key, entry.Value)).Append((part, bytes))));
    }

    [Theory]
    [InlineData("float64.npy", 2000)]
    [InlineData("float32-column-major.npy", 2000)]
    [InlineData("structured.npy", 3000)]
    [InlineData("hyparquet.parquet", 1000)]
    [InlineData("arrow-snappy.parquet", 1000)]
    public void DamagedBinaryFilesAreReadOrRefused(string file, int runs) => Fuzz(Table.Fixture(file), runs);

    /// <summary>Bytes are only changed, since the footer's offsets would refuse any other damage at once.</summary>
    [Theory]
    [InlineData("pyarrow-v2.parquet")]
    [InlineData("pyarrow-split.parquet")]
    [InlineData("pyarrow-deltas.parquet")]
    public void DamagedParquetPagesAreReadOrRefused(string file)
    {
        const int Runs = 150;
        int read = Enumerable.Range(0, Runs).Count(seed =>
        {
            var (random, bytes) = (new Random(seed), Table.Fixture(file));
            random.NextBytes(bytes.AsSpan(random.Next(bytes.Length - 3), random.Next(1, 4)));
            return Check(bytes, new());
        });

        Assert.InRange(read, 1, Runs - 1);
    }

    private static void Fuzz(byte[] original, int runs, bool mostlyRefused = false, Func<byte[], byte[]>? pack = null)
    {
        int read = 0;
        for (int seed = 0; seed < runs; seed++)
        {
            var random = new Random(seed);
            byte[] bytes = Damage(original, random);
            try
            {
                read += Check(pack?.Invoke(bytes) ?? bytes, Options[seed % Options.Length]) ? 1 : 0;
            }
            catch (Exception error)
            {
                Assert.Fail($"Seed {seed}, {JsonSerializer.Serialize(Encoding.Latin1.GetString(bytes))}: {error}");
            }
        }

        Assert.InRange(read, mostlyRefused ? 1 : runs / 50, runs - 1);
    }

    private static bool Check(byte[] bytes, TableOptions options)
    {
        Table table;
        try
        {
            table = Table.Read(bytes, options);
        }
        catch (TableException error)
        {
            Assert.DoesNotContain('\n', error.Message);
            return false;
        }

        Assert.DoesNotContain(table.Records.SelectMany(record => record), double.IsInfinity);
        string[] lines = table.WriteText(TableFormat.Jsonl, ResultShape.Results).Split('\n')[..^1];
        Assert.Equal(table.Records.Count, lines.Length);
        int[] order = [.. table.Layout.Columns.Where(column => column.Feature >= 0).Select(column => column.Feature)];
        foreach (var (line, record) in lines.Zip(table.Records))
        {
            IEnumerable<JsonElement> values = JsonDocument.Parse(line).RootElement.GetProperty("values")
                .EnumerateObject().Select(member => member.Value);
            Assert.Equal(
                order.Select(feature => record[feature]),
                values.Select(value => value.ValueKind == JsonValueKind.Number ? value.GetDouble() : double.NaN));
        }

        Assert.EndsWith("\n", table.WriteText(TableFormat.Csv, ResultShape.Results));
        return true;
    }

    private static byte[] Damage(byte[] original, Random random)
    {
        List<byte> bytes = [.. original];
        for (int edits = original.Length == 0 ? random.Next(40) : random.Next(1, 5); edits > 0; edits--)
        {
            int at = random.Next(bytes.Count + 1),
                kind = at == bytes.Count || original.Length == 0 ? 0 : random.Next(5);
            if (kind <= 1)
            {
                bytes.InsertRange(at, Encoding.UTF8.GetBytes(Pieces[random.Next(Pieces.Length)]));
            }
            else if (kind == 2)
            {
                bytes.RemoveRange(at, random.Next(Math.Min(12, bytes.Count - at) + 1));
            }
            else
            {
                bytes[at] = kind == 3 ? (byte)random.Next(256) : (byte)random.Next('0', '9' + 1);
            }
        }

        return [.. bytes];
    }
}
