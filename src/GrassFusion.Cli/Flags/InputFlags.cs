using System.CommandLine;
using GrassFusion.Cli.Formats.Tables;
using GrassFusion.Cli.Terminal;
using GrassFusion.Shared.Numbers;

namespace GrassFusion.Cli.Flags;

/// <summary>The flags that say how to read a table, for every command that reads one.</summary>
internal sealed class InputFlags
{
    // A title can be only as long as the sample in which the header is looked for.
    private const int MostSkippedLines = 10_000;

    private readonly Option<string> _id = Flag.Of(
        "--id-column", "C", "The column that names each record. [default: one called id, else the record's number]");
    private readonly Option<string> _label = Flag.Of("--label-column", "C", "True labels. They only score the result.");
    private readonly Option<string> _time = Flag.Of(
        "--time-column", "C", "Each record's time: one column, DATE,TIME, or YEAR,MONTH,DAY,... [default: found]");

    private readonly Option<string> _unit = Flag.Of(
        "--unit-column", "C", "The machine or other unit that each record is from. [default: found]");

    private readonly Option<string[]> _ignored = Flag.Repeated(
        "--ignore-column", "C", "Carry this column through, and do not learn from it. May be repeated.");
    private readonly Option<string[]> _features = Flag.Repeated(
        "--feature-column",
        "C",
        "Learn from this column, although it looks like an id, a date or text. May be repeated.");
    private readonly Option<string[]> _missing = Flag.Repeated(
        "--missing", "V", "A further spelling of a gap, such as -200, or COLUMN=V for one column. May be repeated.");

    private readonly Option<string> _badCells = Flag.Of(
        "--bad-cells", "reject|gap", "What a cell that is no number costs: its row, or itself. [default: reject]");

    private readonly Option<bool> _transpose = Flag.Switch("--transpose", "Each column of the input is a record.");
    private readonly Option<bool> _long = Flag.Switch(
        "--long", "Each row of the input is a record, a feature and a value, in its first three columns.");
    private readonly Option<string> _longColumns = Flag.Of(
        "--long-columns", "R,F,V", "As --long, with those three columns by name.");
    private readonly Option<string> _every = Flag.Of(
        "--every", "SPAN", "Gather a long export's readings into a record for each 30s, 10m or 1h. [default: chosen]");

    private readonly Option<string> _sheet = Flag.Of(
        "--sheet", "NAME", "The sheet of a workbook, by name or number. [default: the first with a table]");

    private readonly Option<string> _delimiter = Flag.Of(
        "--delimiter", "D", "One character, tab or space. [default: detected]");
    private readonly Option<string> _decimal = Flag.Of(
        "--decimal", "MARK", "The decimal mark: point or comma. [default: detected]");
    private readonly Option<string> _encoding = Flag.Of(
        "--encoding", "NAME", "The text's encoding, such as windows-1251. [default: detected]");
    private readonly Option<string> _header = Flag.Of(
        "--header", "yes|no", "Whether the first row names the columns. [default: detected]");
    private readonly Option<string> _skipLines = Flag.Of(
        "--skip-lines", "N", "The lines above the table, up to 10000. [default: detected]");

    public Argument<string[]> Input { get; } = new("INPUT")
    {
        Arity = ArgumentArity.OneOrMore,
        Description = "A table: delimited text, JSON, .xlsx, ARFF, Parquet or .npy, also in gzip or zip. "
            + "Several files, a folder or a pattern are read as one table. - is standard input.",
    };

    /// <summary>The flags that give columns their roles.</summary>
    public Option[] Roles => [_id, _label, _time, _unit, _ignored, _features, _missing, _badCells];

    /// <summary>The flags that describe the file's form.</summary>
    public Option[] Form =>
        [_transpose, _long, _longColumns, _every, _sheet, _delimiter, _decimal, _encoding, _header, _skipLines];

    public TableOptions Read(ParseResult parse)
    {
        var options = new TableOptions
        {
            IdColumn = parse.GetValue(_id),
            LabelColumn = parse.GetValue(_label),
            TimeColumn = parse.GetValue(_time),
            UnitColumn = parse.GetValue(_unit),
            IgnoredColumns = parse.GetValue(_ignored) ?? [],
            FeatureColumns = parse.GetValue(_features) ?? [],
            Missing = parse.GetValue(_missing) ?? [],
            BadCells = parse.Choice<BadCells>(_badCells) ?? BadCells.Reject,
            Transpose = parse.GetValue(_transpose),
            LongColumns = ReadLongColumns(parse),
            Every = parse.GetValue(_every) is { } every ? ReadSpan(every) : null,
            Sheet = parse.GetValue(_sheet),
            Delimiter = parse.GetValue(_delimiter) is { } delimiter ? ReadDelimiter(delimiter) : null,
            Decimal = parse.GetValue(_decimal) switch
            {
                "." => DecimalMark.Point,
                "," => DecimalMark.Comma,
                _ => parse.Choice<DecimalMark>(_decimal),
            },
            Encoding = parse.GetValue(_encoding) is { } encoding
                ? TextEncodings.Find(encoding)
                ?? throw Flag.Bad(_encoding, "the name of an encoding, such as windows-1252", encoding)
                : null,
            Header = parse.GetValue(_header)?.ToLowerInvariant() switch
            {
                null => null,
                "yes" => true,
                "no" => false,
                var other => throw Flag.Bad(_header, "yes or no", other),
            },
            SkipLines = (int?)parse.Whole(_skipLines, 0, MostSkippedLines),
        };
        return options is { Transpose: true, LongColumns: not null }
            ? throw new UsageException("--transpose and --long exclude each other")
            : options;
    }

    private string[]? ReadLongColumns(ParseResult parse) => parse.GetValue(_longColumns) switch
    {
        null => parse.GetValue(_long) ? [] : null,
        var list => list.Split(',') is [_, _, _] names
            ? names
            : throw Flag.Bad(_longColumns, "three names with commas between them", list),
    };

    private TimeSpan ReadSpan(string text) =>
        SpanText.Parse(text) ?? throw Flag.Bad(_every, "a span from 1ms to 366d, such as 30s, 10m or 1h", text);

    private char ReadDelimiter(string text) => text.ToLowerInvariant() switch
    {
        "tab" or "\\t" => '\t',
        "space" => ' ',
        "comma" => ',',
        "semicolon" => ';',
        "pipe" => '|',
        [var one] when char.IsAscii(one) && !char.IsAsciiLetterOrDigit(one)
            && one is not ('"' or '\r' or '\n' or '.' or '-') => one,
        _ => throw Flag.Bad(_delimiter, "tab, space or one character that numbers and quoting do not use", text),
    };
}
