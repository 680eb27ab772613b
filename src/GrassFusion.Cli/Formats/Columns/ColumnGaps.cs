using System.Text;
using GrassFusion.Cli.Formats.Tables;
using GrassFusion.Shared.Numbers;
using GrassFusion.Shared.Text;

namespace GrassFusion.Cli.Formats.Columns;

/// <summary>
/// Gives each column the spellings of a gap that <c>--missing V</c> and <c>--missing COLUMN=V</c> state for it.
/// </summary>
internal static class ColumnGaps
{
    /// <exception cref="TableException">
    /// A number is stated for a column that neither the table nor the model has.
    /// </exception>
    public static Gaps[] Of(TableSource source, TableOptions options, Notes notes)
    {
        var gaps = new Gaps[source.Columns.Count];
        Array.Fill(gaps, For(options.Missing, source.ValueColumn));
        List<string> stated = [.. options.Missing.Where(spelling => spelling.IndexOf('=') > 0)];
        if (stated.Count == 0)
        {
            return gaps;
        }

        string[] names = ColumnNames.Unique([.. source.Columns.Select(column => column.Name)]);
        string[] elsewhere = [source.ValueColumn ?? "", .. options.ModelFeatures ?? []];
        var own = new Dictionary<int, List<string>>();
        foreach (string spelling in stated)
        {
            // Of T and t, the one in the same case.
            int column = Array.FindIndex(names, name => ValueFor(spelling, name, StringComparison.Ordinal) is not null);
            column = column >= 0 ? column : Array.FindIndex(names, name => ValueFor(spelling, name) is not null);
            if (column >= 0)
            {
                own.TryAdd(column, [.. options.Missing]);
                own[column].Add(ValueFor(spelling, names[column])!);
                gaps[column] = For(own[column], source.ValueColumn);
            }
            else if (!Array.Exists(elsewhere, name => ValueFor(spelling, name) is not null))
            {
                TellOfUnknown(spelling, names, notes);
            }
        }

        return gaps;
    }

    /// <summary>Those for all columns, and for these.</summary>
    public static Gaps For(IReadOnlyList<string> missing, params string?[] columns)
    {
        var spellings = new List<string>(missing);
        foreach (string spelling in missing)
        {
            spellings.AddRange(columns.Select(column => ValueFor(spelling, column ?? "")).OfType<string>());
        }

        return new Gaps(spellings);
    }

    private static string? ValueFor(
        string spelling, string column, StringComparison comparison = StringComparison.OrdinalIgnoreCase) =>
        column.Length > 0 && spelling.StartsWith(column, comparison)
        && spelling.AsSpan(column.Length).TrimStart() is ['=', .. var value]
            ? value.ToString()
            : null;

    /// <summary>A word with an equals sign in it may be meant as it stands.</summary>
    private static void TellOfUnknown(string spelling, string[] names, Notes notes)
    {
        int sign = spelling.LastIndexOf('=');
        string problem = $"--missing: there is no column {UserText.Quote(spelling[..sign])}";
        notes.Add(SpelledNumber.IsNumber(Encoding.UTF8.GetBytes(spelling[(sign + 1)..]))
            ? throw new TableException($"{problem}; the columns are {UserText.List(names)}")
            : $"{problem}, so {UserText.Quote(spelling)} as a whole is a gap in every column");
    }
}
