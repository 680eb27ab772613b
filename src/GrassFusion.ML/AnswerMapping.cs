using GrassFusion.Batch;
using GrassFusion.Streaming;
using Microsoft.ML.Data;
using Microsoft.ML.Transforms;

namespace GrassFusion.ML;

/// <summary>Answers one row with the model that it carries. Saved pipelines hold these constants.</summary>
[CustomMappingFactoryAttribute(Contract)]
internal sealed class AnswerMapping : CustomMappingFactory<AnswerMapping.Input, AnswerMapping.Output>
{
    public const string Contract = "GrassFusion.Answer.1";
    public const string Values = "GrassFusion.Values", Model = "GrassFusion.Model", Padded = "GrassFusion.Padded";

    /// <summary>The most features that a model can have.</summary>
    private const int PaddedSize = 20_000;

    private static readonly int[] Slots = [.. Enumerable.Range(0, PaddedSize)];

    /// <summary>The vector is sparse, so its padding costs nothing.</summary>
    public static VBuffer<float> Pad(IReadOnlyList<double> values) =>
        new(PaddedSize, values.Count, [.. values.Select(value => (float)value)], Slots[..values.Count]);

    /// <summary>Each transformer has a mapping of its own, which therefore sees only one model.</summary>
    public override Action<Input, Output> GetMapping()
    {
        ModelAssigner? assigner = null;
        return (input, output) => Answer(assigner ??= Open(input.StoredModel), input.Record, output);
    }

    private static ModelAssigner Open(ReadOnlyMemory<char> storedModel) =>
        new(ModelFile.Read(new MemoryStream(Convert.FromBase64String(storedModel.ToString()))));

    private static void Answer(ModelAssigner assigner, double[] record, Output output)
    {
        var result = assigner.Assign(new(record));
        if (result.Status == RecordStatus.Rejected)
        {
            throw new InvalidOperationException($"The input columns do not suit the model. {result.Reason}");
        }

        output.Filled = Pad(result.Values);
        output.Cluster = result.Cluster ?? ClusteredTable.NoCluster;
        output.Confidence = (float)(result.Confidence ?? double.NaN);
        output.OutlierScore = (float)(result.OutlierScore ?? double.NaN);
        output.Status = result.Status.ToString();
    }

    internal sealed class Input
    {
        [ColumnName(Values)]
        public double[] Record { get; set; } = [];

        /// <summary>The model's file in Base64. ML.NET passes text on without copying it, unlike a vector.</summary>
        [ColumnName(Model)]
        public ReadOnlyMemory<char> StoredModel { get; set; }
    }

    internal sealed class Output
    {
        [ColumnName(Padded)]
        [VectorType(PaddedSize)]
        public VBuffer<float> Filled { get; set; }

        public int Cluster { get; set; }

        public float Confidence { get; set; }

        public float OutlierScore { get; set; }

        public string Status { get; set; } = "";
    }
}
