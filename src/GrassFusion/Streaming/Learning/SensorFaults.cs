using GrassFusion.Assignment;
using GrassFusion.Models;
using static GrassFusion.Tuning.AlarmTuning.SensorFaults;

namespace GrassFusion.Streaming.Learning;

/// <summary>
/// Counts how long each unit's broken sensors have been so, to tell a replaced sensor from one that fails now and then.
/// </summary>
internal sealed class SensorFaults
{
    /// <summary>Further faults are not counted until some of these have ended.</summary>
    private const int MostUnits = 4096;

    private readonly Dictionary<ulong, (Suspects Sensors, int Records)> _units = [];

    public static SensorFaults Read(BinaryReader reader, int features)
    {
        const string What = "a count of a broken sensor's records";
        var faults = new SensorFaults();
        for (var left = reader.ReadCount(MostUnits, What); left > 0; left--)
        {
            var sensors = default(Suspects).And(reader.ReadCount(features - 1, What))
                .And(reader.ReadCount(features - 1, What));
            faults._units[reader.ReadUInt64()] =
                (sensors.For(Fault.BrokenSensor), reader.ReadCount(int.MaxValue, What));
        }

        return faults;
    }

    public void Observe(ulong unit, Suspects suspects, ReadOnlySpan<double> record)
    {
        if (_units.Count > 0 && _units.TryGetValue(unit, out var fault))
        {
            var (sensors, records) = fault;
            records += suspects.Broken > 0 && suspects.Contains(sensors[0]) ? (records < int.MaxValue ? 1 : 0)
                : double.IsFinite(record[sensors[0]]) ? -Recovery
                : 0;
            _units[unit] = (sensors, records);
            if (records <= 0)
            {
                _units.Remove(unit);
            }
        }
        else if (suspects.Broken > 0 && _units.Count < MostUnits)
        {
            _units[unit] = (suspects, 1);
        }
    }

    /// <summary>
    /// The sensors of a fault that has lasted this many records, if any has. Their counts end, in every unit.
    /// </summary>
    public Suspects TakeLasting(int records)
    {
        if (_units.Count == 0)
        {
            return default;
        }

        var lasting = _units.Where(unit => unit.Value.Records >= records).OrderBy(unit => unit.Key)
            .FirstOrDefault().Value.Sensors;
        foreach (var (unit, _) in _units.Where(unit => lasting.Count > 0 && lasting.Contains(unit.Value.Sensors[0]))
            .ToList())
        {
            _units.Remove(unit);
        }

        return lasting;
    }

    public void Write(BinaryWriter writer)
    {
        writer.Write(_units.Count);
        foreach (var (unit, (sensors, records)) in _units.OrderBy(unit => unit.Key))
        {
            writer.Write(sensors[0]);
            writer.Write(sensors[sensors.Count - 1]);
            writer.Write(unit);
            writer.Write(records);
        }
    }
}
