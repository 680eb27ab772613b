using System.Text.Json;
using GrassFusion.Cli.Formats.Opening;
using GrassFusion.Cli.Formats.Results;
using GrassFusion.Cli.Formats.Tables;

namespace GrassFusion.Cli.Tests.Formats.Tables;

public sealed class WriterTests
{
    [Fact]
    public void PlainCellsAreCopiedAndOthersWrittenPlainly() =>
        Assert.Equal(
            "id,a,b,c\n1,1.50,1234.5,0.1234567890123456789012\n2,-2e3,0.5,\n",
            Table.Read("a;b;c\n1,50;1.234,5;0,1234567890123456789012\n-2e3;+,5;NA\n").WriteText());

    [Theory]
    [InlineData("=1+1", "'=1+1")]
    [InlineData("+cmd", "'+cmd")]
    [InlineData("-2+3", "'-2+3")]
    [InlineData("@SUM(A1)", "'@SUM(A1)")]
    [InlineData("x;=1+1", "\"x;=1+1\"")]
    [InlineData("-5", "-5")]
    [InlineData("-", "-")]
    public void TextThatASpreadsheetWouldRunStaysText(string text, string written)
    {
        Table table = Table.Read(
            $"id,note,=a\n\"{text}\",\"{text}\",1\n", new() { IdColumn = "id", IgnoredColumns = ["note"] });

        Assert.Equal($"id,note,'=a\n{written},{written},1\n", table.WriteText());
    }

    [Fact]
    public void ColumnsNamedLikeResultFieldsDoNotCollide()
    {
        Table table = Table.Read("id,cluster,Status,input_cluster,values\n0.5,1,2,3,text\n");

        Assert.Equal(
            "id,cluster,status,confidence,outlier_score,model_version,"
                + "input_id,input_input_cluster,input_Status,input_cluster,values\n1,,insufficient,,,,0.5,1,2,3,text\n",
            table.WriteText(TableFormat.Csv, ResultShape.Results));
        Assert.EndsWith(
            "\"input_values\":\"text\",\"values\":{\"id\":0.5,\"cluster\":1,\"Status\":2,\"input_cluster\":3}}\n",
            table.WriteText(TableFormat.Jsonl, ResultShape.Results));
    }

    [Fact]
    public void DeviationsDoNotCollideWithColumns() =>
        Assert.Equal(["a_sd_sd", "a_sd_sd_sd"], new ResultLayout(
            Table.Read("a,a_sd\n1,2\n").Layout,
            ResultShape.Results,
            uncertainty: true,
            nestsValues: false).DeviationNames);

    [Fact]
    public void AJsonResultKeepsTextAndSaysWhyARowWasRejected()
    {
        string[] lines = Table.Read("id,note,a\n007,\"say \"\"hi\"\"\n\\\",1\n8,,oops\n9,x,3\n")
            .WriteText(TableFormat.Jsonl, ResultShape.Results).Split('\n');
        var (good, bad) = (JsonDocument.Parse(lines[0]).RootElement, JsonDocument.Parse(lines[1]).RootElement);

        Assert.Equal(
            ("007", "say \"hi\"\n\\"), (good.GetProperty("id").GetString(), good.GetProperty("note").GetString()));
        Assert.Equal("rejected", bad.GetProperty("status").GetString());
        Assert.StartsWith("line 4: 'oops'", bad.GetProperty("reason").GetString());
    }

    [Theory]
    [InlineData("a.CSV.GZ", "Csv", true)]
    [InlineData("a.tsv", "Tsv", false)]
    [InlineData("a.ndjson.gz", "Jsonl", true)]
    [InlineData("results", "Csv", false)]
    public void ANameSetsTheFormat(string path, string format, bool isPacked) =>
        Assert.Equal((Enum.Parse<TableFormat>(format), isPacked), ResultWriters.FormatOf(path));
}
