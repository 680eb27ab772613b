using GrassFusion.Assignment;
using GrassFusion.Completion;
using GrassFusion.Temporal;
using GrassFusion.TimeLearning;
using static GrassFusion.Tuning.RegimeTuning.PieceTrail;

namespace GrassFusion.Regimes;

/// <summary>The pieces that a recording passes through, in short blocks from all along it.</summary>
internal sealed class PieceTrail
{
    public PieceTrail(SubspaceModel model, Recording recording)
    {
        int[][] all = [.. recording.Series.SelectMany(rows => rows.Chunk(BlockRecords))];
        int[][] blocks = Array.ConvertAll(Rows.Spread(Rows.All(all.Length), MostBlocks), block => all[block]);
        var table = new AnswerTable(recording.Features, uncertainty: false, blocks.Sum(rows => rows.Length));
        foreach (int row in blocks.SelectMany(rows => rows))
        {
            table.Add(recording.Table.Record(row));
        }

        new ParallelAssigner(model, threads: 1).Assign(table, 0, table.Count);
        int[] ids = [.. model.Pieces.Select(piece => piece.Id)];
        int next = 0;
        Blocks = Array.ConvertAll(blocks, rows => rows.Select(row => (row, Placement: table.Placements[next++]))
            .Where(visit => visit.Placement.Status == RecordStatus.Assigned)
            .Select(visit =>
                new Visit(visit.row, Array.BinarySearch(ids, visit.Placement.Piece), visit.Placement.Confidence > Sure))
            .ToArray());
    }

    public Visit[][] Blocks { get; }

    public IEnumerable<Visit> Visits => Blocks.SelectMany(block => block);

    /// <summary>The share of records whose piece is in doubt.</summary>
    public double Doubtful => Visits.Select(visit => visit.IsSure ? 0.0 : 1).DefaultIfEmpty().Average();

    /// <summary>The share of records whose piece is of another group than that of the record before.</summary>
    public double SwitchRate(int[] groups)
    {
        bool[] switches =
            [.. Blocks.SelectMany(block => block.Zip(block.Skip(1), (a, b) => groups[a.Piece] != groups[b.Piece]))];
        return (switches.Count(switched => switched) + 1.0) / (switches.Length + 2);
    }

    /// <summary>Regimes that are told by their pieces alone, and last as long as those do.</summary>
    public RegimeModel Persistence(int[] groups)
    {
        double rate = SwitchRate(groups), cost = Math.Log((1 - rate) * Math.Max(groups.Max(), 1) / rate);
        return cost > 1 ? new(cost, RegimeModel.SmallestDoubt, null) : RegimeModel.Memoryless;
    }

    /// <summary>
    /// A record that fitted: its row in the recording, its piece's place, and whether that was beyond doubt.
    /// </summary>
    internal readonly record struct Visit(int Row, int Piece, bool IsSure);
}
