namespace GrassFusion.Cli.Formats.Tables;

/// <summary>The stated limits, each well above real use. Past one, input is refused at once.</summary>
internal static class TableLimits
{
    public const int MostFeatures = SubspaceModel.MostFeatures;

    /// <summary>
    /// JSON keys, or rows of a transposed table, before it is known which are features: room for as many carried ones.
    /// </summary>
    public const int MostNames = 2 * MostFeatures;

    /// <summary>Columns of any kind. A transposed table has one for each record.</summary>
    public const int MostColumns = 1_000_000;

    /// <summary>Room for the most features with hundreds of bytes each.</summary>
    public const int LongestLineInMiB = 16;

    public const int LongestLine = LongestLineInMiB << 20;

    /// <summary>An ARFF header, which is held whole.</summary>
    public const int LongestHeader = 64 << 20;

    /// <summary>As in System.Text.Json. A record needs few levels.</summary>
    public const int DeepestJson = 64;

    /// <summary>Cells of a table that is held in memory: a transposed one, or one in long form.</summary>
    public const int MostHeldCells = 100_000_000;

    /// <summary>The bytes of those cells.</summary>
    public const int MostHeldBytes = 2_000_000_000;

    /// <summary>The files of a folder, a pattern or an archive.</summary>
    public const int MostFiles = 100_000;

    /// <summary>What may be unpacked to a temporary file whatever the input's size.</summary>
    public const int FreeUnpackedBytes = 256 << 20;

    /// <summary>Beyond that, how many times its size an input may unpack to. Real tables stay under 50.</summary>
    public const int MostGrowth = 200;

    /// <summary>The bytes of a workbook's shared text or its styles, which are held in memory.</summary>
    public const int MostSharedText = 512 << 20;

    /// <summary>A sheet's rows times its columns, empty ones included.</summary>
    public const int MostSheetCells = 200_000_000;

    /// <summary>A page of each Parquet column, and its dictionary. Arrow writes a mebibyte of each at most.</summary>
    public const long MostPageBytes = 4_000_000_000;
}
