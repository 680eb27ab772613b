using System.Runtime.InteropServices;
using GrassFusion.Cli.Formats.Tables;

namespace GrassFusion.Cli.Pipeline;

/// <summary>
/// Takes a newest-first table through the pipeline from its end, by way of two scratch files: one for the records and
/// one for their answers.
/// </summary>
internal sealed class ReversedTable : IDisposable
{
    private const int BatchCells = 1 << 15;

    private readonly FileStream _records = ScratchFile.Create();
    private readonly FileStream _answers = ScratchFile.Create();
    private readonly int _features;
    private readonly bool _uncertainty;
    private readonly long _count;
    private long _loaded;
    private bool _isExplained;

    public ReversedTable(IEnumerable<RecordBatch> batches, int features, bool uncertainty)
    {
        (_features, _uncertainty) = (features, uncertainty);
        foreach (RecordBatch batch in batches)
        {
            for (int row = 0; row < batch.Count; row++, _count++)
            {
                _records.WriteByte(batch.IsRejected(row) ? (byte)1 : (byte)0);
                _records.Write(MemoryMarshal.AsBytes(batch.Stamps.Slice(row, 1)));
                _records.Write(MemoryMarshal.AsBytes(batch.Record(row)));
            }
        }
    }

    /// <summary>The records, last first.</summary>
    public IEnumerable<RecordBatch> Batches()
    {
        int size = (int)(_records.Length / Math.Max(_count, 1));
        for (long end = _count; end > 0;)
        {
            int count = (int)Math.Min(end, Math.Max(1, BatchCells / _features));
            var batch = new RecordBatch(_features, _uncertainty, count);
            byte[] bytes = Read(_records, (end -= count) * size, count * size);
            for (int row = 0; row < count; row++)
            {
                ReadOnlySpan<byte> record = bytes.AsSpan((count - 1 - row) * size, size);
                Span<double> values = batch.Add();
                Take(Take(record[1..], batch.Stamps.Slice(row, 1)), values);
                if (record[0] != 0)
                {
                    batch.Reject(row);
                }
            }

            yield return batch;
        }
    }

    /// <summary>Keeps the answers to the next of <see cref="Batches"/>.</summary>
    public void Store(RecordBatch batch)
    {
        _isExplained = batch.IsExplained;
        for (int row = 0; row < batch.Count; row++)
        {
            _answers.Write(MemoryMarshal.AsBytes(batch.Placements.Slice(row, 1)));
            _answers.Write(MemoryMarshal.AsBytes(batch.ModelVersions.Slice(row, 1)));
            _answers.Write(MemoryMarshal.AsBytes(batch.FilledRecord(row)));
            _answers.Write(MemoryMarshal.AsBytes(batch.DeviationsOf(row)));
            _answers.Write(MemoryMarshal.AsBytes(batch.ExplainedOf(row)));
        }
    }

    /// <summary>Gives the table's next batch, in its own order, the stored answers.</summary>
    public void Load(RecordBatch batch)
    {
        int size = (int)(_answers.Length / _count);
        if ((_loaded += batch.Count) > _count)
        {
            throw new IOException("the input grew while it was being read");
        }

        if (_isExplained)
        {
            batch.ReserveExplained();
        }

        byte[] bytes = Read(_answers, (_count - _loaded) * size, batch.Count * size);
        for (int row = 0; row < batch.Count; row++)
        {
            ReadOnlySpan<byte> answer = bytes.AsSpan((batch.Count - 1 - row) * size, size);
            answer = Take(Take(answer, batch.Placements.Slice(row, 1)), batch.ModelVersions.Slice(row, 1));
            Take(Take(Take(answer, batch.FilledRecord(row)), batch.DeviationsOf(row)), batch.ExplainedOf(row));
        }
    }

    public void Dispose()
    {
        _records.Dispose();
        _answers.Dispose();
    }

    private static byte[] Read(FileStream file, long position, int length)
    {
        byte[] bytes = new byte[length];
        file.Position = position;
        file.ReadExactly(bytes);
        return bytes;
    }

    /// <summary>Fills the destination from the front of the bytes, and returns the rest.</summary>
    private static ReadOnlySpan<byte> Take<T>(ReadOnlySpan<byte> bytes, Span<T> destination)
        where T : struct
    {
        Span<byte> target = MemoryMarshal.AsBytes(destination);
        bytes[..target.Length].CopyTo(target);
        return bytes[target.Length..];
    }
}
