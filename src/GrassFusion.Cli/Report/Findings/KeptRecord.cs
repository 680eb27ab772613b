using GrassFusion.Assignment;

namespace GrassFusion.Cli.Report.Findings;

/// <summary>A record with its answer, and the model that gave it.</summary>
internal sealed record KeptRecord(string Id, long Number, double[] Values, Placement Placement, SubspaceModel Model);
