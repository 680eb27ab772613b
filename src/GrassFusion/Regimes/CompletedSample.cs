using GrassFusion.Assignment;
using GrassFusion.Completion;
using GrassFusion.LinearAlgebra;

namespace GrassFusion.Regimes;

/// <summary>Records that a model has placed and filled.</summary>
/// <param name="Points">The records in standardised units, one a row.</param>
/// <param name="Pieces">The place of each one's piece in the model.</param>
internal sealed record CompletedSample(Matrix Points, int[] Pieces)
{
    /// <summary>Draws at most this many records, and keeps those that fit.</summary>
    public static CompletedSample Of(SubspaceModel model, IReadOnlyList<double[]> sample, int most, int threads)
    {
        int features = model.Features.Count;
        var table = new AnswerTable(features, uncertainty: false, most);
        Array.ForEach(Rows.Sample(Rows.All(sample.Count), most, new Random(0)), row => table.Add(sample[row]));
        new ParallelAssigner(model, threads).Assign(table, 0, table.Count);

        int[] rows = Rows.Where(table.Count, row => table.Placements[row].Status == RecordStatus.Assigned);
        int[] ids = [.. model.Pieces.Select(piece => piece.Id)];
        var points = new Matrix(rows.Length, features);
        for (int i = 0; i < rows.Length; i++)
        {
            for (int j = 0; j < features; j++)
            {
                points[i, j] = model.Scaling.IsModelled(j)
                    ? (table.FilledRecord(rows[i])[j] - model.Scaling.Centres[j]) / model.Scaling.Scales[j]
                    : 0;
            }
        }

        return new(points, Array.ConvertAll(rows, row => Array.BinarySearch(ids, table.Placements[row].Piece)));
    }
}
