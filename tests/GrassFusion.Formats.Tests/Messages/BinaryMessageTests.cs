using GrassFusion.Assignment;
using GrassFusion.Formats.Messages;

namespace GrassFusion.Formats.Tests.Messages;

/// <summary>The bytes here are spelled from the tables in docs/kafka-reference.md, and may never change.</summary>
public class BinaryMessageTests
{
    private const string Record = "C1 01 00 0300 0200 6131 05 000000000000F83F 0000000000000840";
    private const string SingleRecord = "C1 01 01 0300 0200 6131 05 0000C03F 00004040";

    [Fact]
    public void ARecordIsWrittenAsDocumented() =>
        Assert.Equal(Bytes(Record), BinaryRecord.Write("a1", [1.5, double.NaN, 3]));

    [Theory]
    [InlineData(Record, "00", "000000000000F83F 0000000000000040 0000000000000840")]
    [InlineData(SingleRecord, "01", "0000C03F 00000040 00004040")]
    [InlineData(SingleRecord, "03", "0000C03F 00000040 00004040 00000000 0000803F 00000000")]
    public void AResultIsWrittenAsDocumentedInItsRecordsPrecision(string record, string flags, string numbers)
    {
        var (message, values) = Read(record);
        Assert.Equal([1.5, double.NaN, 3], values);

        var result = BinaryResult.Write(new MessageResult
        {
            Message = message,
            Number = 0,
            Placement = new Placement(4, RecordStatus.Outlier, 1, 2),
            ModelVersion = 7,
            Revision = 1,
            Values = [1.5, 2, 3],
            Deviations = flags == "03" ? [0, 1, 0] : [],
            Source = new MessageSource("in", 3, 41),
        });

        Assert.Equal(
            Bytes($"C1 02 {flags} 01 04000000 000000000000F03F 0000000000000040 0700000000000000 "
                + $"2900000000000000 03000000 0100 0300 {numbers} 0200 6131 0200 696E"),
            result);
    }

    [Theory]
    [InlineData("C1 01 00 03", "inside its header")]
    [InlineData("C1 02 00 0300 0000 00", "of kind 2")]
    [InlineData("C1 01 80 0300 0000 00", "unknown flags")]
    [InlineData("C1 01 00 0400 0000 00", "4 features; the model has 3")]
    [InlineData("C1 01 00 0300 FFFF 00", "ends before its values")]
    [InlineData("C1 01 00 0300 0100 FF 00", "not UTF-8")]
    [InlineData("C1 01 01 0300 0000 08 0000C03F", "past the last")]
    [InlineData("C1 01 01 0300 0000 03 0000C03F", "2 values of 4 bytes, but 4 bytes follow")]
    public void ADamagedRecordHasAReason(string record, string reason) =>
        Assert.Contains(reason, Read(record).Message.Error);

    private static byte[] Bytes(string hex) => Convert.FromHexString(hex.Replace(" ", ""));

    private static (ParsedMessage Message, double[] Values) Read(string hex)
    {
        var values = new double[3];
        return (new MessageReader(new MessageFeatures(["a", "b", "c"]), new MessageOptions()).Read(Bytes(hex), values),
            values);
    }
}
