using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using GrassFusion.Shared.Numbers;

namespace GrassFusion.Formats.Tests.Numbers;

public sealed class NumberTests
{
    [Fact]
    public void EveryPowerOfTwoIsWrittenSoThatItReadsBack() => Assert.All(Enumerable.Range(-1074, 2098), exponent =>
    {
        var (value, text) = (-Math.ScaleB(1, exponent), new byte[NumberText.Room]);
        int length = NumberText.WriteExact(value, text);

        Assert.Equal(value, double.Parse(text.AsSpan(0, length), CultureInfo.InvariantCulture));
    });

    [Fact]
    public void PlainNumbersAreExactlyJsonsAndHaveTheRuntimesBits()
    {
        var json = new Regex(@"^-?(0|[1-9]\d*)(\.\d+)?([eE][+-]?\d+)?\z");
        var random = new Random(1);
        int accepted = 0;
        for (int i = 0; i < 200_000; i++)
        {
            string text = i % 2 == 0
                ? random.GetString("-0112345678999..eE+ ,", random.Next(0, 24))
                : (Wide(random, 30) * (i % 7 - 3))
                .ToString($"{"FEG"[i % 3]}{random.Next(1, 19)}", CultureInfo.InvariantCulture);
            bool isPlain = PlainNumber.TryParse(Encoding.UTF8.GetBytes(text), out double value);

            Assert.True(json.IsMatch(text) == isPlain, text);
            Assert.True(
                !isPlain || BitConverter.DoubleToInt64Bits(
                    double.Parse(text, CultureInfo.InvariantCulture)) == BitConverter.DoubleToInt64Bits(value), text);
            accepted += isPlain ? 1 : 0;
        }

        Assert.InRange(accepted, 100_000, 150_000);
    }

    [Fact]
    public void RoundedTextIsPlainAndWithinHalfItsLastPlace()
    {
        var random = new Random(2);
        byte[] text = new byte[NumberText.Room];
        for (int i = 0; i < 200_000; i++)
        {
            var (value, decimals) = (Wide(random, 20) * (i % 2 == 0 ? 1 : -1), random.Next(0, 24));

            Assert.True(
                PlainNumber.TryParse(text.AsSpan(0, NumberText.WriteRounded(value, decimals, text)), out double read));
            Assert.True(
                Math.Abs(read - value) <= (0.5001 * Math.Pow(10, -decimals)) + (Math.Abs(value) * 4e-16),
                $"{value:R} to {decimals} gave {read:R}");
        }
    }

    [Theory]
    [InlineData(0.12345678, 1, "0.123457")]
    [InlineData(-2.5, 1, "-2.5")]
    [InlineData(-0.00000001, 1, "0")]
    [InlineData(9.99999996, 1, "10")]
    [InlineData(1_000_000_000.00123, 0.01, "1000000000.00123")]
    [InlineData(1.2345678e-9, 1e-9, "0.000000001234568")]
    [InlineData(1.2345678e-30, 1e-30, "1.234568E-30")]
    [InlineData(1_234_567_890_123.4, 1e12, "1234567890123")]
    [InlineData(1.1, 0, "1.1")]
    public void FillsKeepSevenDigitsOfTheSpread(double value, double spread, string expected)
    {
        byte[] text = new byte[NumberText.Room];
        string written = Encoding.UTF8.GetString(
            text, 0, NumberText.WriteRounded(value, NumberText.DecimalsFor(spread), text));

        Assert.Equal(
            double.Parse(expected, CultureInfo.InvariantCulture), double.Parse(written, CultureInfo.InvariantCulture));
        Assert.StartsWith(expected, written);
    }

    [Theory]
    [InlineData("1,234.5", 1234.5, null)]
    [InlineData("1.234,5", null, 1234.5)]
    [InlineData("1,234", 1234.0, 1.234)]
    [InlineData("0,234", null, 0.234)]
    [InlineData("1 234 567", 1234567.0, 1234567.0)]
    [InlineData("1\u202F234,5", null, 1234.5)]
    [InlineData("1'234.5", 1234.5, null)]
    [InlineData("12,34,567", 1234567.0, null)]
    [InlineData("+.5", 0.5, null)]
    [InlineData("5.", 5.0, null)]
    [InlineData("007", 7.0, 7.0)]
    [InlineData("\u22122,5e3", null, -2500.0)]
    [InlineData("(12)", -12.0, -12.0)]
    [InlineData("12-", -12.0, -12.0)]
    [InlineData("-$3.25", -3.25, null)]
    [InlineData("40 %", 40.0, 40.0)]
    [InlineData("1.5D+02", 150.0, null)]
    [InlineData("１２．５", 12.5, null)]
    [InlineData("-Inf", double.NegativeInfinity, double.NegativeInfinity)]
    [InlineData("10.03.2004", null, null)]
    [InlineData("18.00.00", null, null)]
    [InlineData("2024-03", null, null)]
    [InlineData("309_1", null, null)]
    [InlineData("1D3", null, null)]
    [InlineData("1,", null, null)]
    [InlineData("1 2", null, null)]
    [InlineData("$", null, null)]
    public void SpelledNumbersNeedProperGroups(string text, double? withPoint, double? withComma)
    {
        double? Read(DecimalMark mark) =>
            SpelledNumber.TryParse(Encoding.UTF8.GetBytes(text), mark, out double value) ? value : null;

        Assert.Equal((withPoint, withComma), (Read(DecimalMark.Point), Read(DecimalMark.Comma)));
    }

    private static double Wide(Random random, int orders) =>
        random.NextDouble() * Math.Pow(10, random.Next(-orders, orders));
}
