using System.Globalization;
using System.Text;
using System.Text.Json;
using GrassFusion.Formats.Messages;
using GrassFusion.Shared.Text;

namespace GrassFusion.Formats.Tests.Messages;

/// <summary>The tuned reading and writing of a record's numbers, against the general ways.</summary>
public class NumberListTests
{
    private static readonly double[] Edges =
    [
        0, -0.0, 1, -1, 0.5, 0.9999999, 0.999999996, -0.999999996, 1e-9, -1e-9, 1e-8, 9999.9999, 10_000, 0.0001,
        9_999_999.99999999, 9_999_999.999999999, 1e7, -1e7, 1e8, 1e15, 1e300, double.NaN, double.NegativeInfinity,
    ];

    private static readonly string[] Spellings =
    [
        "-0", "-0.0", "1e3", "1.5E-2", "1234567", "12345678", "1234567.12345678", "0.123456789", "\"2\"", "\"NA\"",
        "1 ", "\n1", "  null", "null ",
    ];

    private readonly Random _random = new(1);

    [Fact]
    public void NumbersAreWrittenAsTheyAreOneByOne()
    {
        for (var trial = 0; trial < 3000; trial++)
        {
            var features = Features(_random.Next(1, 40));
            double[] numbers = [.. features.Names.Select(_ => Number())];
            double[] observed = trial % 4 == 0 ? [] : [.. numbers.Select(OrGap)];
            var (expected, actual) = (new ByteBuffer(), new ByteBuffer());
            for (var feature = 0; feature < features.Count; feature++)
            {
                var decimals = features.Decimals[feature] = _random.Next(12) is < 11 and var kept ? kept : null;
                expected.Append(trial % 2 == 0 ? features.Keys[feature] : ","u8);
                if (decimals is null || (observed.Length > 0 && double.IsFinite(observed[feature])))
                {
                    expected.AppendExact(numbers[feature]);
                }
                else
                {
                    expected.AppendRounded(numbers[feature], decimals.Value, JsonText.Null);
                }
            }

            new NumberListWriter(features).Append(actual, numbers, observed, named: trial % 2 == 0);

            Assert.Equal(Encoding.UTF8.GetString(expected.Written), Encoding.UTF8.GetString(actual.Written));
        }
    }

    [Fact]
    public void ARecordIsReadAsItIsWithALineForEachValueWhichMakesNoRuns()
    {
        var (read, rejected) = (0, 0);
        for (var trial = 0; trial < 6000; trial++)
        {
            var features = Features(_random.Next(1, trial % 10 == 0 ? 300 : 30));
            var text = Record(features, shape: trial % 3, space: trial % 2 == 0 ? "" : " ");
            var at = _random.Next(1, text.Length);
            text = _random.Next(2) == 0 ? text : text[..at] + ",.-0e:]}\"[ n"[_random.Next(12)] + text[(at + 1)..];
            var reader = new MessageReader(features, new MessageOptions());
            double[] values = new double[features.Count], expected = new double[features.Count];

            var message = reader.Read(Encoding.UTF8.GetBytes(text), values);

            if (ErrorOf(text) is { } error)
            {
                Assert.Equal(error, message.Error);
                rejected++;
                continue;
            }

            var plain = reader.Read(Encoding.UTF8.GetBytes(WithoutRuns(text)), expected);
            Assert.Equal((plain.Error, plain.IdText), (message.Error, message.IdText));
            Assert.Equal(plain.Carried?.Select(field => field.Name), message.Carried?.Select(field => field.Name));
            Assert.Equal(Bits(expected), Bits(values));
            read += message.Error is null ? 1 : 0;
        }

        Assert.True(read > 3000 && rejected > 1000, $"{read} were read and {rejected} rejected");
    }

    [Fact]
    public void AFlatRecordsIdIsNoFeatureEvenIfTheModelHasOneOfThatName()
    {
        var values = new double[3];

        var message = new MessageReader(new(["a", "id", "b"]), new MessageOptions())
            .Read("""{"a":1,"id":2,"b":3}"""u8.ToArray(), values);

        Assert.Equal("2", message.IdText);
        Assert.Equal([1, double.NaN, 3], values);
    }

    private static MessageFeatures Features(int count) => new([.. Enumerable.Range(0, count).Select(at => $"f{at}")]);

    private static string? ErrorOf(string text) =>
        Xunit.Record.Exception(() => JsonElement.Parse(text)) is JsonException error
            ? JsonPayload.Describe(error)
            : null;

    private static long[] Bits(double[] values) => Array.ConvertAll(values, BitConverter.DoubleToInt64Bits);

    /// <summary>Breaks the line before each comma that is not inside a string.</summary>
    private static string WithoutRuns(string text) =>
        string.Join('"', text.Split('"').Select((part, index) => index % 2 == 0 ? part.Replace(",", "\n,") : part));

    private double OrGap(double number) => _random.Next(2) == 0 ? number : double.NaN;

    private double Number() => _random.Next(6) == 0
        ? Edges[_random.Next(Edges.Length)]
        : Math.Round((_random.NextDouble() - 0.5) * Math.Pow(10, _random.Next(-3, 10)), _random.Next(12));

    private string Cell() => _random.Next(40) == 0 ? Spellings[_random.Next(Spellings.Length)]
        : _random.Next(2) == 0 && Number() is var number && double.IsFinite(number)
            ? number.ToString(CultureInfo.InvariantCulture)
        : "null";

    /// <summary>Members are left out, and now and then one is repeated.</summary>
    private string Record(MessageFeatures features, int shape, string space)
    {
        var members = features.Names.Where(_ => _random.Next(4) > 0)
            .Select(name => $"\"{(_random.Next(200) == 0 ? "f1" : name)}\":{space}{Cell()}");
        return shape switch
        {
            0 => $$"""{"values":[{{string.Join($",{space}", features.Names.Select(_ => Cell()))}}],"n":[1,2],"id":7}""",
            1 => $$"""{"id":"a","values":{{{string.Join($",{space}", members)}}},"f0":1}""",
            _ => $$"""{{{string.Join($",{space}", members.Append("\"id\":7"))}},"site":"north"}""",
        };
    }
}
