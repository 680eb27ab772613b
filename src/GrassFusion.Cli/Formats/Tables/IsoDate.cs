using System.Globalization;

namespace GrassFusion.Cli.Formats.Tables;

/// <summary>How a date from a binary format is carried as text.</summary>
internal static class IsoDate
{
    public static string Format(DateTime date) =>
        date.ToString("yyyy-MM-dd'T'HH:mm:ss.FFFFFFF", CultureInfo.InvariantCulture);
}
