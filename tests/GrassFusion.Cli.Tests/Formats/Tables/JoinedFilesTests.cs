using System.IO.Compression;

namespace GrassFusion.Cli.Tests.Formats.Tables;

/// <summary>Several files as one table. An archive stands for a folder too, since both are read the same way.</summary>
public sealed class JoinedFilesTests
{
    [Fact]
    public void FilesOfAnyFormatAreMatchedByNameInTheOrderOfTheirNumbers()
    {
        Table table = Table.Read(Archive.Of(
            ("day10.jsonl", "{\"b\":8,\"a\":7,\"site\":\"north\"}\n"),
            ("day1.csv", "a,b,,\n1.5,2,,\n"),
            ("day2.csv", "B;A;c\n1.234,5;3,500;6\nbad;1;1\n")));

        Assert.Equal("a b c: 1.5 2 _ | 3.5 1234.5 6 | 1 _ 1 | 7 8 _", table.Shown);
        Assert.Equal(["", "", "", "north"], table.Carried("site"));
        Assert.StartsWith("3: in 'day2.csv', 'bad' in column 'b'", Assert.Single(table.Rejections));
        Assert.Contains("each file that lacks it: 'c', 'site'", table.Notes);
    }

    [Fact]
    public void WhatOnlyLiesBesideTheTableIsLeftOutAndNamed()
    {
        Table table = Table.Read(Archive.Of(
            ("README.txt", "1,2\n"), ("__MACOSX/._log.csv", "\0\0\0\0"), ("plot.png", "PNG"), ("empty.csv", ""),
            ("sites.csv", "site,lat,lon\nn,1,2\n"), ("log.csv", "a,b,c\n1,2,3\n4,5,6\n7,8,0\n")));

        Assert.Equal("a b c: 1 2 3 | 4 5 6 | 7 8 0", table.Shown);
        Assert.Matches("'README.txt', 'plot.png'\n.*'empty.csv', 'sites.csv'$", table.Notes);
    }

    [Fact]
    public void AFileWithoutAHeaderContinuesOneWithIt() =>
        Assert.Equal(
            "a b: 1.5 2 | 3 4.5", Table.Read(Archive.Of(("1.csv", "a,b\n1.5,2\n"), ("2.csv", "3,4.5\n"))).Shown);

    [Fact]
    public void PartitionsAndOnRequestTheFilesNamesAreColumns()
    {
        Table table = Table.Read(
            Archive.Of(("site=K%C3%B6ln/p.csv", "a\n1.5\n"), ("site=__HIVE_DEFAULT_PARTITION__/p.csv", "a\n2\n")),
            new() { UnitColumn = "file" });

        Assert.Equal("a: 2 | 1.5", table.Shown);
        Assert.Equal(["", "Köln"], table.Carried("site"));
        Assert.Equal(2, table.Units.Distinct().Count());
    }

    [Fact]
    public void ATableCutIntoFilesAtRandomKeepsItsValues()
    {
        for (int seed = 0; seed < 40; seed++)
        {
            var random = new Random(seed);
            double[][] records = [.. Enumerable.Range(0, random.Next(1, 3000))
                .Select(_ => new double[] { random.Next(99) + 0.5, random.Next(99) + 0.25, -random.Next(99) - 0.5 })];
            var files = records.Chunk(random.Next(150, 1500)).Select((part, number) =>
            {
                int[] order = [0, 1, 2];
                random.Shuffle(number == 0 ? [] : order);
                var rows = part.Select(record => string.Join(',', order.Select(column => record[column])));
                return ($"{number}.csv", string.Join('\n', rows.Prepend(string.Join(',', order.Select(i => $"s{i}")))));
            });

            Assert.Equal(records, Table.Read(Archive.Of([.. files])).Records);
        }
    }

    [Fact]
    public void DamageToAnArchiveIsNotReadAsOtherValues()
    {
        byte[] file = Archive.Of([("log.csv", "a,b\n1.5,2\n"u8.ToArray())], CompressionLevel.NoCompression);
        Assert.Contains("zip archive is damaged", Table.Refusal(file[..^30]));

        file[file.AsSpan().IndexOf("1.5"u8)] = (byte)'7';
        Assert.Contains("checksum", Table.Refusal(file));
    }

    [Fact]
    public void WhatWouldUnpackWithoutBoundIsRefused()
    {
        byte[] small = Archive.Of(("log.csv", "a\n1\n")), promising = [.. small];

        // The size in the central directory's entry.
        BitConverter.GetBytes(int.MaxValue).CopyTo(promising, small.AsSpan().IndexOf("PK\u0001\u0002"u8) + 24);

        Assert.Contains("200 times its size", Table.Refusal(promising));
        Assert.Contains("packed again", Table.Refusal(Archive.Of([("inner.zip", small)])));
        Assert.Contains("holds no table", Table.Refusal(Archive.Of(("content.xml", "<a/>"), ("mimetype", "ods"))));
    }
}
