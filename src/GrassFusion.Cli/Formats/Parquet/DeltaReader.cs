namespace GrassFusion.Cli.Formats.Parquet;

/// <summary>
/// Reads whole numbers that are stored as differences. Each block has its least difference, and each group in it has a
/// width in which it packs the excess over that.
/// </summary>
internal sealed class DeltaReader
{
    private readonly PageBytes _bytes;
    private readonly int _groupsInBlock;
    private readonly int _inGroup;
    private PageBytes? _widths;
    private PageBytes? _group;
    private int _width;
    private int _next;
    private int _left;
    private long _least;
    private long _value;
    private bool _hasBegun;

    private DeltaReader(PageBytes bytes)
    {
        int inBlock = bytes.TakeCount();
        (_bytes, _groupsInBlock, _left, _value) = (bytes, bytes.TakeCount(), bytes.TakeCount(), bytes.TakeSigned());
        _next = _inGroup = _groupsInBlock > 0 && inBlock >= _groupsInBlock
            ? inBlock / _groupsInBlock
            : throw new InvalidDataException("a block of differences is empty");
    }

    /// <summary>Leaves the bytes at what follows the numbers, such as the texts whose lengths they are.</summary>
    public static DeltaReader Take(PageBytes bytes)
    {
        var (reader, skipper) = (new DeltaReader(bytes.Copy()), new DeltaReader(bytes));
        for (long left = skipper._left - 1; left > 0; left -= skipper._inGroup)
        {
            skipper.StartGroup();
        }

        return reader;
    }

    public long Next()
    {
        _left = _left > 0 ? _left - 1 : throw new InvalidDataException("a page ends before its values");
        if (_hasBegun)
        {
            if (_next == _inGroup)
            {
                StartGroup();
            }

            _value += _least + (long)_group!.Packed(_next++, _width);
        }

        _hasBegun = true;
        return _value;
    }

    private void StartGroup()
    {
        if (_widths is not { Left: > 0 })
        {
            (_least, _widths) = (_bytes.TakeSigned(), _bytes.TakePart(_groupsInBlock));
        }

        _width = _widths.Take(1)[0] is <= 64 and var width
            ? width
            : throw new InvalidDataException("a difference is too wide");
        (_group, _next) = (_bytes.TakePart(Math.Min((long)_inGroup * _width / 8, _bytes.Left)), 0);
    }
}
