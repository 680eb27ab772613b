using GrassFusion.Solving;

namespace GrassFusion.Formats.Tables;

/// <summary>The stated limits, each well above real use. Past one, input is refused at once.</summary>
internal static class TableLimits
{
    public const int MostFeatures = SolverOptions.MostFeatures;

    /// <summary>JSON keys, or rows of a transposed table, before it is known which are features: room for as many carried ones.</summary>
    public const int MostNames = 2 * MostFeatures;

    /// <summary>Columns of any kind. A transposed table has one for each record.</summary>
    public const int MostColumns = 1_000_000;

    /// <summary>Room for the most features with hundreds of bytes each.</summary>
    public const int LongestLineInMiB = 16;

    public const int LongestLine = LongestLineInMiB << 20;

    /// <summary>As in System.Text.Json. A record needs two levels.</summary>
    public const int DeepestJson = 64;

    /// <summary>Cells of a table that is held in memory: a transposed one, or one in long form.</summary>
    public const int MostHeldCells = 100_000_000;

    /// <summary>The bytes of those cells.</summary>
    public const int MostHeldBytes = 2_000_000_000;

    /// <summary>A Parquet row group is held whole. Arrow's default of a million rows passes with up to 475 columns.</summary>
    public const int MostRowGroupCells = 500_000_000;
}
