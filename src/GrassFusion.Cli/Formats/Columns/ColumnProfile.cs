using GrassFusion.Cli.Formats.Tables;
using GrassFusion.Shared.Numbers;
using GrassFusion.Shared.Times;

namespace GrassFusion.Cli.Formats.Columns;

/// <summary>What the sampled rows hold in one column.</summary>
internal sealed class ColumnProfile
{
    /// <summary>
    /// A few words that repeat among numbers are marks such as <c>n.d.</c>; more make a column of codes.
    /// </summary>
    public const int FewWords = 3;

    // Shorter runs of digits with a leading zero are more likely padded measurements, such as hours.
    private const int ShortestCode = 4;
    private const int NoCode = -1;

    private double _previous = double.NaN;
    private int _rises;
    private int _falls;
    private int _netUnitSteps;
    private bool _isCompactDate = true;
    private int _codeLength;
    private bool _hasPadding;

    public int Numbers { get; private set; }

    public int Texts { get; private set; }

    public int Dates { get; private set; }

    /// <summary>Cells that are not empty, spelled gaps included.</summary>
    public int Filled { get; private set; }

    /// <summary>The distinct texts, up to one more than <see cref="FewWords"/>.</summary>
    public List<string> Words { get; } = [];

    /// <summary>Whether its text may be marks among numbers, such as <c>&lt;0.5</c>, and not codes.</summary>
    public bool MixesNumbersWithText => Texts > 0 && Numbers > 1 && (Numbers > Texts || Words.Count <= FewWords);

    /// <summary>Cells that are numbers only if the point is the decimal mark.</summary>
    public int OnlyPoint { get; private set; }

    public int OnlyComma { get; private set; }

    /// <summary>The first cell, such as <c>1,234</c>, whose value depends on the decimal mark.</summary>
    public string? Ambiguous { get; private set; }

    public long AmbiguousLine { get; private set; }

    public int AmbiguousCells { get; private set; }

    /// <summary>Whether all numbers are whole, and none is negative.</summary>
    public bool IsCount { get; private set; } = true;

    public bool NeverFalls { get; private set; } = true;

    /// <summary>
    /// Whether nearly all steps rise or nearly all fall, as a clock's do although rows are late or units many.
    /// </summary>
    public bool MostlyMovesOneWay =>
        NeverFalls || (Math.Max(_rises, _falls) is >= 10 and var most && most >= 9 * Math.Min(_rises, _falls));

    public Extremes Extremes { get; } = new();

    /// <summary>The least number, apart from what look like marks for a gap.</summary>
    public double Least => Extremes.Usual.Least;

    public double Most => Extremes.Usual.Most;

    /// <summary>
    /// Whether all numbers could be times from 2001 to 2039, in seconds or a thousandth, millionth or billionth.
    /// </summary>
    public bool IsEpoch => Least is >= 1e9 and < 1e19 && Most < 2.2 * Math.Pow(1000, Math.Floor(Math.Log10(Least) / 3));

    /// <summary>Whether all numbers are dates such as 20240301 or 202403011230.</summary>
    public bool IsCompactDate => Numbers > 0 && _isCompactDate;

    /// <summary>Whether nearly all steps are one up or one down, as row numbers are with a few left out.</summary>
    public bool CountsByOne => 10 * Math.Abs(_netUnitSteps) >= 9 * (Numbers - 1);

    /// <summary>
    /// Whether all cells are digits of one length, some padded with zeros, as postcodes and serial numbers are.
    /// </summary>
    public bool IsPaddedCode => _codeLength > 0 && _hasPadding;

    public static ColumnProfile[] Of(TableChunk sample, Gaps[] gaps)
    {
        var profiles = new ColumnProfile[sample.Width];
        for (int column = 0; column < profiles.Length; column++)
        {
            profiles[column] = new ColumnProfile();
        }

        for (int row = 0; row < sample.Count; row++)
        {
            ReadOnlySpan<Cell> cells = sample.Rows[row].Problem is null ? sample.Cells(row) : [];
            for (int column = 0; column < cells.Length; column++)
            {
                profiles[column].Add(sample, cells[column], sample.Rows[row].Line, gaps[column]);
            }
        }

        return profiles;
    }

    /// <summary>Digits in groups, as in <c>2024-03-01</c>, <c>18.00.00</c> and <c>1 Mar 2024 6:00 PM</c>.</summary>
    private static bool LooksLikeDate(ReadOnlySpan<byte> text)
    {
        int groups = 0, digits = 0;
        for (int i = 0; i < text.Length; i++)
        {
            bool isDigit = char.IsAsciiDigit((char)text[i]);
            digits += isDigit ? 1 : 0;
            groups += isDigit && (i == 0 || !char.IsAsciiDigit((char)text[i - 1])) ? 1 : 0;
        }

        // Two groups make a time or a month, but with a hyphen or a point they are as likely a code.
        int fewestGroups = text.ContainsAny(":/ "u8) ? 2 : 3;
        return char.IsAsciiDigit((char)text[0]) && !text.Contains((byte)'_') && 2 * digits > text.Length
            && groups >= fewestGroups;
    }

    private void Add(TableChunk sample, Cell cell, long line, Gaps gaps)
    {
        if (cell.IsEmpty)
        {
            return;
        }

        Filled++;
        if (cell.IsBinary)
        {
            AddNumber(sample.Number(cell), gaps);
            return;
        }

        ReadOnlySpan<byte> text = sample.Bytes(cell);
        bool isPlain = PlainNumber.TryParse(text, out double withPoint);
        if (!isPlain && gaps.Contains(text))
        {
            return;
        }

        // A plain number can be read another way only if three digits follow its point.
        bool readsWithPoint = isPlain || SpelledNumber.TryParse(text, DecimalMark.Point, out withPoint);
        double withComma = withPoint;
        bool readsWithComma = isPlain && text is not [.., (byte)'.', _, _, _]
            ? !text.Contains((byte)'.')
            : SpelledNumber.TryParse(text, DecimalMark.Comma, out withComma);
        if (!readsWithPoint && !readsWithComma)
        {
            AddText(sample.String(cell), LooksLikeDate(text));
            return;
        }

        OnlyPoint += readsWithComma ? 0 : 1;
        OnlyComma += readsWithPoint ? 0 : 1;
        if (readsWithPoint && readsWithComma && withPoint != withComma && AmbiguousCells++ == 0)
        {
            (Ambiguous, AmbiguousLine) = (sample.String(cell), line);
        }

        bool keepsLength = _codeLength != NoCode && (Numbers == 0 || _codeLength == text.Length);
        _codeLength = keepsLength && text.Length >= ShortestCode && !text.ContainsAnyExceptInRange((byte)'0', (byte)'9')
            ? text.Length
            : NoCode;
        _hasPadding |= text[0] == '0';
        AddNumber(readsWithPoint ? withPoint : withComma, gaps);
    }

    private void AddText(string text, bool isDate)
    {
        Texts++;
        Dates += isDate ? 1 : 0;
        if (Words.Count <= FewWords && !Words.Contains(text))
        {
            Words.Add(text);
        }
    }

    private void AddNumber(double value, Gaps gaps)
    {
        if (gaps.Contains(value))
        {
            return;
        }

        Extremes.Add(value);
        IsCount &= double.IsInteger(value) && value >= 0;
        NeverFalls &= Numbers == 0 || value >= _previous;
        _netUnitSteps += value == _previous + 1 ? 1 : value == _previous - 1 ? -1 : 0;
        _isCompactDate = _isCompactDate && TimeText.Compact(value) is not null;
        _rises += value > _previous ? 1 : 0;
        _falls += value < _previous ? 1 : 0;
        _previous = value;
        Numbers++;
    }
}
