using GrassFusion.Kinds;

namespace GrassFusion.Models;

/// <summary>The features' forms as bytes. State/FORMAT.md gives the layout.</summary>
internal static class FormCodec
{
    private const string What = "a part of a feature's form";

    private const int NotGiven = byte.MaxValue;

    public static void Write(BinaryWriter writer, FeatureForms forms)
    {
        for (int j = 0; j < forms.Count; j++)
        {
            FeatureForm form = forms[j];
            (byte Tag, double[] Numbers) transform = form.Transform switch
            {
                LogTransform log => (1, [log.Knee, log.Top]),
                AngleTransform angle => (angle.IsSmooth ? (byte)3 : (byte)2, [angle.Origin, angle.Turn, angle.Middle]),
                CounterTransform counter => (4, [counter.Interval, counter.Step, counter.Spread]),
                _ => (0, []),
            };
            writer.Write(transform.Tag);
            writer.WriteDoubles(transform.Numbers);
            writer.Write(form.Sentinels.Length);
            writer.WriteDoubles(form.Sentinels);
            writer.Write(form.Evidence);
            writer.Write((byte)((int?)form.Given ?? NotGiven));
            writer.Write(form.IsBinary);
            writer.Write(form.IsLate);
            writer.Write(form.IsConstant);
            writer.Write(form.Generation);
        }
    }

    public static FeatureForms Read(BinaryReader reader, int features)
    {
        var forms = new FeatureForm[features];
        for (int j = 0; j < features; j++)
        {
            Transform? transform = ReadTransform(reader);
            double[] sentinels = new double[reader.ReadCount(FeatureForm.MostSentinels, What)];
            reader.ReadDoubles(sentinels, double.MinValue, double.MaxValue, What);
            var (evidence, given) = (reader.ReadCount(int.MaxValue, What), reader.ReadByte());
            BinaryFields.Require(given is NotGiven or <= (int)FeatureKind.Counter, What);
            forms[j] = new(transform, sentinels, evidence)
            {
                Given = given == NotGiven ? null : (FeatureKind)given,
                IsBinary = reader.ReadBoolean(),
                IsLate = reader.ReadBoolean(),
                IsConstant = reader.ReadBoolean(),
                Generation = reader.ReadCount(ModelCodec.MostIds, What),
            };
        }

        return new(forms);
    }

    private static Transform? ReadTransform(BinaryReader reader)
    {
        double Positive() => reader.ReadDouble(double.Epsilon, double.MaxValue, What);
        double Finite() => reader.ReadDouble(double.MinValue, double.MaxValue, What);
        return reader.ReadByte() switch
        {
            0 => null,
            1 => new LogTransform(Positive(), Positive()),
            (2 or 3) and var tag => new AngleTransform(Finite(), Positive(), Finite(), IsSmooth: tag == 3),
            4 => new CounterTransform(reader.ReadDouble(), Finite(), reader.ReadDouble(0, double.MaxValue, What)),
            _ => throw new InvalidDataException($"{What} is out of range"),
        };
    }
}
