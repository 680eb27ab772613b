using System.Text;
using System.Text.Json;
using GrassFusion.Formats.Messages;

namespace GrassFusion.Formats.Tests.Messages;

/// <summary>Messages whose features are not quite the model's.</summary>
public class LateFeatureTests
{
    private static readonly MessageFeatures Features =
        new([.. "abcdefghi".Select(name => $"{name}")]) { FirstWidth = 2 };

    private readonly MessageReader _reader = new(Features, new() { Missing = { "-200" }, IgnoreFields = { "count" } });

    [Theory]
    [InlineData("""{"a": 1, "z": 2, "m": {"y": 3}}""", "z m.y", true)]
    [InlineData("""{"z": 2, "y": 3}""", "z y", false)]
    [InlineData("""{"id": 4, "A": 1, "count": 2, "time": 1700000000, "z": -200, "y": "5", "x": null}""", "", true)]
    [InlineData("""{"values": {"a": 1}, "z": 2}""", "", true)]
    [InlineData("""{"a": "broken", "z": 2}""", "", false)]
    public void OnlyNumbersThatNothingElseClaimsMayJoin(string json, string unknown, bool isAnswered)
    {
        var message = _reader.Read(Encoding.UTF8.GetBytes(json), new double[Features.Count]);

        Assert.Equal(unknown, string.Join(' ', message.UnknownFields?.Select(field => field.Name) ?? []));
        Assert.Equal(isAnswered, message.Error is null);
    }

    [Fact]
    public void ARecordOfTheFirstWidthIsAnsweredInThatWidth()
    {
        byte[][] payloads =
        [
            [.. """{"values": [1, 2, 3, 4, 5, 6, 7, 8, 9]}"""u8],
            [.. """{"values": [1.5, 7]}"""u8],
            BinaryRecord.Write(null, [1.5, 7]),
            [.. """{"values": [1, 2, 3]}"""u8],
            BinaryRecord.Write(null, [1, 2, 3]),
        ];
        var (batch, writer) = (MessageBatch.Of(payloads, _reader, uncertainty: false), new MessageWriter(Features));
        batch.Records.LeaveUnanswered(0, payloads.Length);
        byte[] Result(int index) => writer.WriteResult(MessageResult.Of(batch.Messages[index], batch.Records, index));

        Assert.Equal(9, JsonElement.Parse(Result(0)).GetProperty("values").GetArrayLength());
        Assert.Equal("[1.5,7]", JsonElement.Parse(Result(1)).GetProperty("values").GetRawText());
        Assert.Equal((2, 7.0), ((int)BitConverter.ToUInt16(Result(2), 46), BitConverter.ToDouble(Result(2), 56)));
        Assert.Equal([false, false, false, true, true], batch.Messages.Select(message => message.ShowsOtherFeatures));
    }
}
