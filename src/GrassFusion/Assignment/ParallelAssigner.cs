namespace GrassFusion.Assignment;

/// <summary>Shares a batch of records between cores. It serves one caller at a time.</summary>
internal sealed class ParallelAssigner(SubspaceModel model, int threads, bool fitsObserved = false)
{
    /// <summary>
    /// A thread takes this many records at a time: few enough to even out, and enough to repay waking it.
    /// </summary>
    private const int Slice = RecordBlock.Capacity;

    private readonly Assigner?[] _assigners = new Assigner?[Math.Max(threads, 1)];

    /// <inheritdoc cref="Assigner.Assign"/>
    public void Assign(
        ReadOnlyMemory<double> records, Memory<Placement> placements, Memory<double> filled, Memory<double> deviations)
    {
        int workers = Math.Min(_assigners.Length, placements.Length / Slice);
        if (workers <= 1)
        {
            AssignerFor(0).Assign(records.Span, placements.Span, filled.Span, deviations.Span);
        }
        else
        {
            AssignInSlices(workers, records, placements, filled, deviations);
        }
    }

    /// <summary>
    /// Answers these records of a table: for good, or with observed cells fitted, for time to go on from.
    /// </summary>
    public void Assign(AnswerTable table, int start, int end)
    {
        Range cells = (start * table.Features)..(end * table.Features);
        if (fitsObserved)
        {
            table.ReserveProjections();
        }

        var (placements, filled, deviations) = fitsObserved
            ? (table.Projected, table.Expected, table.ExpectedDeviations)
            : (table.Placements, table.Filled, table.WorkingDeviations);
        Assign(
            table.Mapped.AsMemory(cells),
            new Memory<Placement>(placements, start, end - start),
            filled.AsMemory(cells),
            deviations.Length == 0 ? Memory<double>.Empty : deviations.AsMemory(cells));
    }

    private Assigner AssignerFor(int worker) => _assigners[worker] ??= new Assigner(model, fitsObserved);

    private void AssignInSlices(
        int workers,
        ReadOnlyMemory<double> records, Memory<Placement> placements, Memory<double> filled, Memory<double> deviations)
    {
        int m = model.Features.Count;
        SharedSlices.Run(workers, (placements.Length + Slice - 1) / Slice, (worker, slice) =>
        {
            int start = slice * Slice, count = Math.Min(Slice, placements.Length - start);
            Range cells = (start * m)..((start + count) * m);
            AssignerFor(worker).Assign(
                records.Span[cells],
                placements.Span.Slice(start, count),
                filled.Span[cells],
                deviations.IsEmpty ? default : deviations.Span[cells]);
        });
    }
}
