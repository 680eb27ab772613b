using GrassFusion.Assignment;

namespace GrassFusion.Alarms;

/// <summary>
/// Says what each observed value should read, going by the record's other values without its suspects.
/// </summary>
internal sealed class Explainer(SubspaceModel model)
{
    private readonly RecordBlock _block = new(model);
    private readonly int[] _ids = [.. model.Pieces.Select(piece => piece.Id)];
    private readonly double[] _trusted = new double[model.Features.Count];
    private readonly LeaveOneOut _others = new(model);

    /// <summary>The standard deviations of the last record's expected values, on the mapped scale.</summary>
    public double[] Deviations { get; } = new double[model.Features.Count];

    /// <summary>
    /// Writes mapped values. A feature that the subspaces leave out gets its constant, if it has one.
    /// </summary>
    public void Explain(ReadOnlySpan<double> record, in Placement placement, Span<double> expected)
    {
        record.CopyTo(_trusted);
        placement.Suspects.For(Fault.BrokenSensor).Hide(_trusted);
        int piece = placement.HasCluster && placement.Suspects.Count == 0
            ? Array.BinarySearch(_ids, placement.Piece)
            : -1;
        if (piece >= 0)
        {
            _block.ProjectOn(piece, _trusted);
        }
        else
        {
            _block.Project(_trusted, 1);
            piece = _block.Likeliest(0);
        }

        _others.Run(_block, 0, piece);
        var (centres, scales) = (model.Scaling.Centres, model.Scaling.Scales);
        for (int j = 0; j < expected.Length; j++)
        {
            double value = centres[j] + (scales[j] * _others.Means[j]);
            expected[j] = Math.Min(Math.Max(value, model.Scaling.Floors[j]), model.Scaling.Ceilings[j]);
            Deviations[j] = scales[j] * Math.Sqrt(_others.Variances[j]);
        }
    }
}
