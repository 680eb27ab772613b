using GrassFusion.Completion;
using GrassFusion.LinearAlgebra;
using GrassFusion.Partitioning;
using static GrassFusion.Tuning.GroupingTuning.PieceGraph;

namespace GrassFusion.Regimes;

/// <summary>
/// Joins the pieces that are parts of one shape. Two touch if the nearest-neighbour graph of their records is about as
/// hard to cut between them as through their middles, which is Chameleon's relative interconnectivity. Subspaces that
/// merely cross touch too, so they must also meet end to end, or one must be a small parallel copy of the other.
/// </summary>
internal sealed class PieceGraph
{
    private readonly Matrix _points;
    private readonly int[] _pieces;
    private readonly List<(int From, int To)> _edges = [];

    private PieceGraph(SubspaceModel model, IReadOnlyList<double[]> sample)
    {
        int features = model.Features.Count;
        int most = (int)Math.Min(
            Math.Min(RecordsForPiece * model.Pieces.Count, MostRecords), Math.Sqrt(MostWork / features));
        (_points, _pieces) = CompletedSample.Of(model, sample, most, threads: 1);
        FindNeighbours();
    }

    private ILookup<(int, int), (int From, int To)> Between => field ??=
        _edges.ToLookup(
            edge => (Math.Max(_pieces[edge.From], _pieces[edge.To]), Math.Min(_pieces[edge.From], _pieces[edge.To])));

    /// <summary>Each piece's group, numbered from zero.</summary>
    /// <param name="model">Has the pieces.</param>
    /// <param name="sample">Records of all of them.</param>
    /// <param name="before">Each piece's cluster in the last model, or a negative number.</param>
    public static int[] Groups(SubspaceModel model, IReadOnlyList<double[]> sample, int[] before)
    {
        var groups = new DisjointSets(model.Pieces.Count);
        PieceGraph? graph = null;
        var hosts = new Dictionary<int, (int Piece, double Strength)>();
        for (int a = 0; a < model.Pieces.Count; a++)
        {
            for (int b = 0; b < a; b++)
            {
                var (one, other) = (model.Pieces[a].Subspace, model.Pieces[b].Subspace);
                bool wereOne = before[a] >= 0 && before[a] == before[b], mayCopy = IsCopy(one, other);
                bool mayContinue = AreApart(one, other);
                double strength = wereOne || mayCopy || mayContinue
                    ? (graph ??= new(model, sample)).Link(a, b, mayCopy, mayContinue, wereOne)
                    : 0;
                var (small, large) = one.Share < other.Share ? (a, b) : (b, a);
                if (strength > 0 && model.Pieces[small].Share > CrumbShare * model.Pieces[large].Share)
                {
                    groups.Join(a, b);
                }
                else if (strength > hosts.GetValueOrDefault(small).Strength)
                {
                    hosts[small] = (large, strength);
                }
            }
        }

        foreach (var (small, host) in hosts)
        {
            groups.Join(small, host.Piece);
        }

        return groups.Labels();
    }

    /// <summary>
    /// Judges by the mean squared cosine of the principal angles, weighted by the directions' variances.
    /// </summary>
    public static bool AreParallel(Subspace one, Subspace other)
    {
        static double Overlap(Subspace x, Subspace y) => Enumerable.Range(0, x.Rank)
            .Sum(a => Enumerable.Range(0, y.Rank).Sum(b => Math.Pow(Vectors.Dot(x.Loading(a), y.Loading(b)), 2)));
        return Overlap(one, other) > ParallelAffinity * Math.Sqrt(Overlap(one, one) * Overlap(other, other));
    }

    private static bool AreApart(Subspace one, Subspace other)
    {
        double[] difference = one.Offset.ToArray();
        Vectors.AddScaled(other.Offset, -1, difference);
        double spread = one.FeatureCount * (one.Signal + one.MeanNoise + other.Signal + other.MeanNoise);
        return Vectors.Dot(difference, difference) > Apart * Apart * spread;
    }

    private static bool IsCopy(Subspace one, Subspace other) =>
        Math.Min(one.Share, other.Share) < CopyShare * Math.Max(one.Share, other.Share) && AreParallel(one, other);

    private void FindNeighbours()
    {
        const int Block = 64;
        int count = _points.Rows, features = _points.Columns;
        double[] halfSquares = Array.ConvertAll(Rows.All(count), i => Vectors.Dot(_points.Row(i), _points.Row(i)) / 2);
        double[] nearness = new double[Block * count];
        for (int start = 0; start < count && count > Neighbours; start += Block)
        {
            int rows = Math.Min(Block, count - start);
            Array.Clear(nearness);
            MatrixProducts.Accumulate(
                new(_points.Data.AsSpan(start * features), rows, features), Operand.Of(_points).Transposed, nearness);
            for (int i = 0; i < rows; i++)
            {
                Span<double> row = nearness.AsSpan(i * count, count);
                Vectors.AddScaled(halfSquares, -1, row);
                row[start + i] = double.NegativeInfinity;
                foreach (int neighbour in Vectors.Largest(row, Neighbours))
                {
                    _edges.Add((start + i, neighbour));
                }
            }
        }
    }

    /// <summary>The strength of two pieces' link, or zero.</summary>
    private double Link(int a, int b, bool mayCopy, bool mayContinue, bool wereOne)
    {
        // A piece that is hardly in the sample, such as an idle one, stays where it was.
        if (Math.Min(_pieces.AsSpan().Count(a), _pieces.AsSpan().Count(b)) < FewestEdges)
        {
            return wereOne ? double.Epsilon : 0;
        }

        (int From, int To)[] across = [.. Between[(a, b)]];
        if (across.Length < FewestEdges || !(mayCopy || mayContinue))
        {
            return 0;
        }

        double[] contact = Mean(across.SelectMany(edge => new[] { edge.From, edge.To }));
        double[] inward = Toward(a, contact), outward = Toward(b, contact);
        double strength = across.Length / Math.Sqrt(MiddleCut(a, inward) * MiddleCut(b, outward));
        bool meets = mayCopy || -Vectors.Dot(inward, outward) > (wereOne ? 0 : Onward);
        return meets && strength > (wereOne ? Touching / 2 : Touching) ? strength : 0;
    }

    private double[] Mean(IEnumerable<int> rows)
    {
        var (sum, count) = (new double[_points.Columns], 0);
        foreach (int row in rows)
        {
            Vectors.AddScaled(_points.Row(row), 1, sum);
            count++;
        }

        Vectors.Scale(sum, 1.0 / count);
        return sum;
    }

    /// <summary>The unit direction from a piece's centre to a point.</summary>
    private double[] Toward(int piece, double[] point)
    {
        double[] direction = [.. point];
        Vectors.AddScaled(Mean(Rows.Where(_pieces, piece)), -1, direction);
        Vectors.Normalise(direction);
        return direction;
    }

    /// <summary>The edges that cross a piece's middle along a direction, and one more.</summary>
    private double MiddleCut(int piece, double[] direction)
    {
        double Along(int row) => Vectors.Dot(_points.Row(row), direction);
        double[] positions = [.. Rows.Where(_pieces, piece).Select(Along).Order()];
        double middle = positions[positions.Length / 2];
        return 1 + Between[(piece, piece)].Count(edge => (Along(edge.From) >= middle) != (Along(edge.To) >= middle));
    }
}
