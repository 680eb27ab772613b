using GrassFusion.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra;

namespace GrassFusion.Batch;

/// <summary>A model's answers for the rows of a table, in their order.</summary>
public sealed class ClusteredTable
{
    /// <summary>The label of a record with too few values to tell its cluster.</summary>
    public const int NoCluster = Placement.NoCluster;

    /// <summary>A batch holds several copies of its cells, so the table goes through in parts of this size.</summary>
    private const int BatchCells = 1 << 18;

    private ClusteredTable(SubspaceModel model, List<Placement> placements, Matrix completed)
    {
        Model = model;
        Labels = placements.ConvertAll(placement => placement.Cluster).AsReadOnly();
        Statuses = placements.ConvertAll(placement => placement.Status).AsReadOnly();
        Confidences = placements.ConvertAll(placement => placement.Confidence).AsReadOnly();
        OutlierScores = placements.ConvertAll(placement => placement.OutlierScore).AsReadOnly();
        Completed = MatrixCopies.ToMathNet(completed);
    }

    /// <summary>The model that answered.</summary>
    public SubspaceModel Model { get; }

    /// <summary>Each record's cluster id, or <see cref="NoCluster"/>. An outlier has the nearest cluster's.</summary>
    public IReadOnlyList<int> Labels { get; }

    /// <summary>Whether each record fits.</summary>
    public IReadOnlyList<RecordStatus> Statuses { get; }

    /// <summary>The probability of each record's cluster, or NaN without one.</summary>
    public IReadOnlyList<double> Confidences { get; }

    /// <summary>Larger is stranger. NaN without a cluster.</summary>
    public IReadOnlyList<double> OutlierScores { get; }

    /// <summary>Records × features: the observed values unchanged, and the gaps filled where they can be.</summary>
    public Matrix<double> Completed { get; }

    /// <summary>
    /// By cluster id, an orthonormal basis of the cluster's main piece, features × rank. The offsets and any further
    /// pieces are in <see cref="SubspaceModel.Clusters"/>.
    /// </summary>
    public IReadOnlyDictionary<int, Matrix<double>> Subspaces => field ??=
        Model.Clusters.ToDictionary(cluster => cluster.Id, cluster => CreateMatrix.DenseOfArray(cluster.GetBasis()));

    /// <summary>Fills the gaps of <paramref name="records"/> in place.</summary>
    internal static ClusteredTable Answer(SubspaceModel model, Matrix records, int threads, CancellationToken token)
    {
        var placements = new List<Placement>(records.Rows);
        var pipeline = new RecordPipeline(threads, new UnitMemory(1)) { Model = model.Under(StreamOrder.None) };
        RecordBatch BatchOf(int[] rows)
        {
            token.ThrowIfCancellationRequested();
            var batch = new RecordBatch(records.Columns, uncertainty: false, rows.Length);
            Array.ForEach(rows, row => batch.Add(records.Row(row)));
            return batch;
        }

        var chunks = Enumerable.Range(0, records.Rows).Chunk(Math.Max(BatchCells / records.Columns, 1));
        foreach (RecordBatch batch in pipeline.AnswerAll(chunks.Select(BatchOf)))
        {
            for (int index = 0; index < batch.Count; index++)
            {
                batch.FilledRecord(index).CopyTo(records.Row(placements.Count));
                placements.Add(batch.Placements[index]);
            }
        }

        return new(model, placements, records);
    }
}
