namespace GrassFusion.Cli.Formats.Results;

/// <summary>Which fields stand between a row's id and its columns.</summary>
internal enum ResultShape
{
    /// <summary>None: the rows are records, as <c>generate</c> writes them.</summary>
    Records,

    /// <summary>The cluster, status, confidence, outlier score and model version.</summary>
    Results,

    /// <summary>Those, and the revision.</summary>
    Revisions,

    /// <summary>Results with their suspects and expected values.</summary>
    Explained,
}
