using Microsoft.ML.Data;
using Microsoft.ML.Transforms;

namespace GrassFusion.ML;

/// <summary>Gives every row the key under which the model is looked up. Saved pipelines hold these constants.</summary>
[CustomMappingFactoryAttribute(Contract)]
internal sealed class KeyMapping : CustomMappingFactory<KeyMapping.Input, KeyMapping.Output>
{
    public const string Contract = "GrassFusion.Key.1", Key = "GrassFusion.Key";
    public const int OnlyKey = 1;

    public override Action<Input, Output> GetMapping() => (_, output) => output.Value = OnlyKey;

    internal sealed class Input;

    internal sealed class Output
    {
        [ColumnName(Key)]
        public int Value { get; set; }
    }
}
