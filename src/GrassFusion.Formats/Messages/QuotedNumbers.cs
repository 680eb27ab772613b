using System.Globalization;
using System.Text;
using GrassFusion.Shared.Numbers;

namespace GrassFusion.Formats.Messages;

/// <summary>What a JSON string means where a record should hold a number.</summary>
internal static class QuotedNumbers
{
    /// <summary>Reads a number with a decimal point, or a spelling of a gap as NaN.</summary>
    public static bool TryParseQuoted(this Gaps gaps, string text, out double value)
    {
        value = double.NaN;
        return gaps.Contains(Encoding.UTF8.GetBytes(text))
            || double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out value);
    }
}
