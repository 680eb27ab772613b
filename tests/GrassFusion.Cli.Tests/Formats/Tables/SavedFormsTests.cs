using System.Globalization;
using System.IO.Compression;
using System.Text;
using GrassFusion.Cli.Formats.Results;
using GrassFusion.Cli.Formats.Tables;
using GrassFusion.Testing;

namespace GrassFusion.Cli.Tests.Formats.Tables;

/// <summary>The sample, saved again in every form, gives the clean file's records, and therefore its results.</summary>
public sealed class SavedFormsTests
{
    // One pump's rows, without its name. They are more than the reader samples.
    private static readonly string[][] Rows =
        [.. File.ReadAllText(Checkout.PathOf("samples/data/sensors.csv")).Replace("startup", "démarrage").Split('\n')
            .Select(line => line.Split(','))
            .Where(row => row is [_, "pump" or "P1", ..]).Take(1201).Select(row => (string[])[row[0], .. row[2..]])];

    private static readonly Table Clean = Table.Read(Join(","));

    private static readonly Dictionary<string, Func<byte[]>> Forms = new()
    {
        ["semicolons"] = () => Utf8(Join(";")),
        ["tabs"] = () => Utf8(Join("\t")),
        ["pipes"] = () => Utf8(Join("|")),
        ["spaces after commas"] = () => Utf8(Join(", ")),
        ["runs of spaces"] = () => Utf8(Join(" ", cell => (cell == "" ? "NA" : cell).PadLeft(18))),
        ["decimal commas"] = () => Utf8(Join(";", Numbers(cell => cell.Replace('.', ',')))),
        ["decimal commas in tabs"] = () => Utf8(Join("\t", Numbers(cell => cell.Replace('.', ',')))),
        ["quoted decimal commas"] = () => Utf8(Join(",", Numbers(cell => $"\"{cell.Replace('.', ',')}\""))),
        ["thousands commas"] = () => Utf8(Join(",", Numbers(cell => $"\"{Grouped(cell)}\""))),
        ["thousands points"] = () =>
            Utf8(Join(";", Numbers(cell => Grouped(cell).Replace(',', '_').Replace('.', ',').Replace('_', '.')))),
        ["thousands spaces"] = () =>
            Utf8(Join(";", Numbers(cell => Grouped(cell).Replace(',', '\u00A0').Replace('.', ',')))),
        ["exponents"] = () =>
            Utf8(
                Join(",", Numbers(cell => double.Parse(cell, CultureInfo.InvariantCulture)
                    .ToString("E7", CultureInfo.InvariantCulture)))),
        ["byte-order mark"] = () => Utf8("\uFEFF" + Join(",")),
        ["UTF-16"] = () => Encoding.Unicode.GetBytes("\uFEFF" + Join("\t")),
        ["UTF-16 without a mark"] = () => Encoding.Unicode.GetBytes(Join(",")),
        ["UTF-16 big-endian"] = () => Encoding.BigEndianUnicode.GetBytes("\uFEFF" + Join(",")),
        ["Windows-1252"] = () => Encoding.Latin1.GetBytes(Join(",")),
        ["CRLF"] = () => Utf8(Join(",").Replace("\n", "\r\n")),
        ["CR"] = () => Utf8(Join(",").Replace("\n", "\r")),
        ["no last line ending"] = () => Utf8(Join(",").TrimEnd('\n')),
        ["all quoted"] = () => Utf8(Join(",", cell => $"\"{cell}\"")),
        ["title"] = () => Utf8("Pump 7, exported by the plant's logger\nInterval,60\n\n" + Join(",")),
        ["padded title"] = () =>
            Utf8($"Pump 7{new string(';', 17)}\nInterval;60{new string(';', 16)}\n{new string(';', 17)}\n" + Join(";")),
        ["comments"] = () => Utf8("# one, two\n# it's \"3\n" + Join(",") + "# end\n"),
        ["sep line"] = () => Utf8("sep=;\r\n" + Join(";")),
        ["units"] = () =>
            Utf8(Join(",").Insert(Join(",").IndexOf('\n'), "\n,," + string.Join(",", Enumerable.Repeat("[bar]", 16)))),
        ["empty rows"] = () => Utf8(Join(",").Replace("0\n", $"0\n\n  \n{new string(',', 17)}\n") + ",,,\n"),
        ["trailing empty columns"] = () => Utf8(Join(";").Replace("\n", ";;\n")),
        ["trimmed rows"] = () => Utf8(string.Join("\n", Join(",").Split('\n').Select(line => line.TrimEnd(',')))),
        ["Markdown"] = () =>
            Utf8(string.Concat(
                Rows.Select((row, i) => $"| {string.Join(" | ", row)} |\n{(i == 0 ? "|---|---|\n" : "")}"))),
        ["spelled gaps"] = () => Utf8(Join(",", SpelledGaps())),
        ["gzip"] = () => Gzip(Utf8(Join(","))),
        ["JSON Lines"] = () => Clean.Write(TableFormat.Jsonl),
        ["flat JSON Lines without gaps"] = () => Utf8(string.Concat(Rows.Skip(1).Select(row =>
            "{" + string.Join(", ", row
                .Select((cell, i) => cell == "" ? null : $"\"{Rows[0][i]}\": {(i < 2 ? $"\"{cell}\"" : cell)}")
                .OfType<string>()) + "}\n"))),
        ["Parquet"] = () => Clean.Write(TableFormat.Parquet),
        ["gzipped Parquet"] = () => Gzip(Clean.Write(TableFormat.Parquet)),
        ["our own results"] = () => Clean.Write(TableFormat.Csv, ResultShape.Results),
    };

    public static TheoryData<string> Names => [.. Forms.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void AFormReadsAsTheCleanFile(string form)
    {
        AssertClean(Table.Read(Forms[form]()));
        AssertClean(Table.Read(new Pipe(Forms[form](), mostAtOnce: 4093)));
    }

    [Fact]
    public void TheCleanFileHasItsOwnValues()
    {
        Assert.Equal(Rows[0][2..], Clean.Layout.Features);
        Assert.Equal(
            Rows.Skip(1).Select(row => row[2..].Select(
                cell => cell == "" ? double.NaN : double.Parse(cell, CultureInfo.InvariantCulture))), Clean.Records);
        Assert.Equal("", Clean.Notes);
    }

    [Fact]
    public void ATransposedTableReadsAsTheCleanFile() =>
        AssertClean(Table.Read(
            string.Concat(Rows[0].Select((_, column) => string.Join(",", Rows.Select(row => row[column])) + "\n")),
            new() { Transpose = true }));

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void LongFormWithoutItsGapsReadsAsTheCleanFile(bool byRecord)
    {
        var cells = Rows.Skip(1).SelectMany(row => row.Select((cell, column) => (row, column)))
            .Where(cell => cell.column >= 2 && cell.row[cell.column] != "");
        string text = "time,sensor,value,label\n"
            + string.Concat((byRecord ? cells : cells.OrderBy(cell => cell.column))
                .Select(cell => $"{cell.row[0]},{Rows[0][cell.column]},{cell.row[cell.column]},{cell.row[1]}\n"));

        Table table = Table.Read(text, new() { LongColumns = [] });

        Assert.Equal(Clean.Layout.Features, table.Layout.Features);
        Assert.Equal(Clean.Carried("time").Zip(Clean.Records, Clean.Carried("label"))
            .ToDictionary(row => row.First, row => (string.Join(' ', row.Second), row.Third)),
            table.Ids.Zip(table.Records, table.Carried("label"))
                .ToDictionary(row => row.First, row => (string.Join(' ', row.Second), row.Third)));
    }

    [Fact]
    public void FormsWithoutNamesKeepTheValues()
    {
        Assert.Equal(
            Clean.Records,
            Table.Read(string.Concat(Rows.Skip(1).Select(row => string.Join(",", row[2..]) + "\n"))).Records);
        Assert.Equal(Clean.Records, Table.Read(Clean.Write(TableFormat.Npy)).Records);
        Assert.Equal(Clean.Carried("label"), Table.Read(Clean.Write(TableFormat.Npy)).Carried("label"));
    }

    private static void AssertClean(Table table)
    {
        Assert.Empty(table.Rejections);
        Assert.Equal(Clean.Shown, table.Shown);
        Assert.Equal(Clean.Carried("time"), table.Carried("time"));
        Assert.Equal(Clean.Carried("label"), table.Carried("label").Select(label => label == "NA" ? "" : label));
    }

    private static string Join(string delimiter, Func<string, string> change = null) =>
        string.Concat(Rows.Select(row => string.Join(delimiter, row.Select(change ?? (cell => cell))) + "\n"));

    private static Func<string, string> Numbers(Func<string, string> change) =>
        cell => double.TryParse(cell, CultureInfo.InvariantCulture, out _) ? change(cell) : cell;

    private static Func<string, string> SpelledGaps()
    {
        string[] gaps = [" ", "NA", "n/a", "nan", "NULL", "None", "?", "-", "#N/A"];
        int cells = 0;
        return cell => cells++ % Rows[0].Length >= 2 && cell == "" ? gaps[cells / 7 % gaps.Length] : cell;
    }

    private static string Grouped(string cell) =>
        decimal.Parse(cell, CultureInfo.InvariantCulture).ToString("#,0.0##", CultureInfo.InvariantCulture);

    private static byte[] Utf8(string text) => Encoding.UTF8.GetBytes(text);

    private static byte[] Gzip(byte[] bytes)
    {
        using var packed = new MemoryStream();
        using (var gzip = new GZipStream(packed, CompressionMode.Compress))
        {
            gzip.Write(bytes);
        }

        return packed.ToArray();
    }
}
