using System.Text.Json;
using GrassFusion.Assignment;
using GrassFusion.Formats.Messages;
using GrassFusion.Testing;

namespace GrassFusion.Formats.Tests.Messages;

public class MessageFuzzTests
{
    private static readonly MessageFeatures Features = new(["a", "é", "c\"d"]);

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
        byte[][] payloads = [.. Enumerable.Range(0, 20_000).Select(_ => DamagedMessages.Next(random))];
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
}
