namespace GrassFusion.Shared.Times;

/// <summary>The names by which a time or a unit is known, in tables and in messages alike.</summary>
internal static class StampNames
{
    private static readonly string[] Times = ["time", "timestamp", "ts", "date", "datetime", "epoch", "unixtime"];

    private static readonly string[] Units =
    [
        "unit", "device", "machine", "station", "engine", "asset", "equipment", "host", "hostname", "site", "sensor",
        "vehicle", "turbine", "pump", "meter", "node", "buoy", "subject", "patient", "serial",
    ];

    private static readonly string[] Endings = ["id", "uid", "uuid", "key", "name", "code", "no", "nr", "number"];

    public static bool MentionsTime(string name) => Words(name).Exists(Times.Contains);

    /// <summary>Such as <c>time</c>, <c>@timestamp</c> or <c>dateTime</c>, but not <c>response_time</c>.</summary>
    public static bool IsTime(string name) => Words(name) is [_, ..] words && words.TrueForAll(Times.Contains);

    /// <summary>Such as <c>device</c>, <c>station_id</c> or <c>MachineName</c>.</summary>
    public static bool IsUnit(string name) => Words(name) switch
    {
        [var only] =>
            Units.Contains(only) || (only.EndsWith("id", StringComparison.Ordinal) && Units.Contains(only[..^2])),
        [.., var kind, var ending] => Units.Contains(kind) && Endings.Contains(ending),
        _ => false,
    };

    /// <summary>
    /// Whether even numbers under this name are a unit's. Those under <c>pump</c> or <c>sensor</c> are readings.
    /// </summary>
    public static bool IsNumberedUnit(string name) =>
        IsUnit(name) && (Words(name) is not [var only] || only is "unit" or "device" or "machine" or "station"
            || !Units.Contains(only));

    /// <summary>The lower-case words of <c>MouseID</c>, <c>sensor_id</c> or <c>Time (s)</c>.</summary>
    public static List<string> Words(string name)
    {
        var words = new List<string>();
        for (int start = 0, at = 0; at <= name.Length; at++)
        {
            bool isLetter = at < name.Length && (char.IsLetterOrDigit(name[at]) || name[at] == '#');
            if (!isLetter || (at > start && char.IsUpper(name[at]) && char.IsLower(name[at - 1])))
            {
                if (at > start)
                {
                    words.Add(name[start..at].ToLowerInvariant());
                }

                start = isLetter ? at : at + 1;
            }
        }

        return words;
    }
}
