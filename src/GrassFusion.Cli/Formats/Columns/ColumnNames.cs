using GrassFusion.Cli.Formats.Tables;
using GrassFusion.Shared.Text;

namespace GrassFusion.Cli.Formats.Columns;

/// <summary>Makes names unique, and finds a column by the name that a user gave.</summary>
internal static class ColumnNames
{
    /// <summary>
    /// Trims the names, calls a nameless column <c>x1</c>, <c>x2</c>... by its place, and a repeat <c>name_2</c>.
    /// </summary>
    public static string[] Unique(IReadOnlyList<string> given, Notes? notes = null)
    {
        string[] names = [.. given.Select(name => name.Trim())];
        var taken = new HashSet<string>(names);
        var copies = new Dictionary<string, int>();
        var repeated = new List<string>();
        for (int i = 0; i < names.Length; i++)
        {
            string stem = names[i].Length > 0 ? names[i] : $"x{i + 1}";
            if (names[i].Length > 0 ? copies.TryAdd(stem, 1) : taken.Add(stem))
            {
                names[i] = stem;
                continue;
            }

            int copy = copies.GetValueOrDefault(stem, 1);
            do
            {
                names[i] = $"{stem}_{++copy}";
            }
            while (!taken.Add(names[i]));
            copies[stem] = copy;
            repeated.Add(names[i]);
        }

        if (repeated.Count > 0)
        {
            notes?.Add($"repeated column names are numbered: {UserText.List(repeated)}");
        }

        return names;
    }

    /// <summary>The column of that name, in the same case if there is one.</summary>
    public static int Find(string[] names, string wanted, string flag)
    {
        int column = Array.IndexOf(names, wanted.Trim());
        column = column >= 0
            ? column
            : Array.FindIndex(names, name => name.Equals(wanted.Trim(), StringComparison.OrdinalIgnoreCase));
        return column >= 0
            ? column
            : throw new TableException(
                $"{flag}: there is no column {UserText.Quote(wanted)}; the columns are {UserText.List(names)}");
    }

    /// <summary>
    /// The names in a flag's value: a list with commas between them, unless a column has just that name.
    /// </summary>
    public static string[] Listed(IEnumerable<string> names, string value) =>
        names.Contains(value.Trim(), StringComparer.OrdinalIgnoreCase) ? [value] : value.Split(',');
}
