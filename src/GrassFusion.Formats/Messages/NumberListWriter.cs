using GrassFusion.Shared.Numbers;
using GrassFusion.Shared.Text;

namespace GrassFusion.Formats.Messages;

/// <summary>
/// Writes a number for each feature as JSON: observed values exactly, and estimates to the precision that they merit.
/// Not thread-safe.
/// </summary>
internal sealed class NumberListWriter(MessageFeatures features)
{
    private readonly FixedDigits _digits = new(features.Decimals);
    private readonly int _mostBytes = features.Keys.Sum(key => key.Length + NumberText.Room);

    /// <summary>Each number begins with a comma.</summary>
    /// <param name="json">Appended to.</param>
    /// <param name="numbers">One for each feature.</param>
    /// <param name="observed">Finite where a number is no estimate. Empty if all are.</param>
    /// <param name="named">False for an array's elements.</param>
    public void Append(ByteBuffer json, ReadOnlySpan<double> numbers, ReadOnlySpan<double> observed, bool named)
    {
        _digits.Round(numbers, observed);
        json.Reserve(_mostBytes);
        var (bytes, at) = (json.Bytes, json.Length);
        for (var feature = 0; feature < numbers.Length; feature++)
        {
            if (named)
            {
                features.Keys[feature].CopyTo(bytes.AsSpan(at));
                at += features.Keys[feature].Length;
            }
            else
            {
                bytes[at++] = (byte)',';
            }

            if (_digits.Write(feature, bytes.AsSpan(at, NumberText.Room)) is > 0 and var length)
            {
                at += length;
                continue;
            }

            json.Length = at;
            var isEstimate = observed.IsEmpty || !double.IsFinite(observed[feature]);
            AppendAny(json, numbers[feature], isEstimate ? features.Decimals[feature] : null);
            at = json.Length;
        }

        json.Length = at;
    }

    private static void AppendAny(ByteBuffer json, double number, int? decimals)
    {
        if (decimals is null)
        {
            json.AppendExact(number);
        }
        else
        {
            json.AppendRounded(number, decimals.Value, JsonText.Null);
        }
    }
}
