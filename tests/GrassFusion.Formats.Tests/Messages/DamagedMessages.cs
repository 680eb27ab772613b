using GrassFusion.Formats.Messages;

namespace GrassFusion.Testing;

/// <summary>Messages of every form, each with a few bytes changed.</summary>
internal static class DamagedMessages
{
    private static readonly byte[][] Seeds =
    [
        """{"id": "a1", "values": [1.5, null, -3e-7], "tag": {"x": [1, "\u00e9"]}}"""u8.ToArray(),
        """{"status": "ok", "values": {"a": "2", "é": NaN, "late": 1}, "id": 7}"""u8.ToArray(),
        """{"a": 1, "c\"d": 1e308, "when": "\ud83d\ude00"}"""u8.ToArray(),
        """[{"a": 1}, {"values": [1, 2, 3]}, 4]"""u8.ToArray(),
        MessageWriter.WriteBinaryRecord("é", [1, double.NaN, 3]),
        """{"fields": {"a": 1}, "name": "m", "tags": {"host": "h"}, "timestamp": 1}"""u8.ToArray(),
        """
        {"schema": {"fields": [{"field": "A", "name": "org.apache.kafka.connect.data.Decimal",
        "parameters": {"scale": "1"}}]}, "payload": {"A": "Dw==", "m": {"x": 1}}}
        """u8.ToArray(),
        """{"op": "c", "before": null, "after": {"a": 1}}"""u8.ToArray(),
        MessageWriter.WriteBinaryRecord("r", [1, double.NaN, 3], time: 1e9, unit: "pump"),
        """{"a": 1, "time": "2024-03-01T12:30:00+01:00", "site": "n\u00f6rth", "device": 7}"""u8.ToArray(),
    ];

    public static byte[] Next(Random random)
    {
        var bytes = Seeds[random.Next(Seeds.Length)].ToList();
        for (var edits = random.Next(1, 4); edits > 0 && bytes.Count > 0; edits--)
        {
            var at = random.Next(bytes.Count);
            var donor = Seeds[random.Next(Seeds.Length)];
            switch (random.Next(4))
            {
                case 0:
                    bytes[at] = (byte)random.Next(256);
                    break;
                case 1:
                    bytes[at] = donor[random.Next(donor.Length)];
                    break;
                case 2:
                    bytes.RemoveRange(at, random.Next(Math.Min(6, bytes.Count - at + 1)));
                    break;
                default:
                    bytes.InsertRange(at, donor.Skip(random.Next(donor.Length)).Take(random.Next(12)));
                    break;
            }
        }

        return [.. bytes];
    }
}
