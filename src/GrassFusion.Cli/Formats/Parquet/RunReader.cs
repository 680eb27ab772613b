namespace GrassFusion.Cli.Formats.Parquet;

/// <summary>Reads small numbers that are stored as runs, each of one repeated value or of packed ones.</summary>
internal sealed class RunReader(PageBytes bytes, int width)
{
    private const int InGroup = 8;

    private PageBytes? _packed;
    private long _length;
    private long _next;
    private int _value;

    public int Next()
    {
        while (_next == _length)
        {
            StartRun();
        }

        _next++;
        return _packed is null ? _value : (int)_packed.Packed(_next - 1, width);
    }

    private void StartRun()
    {
        int header = width <= 32 ? bytes.TakeCount() : throw new InvalidDataException("an index is too wide");
        long count = header >> 1;
        if (header % 2 == 0)
        {
            (_packed, _length, _next) = (null, count, 0);
            _value = (int)bytes.Packed(0, width);
            bytes.Take((width + 7) / 8);
        }
        else
        {
            // Some writers do not pad the last group.
            (_packed, _length, _next) = (bytes.TakePart(Math.Min(count * width, bytes.Left)), InGroup * count, 0);
        }
    }
}
