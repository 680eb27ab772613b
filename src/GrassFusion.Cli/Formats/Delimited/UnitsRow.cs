namespace GrassFusion.Cli.Formats.Delimited;

/// <summary>
/// Knows the lines below a header that give its columns' units of measurement, or how they were sampled.
/// </summary>
internal static class UnitsRow
{
    private static readonly HashSet<string> Words = new(
        ("m mm cm km um nm ft in mi nmi s sec ms us min h hr mn yr mo dy d kg g mg t l ml m2 m3 v mv kv volts a ma "
        + "w kw mw wh kwh mwh va var hz khz rpm n kn pa hpa kpa mpa bar mbar mb psi inhg mmhg c f k degc degf degt "
        + "deg degrees rad ppm ppb db lux ohm mph kts knots percent pct counts unitless "
        + "ts rn avg smp max tot std wvc").Split(' '),
        StringComparer.OrdinalIgnoreCase);

    /// <summary>Whether most of the row's cells are units.</summary>
    public static bool Is(SampleRow row)
    {
        int units = 0, others = 0;
        for (int column = 0; column < row.Count && row.Texts > 0; column++)
        {
            // A quantity without a unit gets a dash or a 1.
            string cell = row.Text(column).TrimStart('#', ' ');
            if (cell is not ("" or "-" or "1"))
            {
                (units, others) = IsUnit(cell, row.IsNumber(column)) ? (units + 1, others) : (units, others + 1);
            }
        }

        return units > others;
    }

    private static bool IsUnit(string cell, bool isNumber) => !isNumber && !char.IsAsciiDigit(cell[0])
        && (cell is ['[' or '(', .., ']' or ')'] || Words.Contains(cell.Replace(" ", ""))
            || (cell.Any("/%°µ^²³".Contains) && !cell.Any("([_".Contains) && cell is not ("N/A" or "n/a")));
}
