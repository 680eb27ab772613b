using GrassFusion.Kinds;
using GrassFusion.Models;

namespace GrassFusion.Streaming.Learning;

/// <summary>
/// A record kept for learning. It never changes, so a refinement may read it while the stream goes on.
/// </summary>
/// <param name="Serial">Its place among all the records that the learner was shown.</param>
/// <param name="Values">Its values, NaN in the gaps.</param>
/// <param name="Steps">Its counters' steps, which only its place in the stream could tell; or null.</param>
internal sealed record StoredRecord(long Serial, double[] Values, double[]? Steps = null)
{
    public static StoredRecord Read(BinaryReader reader, int features, int format)
    {
        var record = new StoredRecord(reader.ReadCounter("a stored record's number"), new double[features]);
        reader.ReadDoubles(record.Values);
        if (format >= 2 && reader.ReadCount(features, "the number of a stored record's steps") is > 0 and var steps)
        {
            record = record with { Steps = new double[steps] };
            reader.ReadDoubles(record.Steps);
        }

        return record;
    }

    /// <summary>Its values on the scale of a model.</summary>
    public double[] Under(FeatureForms forms) => forms.Map(Values, Steps);

    public void Write(BinaryWriter writer)
    {
        writer.Write(Serial);
        writer.WriteDoubles(Values);
        writer.Write(Steps?.Length ?? 0);
        writer.WriteDoubles(Steps);
    }
}
