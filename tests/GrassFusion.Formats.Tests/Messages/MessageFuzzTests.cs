using System.Text;
using System.Text.Json;
using GrassFusion.Assignment;
using GrassFusion.Formats.Messages;

namespace GrassFusion.Formats.Tests.Messages;

public class MessageFuzzTests
{
    private static readonly MessageFeatures Features = new(["a", "é", "c\"d"]);

    private static readonly byte[][] Seeds =
    [
        """{"id": "a1", "values": [1.5, null, -3e-7], "tag": {"x": [1, "\u00e9"]}}"""u8.ToArray(),
        """{"status": "ok", "values": {"a": "2", "é": NaN, "late": 1}, "id": 7}"""u8.ToArray(),
        """{"a": 1, "c\"d": 1e308, "when": "\ud83d\ude00"}"""u8.ToArray(),
        """[{"a": 1}, {"values": [1, 2, 3]}, 4]"""u8.ToArray(),
        BinaryRecord.Write("é", [1, double.NaN, 3]),
        """{"fields": {"a": 1}, "name": "m", "tags": {"host": "h"}, "timestamp": 1}"""u8.ToArray(),
        """
        {"schema": {"fields": [{"field": "A", "name": "org.apache.kafka.connect.data.Decimal",
        "parameters": {"scale": "1"}}]}, "payload": {"A": "Dw==", "m": {"x": 1}}}
        """u8.ToArray(),
        """{"op": "c", "before": null, "after": {"a": 1}}"""u8.ToArray(),
        BinaryRecord.Write("r", [1, double.NaN, 3], time: 1e9, unit: "pump"),
        """{"a": 1, "time": "2024-03-01T12:30:00+01:00", "site": "n\u00f6rth", "device": 7}"""u8.ToArray(),
    ];

    [Fact]
    public void AnyRecordSurvivesBothFormsBitForBit()
    {
        var random = new Random(1);
        for (var trial = 0; trial < 2000; trial++)
        {
            var features = new MessageFeatures(
                [.. Enumerable.Range(0, random.Next(1, 70)).Select(index => $"f{index}")]);
            var record = features.Names
                .Select(_ => trial % 4 == 0
                    ? BitConverter.Int64BitsToDouble(random.NextInt64(long.MinValue, long.MaxValue))
                    : Math.Round((random.NextDouble() - 0.5) * Math.Pow(10, random.Next(-3, 10)), random.Next(11)))
                .Select(value => double.IsFinite(value) && random.Next(3) > 0 ? value : double.NaN).ToArray();
            var writer = new MessageWriter(features);
            foreach (var payload in new[] { BinaryRecord.Write(null, record), writer.WriteRecord("r", record, []) })
            {
                var values = new double[record.Length];
                Assert.Null(new MessageReader(features, new MessageOptions()).Read(payload, values).Error);
                Assert.Equal(
                    record.Select(BitConverter.DoubleToInt64Bits), values.Select(BitConverter.DoubleToInt64Bits));
            }
        }
    }

    [Fact]
    public void ADamagedMessageGetsAReasonOrAWellFormedResult()
    {
        var random = new Random(2);
        var reader = new MessageReader(Features, new MessageOptions());
        byte[][] payloads = [.. Enumerable.Range(0, 20_000).Select(_ => Damage(random))];
        var writer = new MessageWriter(Features);
        var values = new double[Features.Count];
        var (read, rejected) = (0, 0);
        foreach (var payload in payloads)
        {
            var message = reader.Read(payload, values);
            (read, rejected) = message.Error is null ? (read + 1, rejected) : (read, rejected + 1);
            Assert.DoesNotContain(message.Error ?? "", char.IsControl);
            Assert.Equal(message.Id.IsEmpty, message.IdText is null);

            var result = writer.WriteResult(new MessageResult
            {
                Message = message,
                Number = 0,
                Placement = Placement.Insufficient,
                ModelVersion = 1,
                Values = values,
            });
            if (!message.IsBinary)
            {
                using var parsed = JsonDocument.Parse(result);
                Assert.Equal("insufficient", parsed.RootElement.GetProperty("status").GetString());
            }
        }

        Assert.True(read > 1000 && rejected > 1000, $"{read} were read and {rejected} rejected");
        Assert.NotEmpty(new MessageFeatures(FeatureSurvey.Of(payloads, new MessageOptions())).Names);
    }

    [Fact]
    public void ADamagedListIsRefusedOrCutIntoWholeValues()
    {
        var random = new Random(3);
        var pieces = 0;
        for (var trial = 0; trial < 5000; trial++)
        {
            RecordList? list = null;
            var error = Record.Exception(() => list = JsonRecordList.Split(Damage(random), 10));
            Assert.True(error is null or InvalidDataException, error?.ToString());
            foreach (var record in list is { Shape: not ListShape.Lines } ? list.Records : [])
            {
                JsonDocument.Parse(Encoding.UTF8.GetString(record)).Dispose();
                pieces++;
            }
        }

        Assert.True(pieces > 200);
    }

    private static byte[] Damage(Random random)
    {
        var bytes = Seeds[random.Next(Seeds.Length)].ToList();
        for (var edits = random.Next(1, 4); edits > 0 && bytes.Count > 0; edits--)
        {
            var at = random.Next(bytes.Count);
            var donor = Seeds[random.Next(Seeds.Length)];
            switch (random.Next(4))
            {
                case 0:
                    bytes[at] = (byte)random.Next(256);
                    break;
                case 1:
                    bytes[at] = donor[random.Next(donor.Length)];
                    break;
                case 2:
                    bytes.RemoveRange(at, random.Next(Math.Min(6, bytes.Count - at + 1)));
                    break;
                default:
                    bytes.InsertRange(at, donor.Skip(random.Next(donor.Length)).Take(random.Next(12)));
                    break;
            }
        }

        return [.. bytes];
    }
}
