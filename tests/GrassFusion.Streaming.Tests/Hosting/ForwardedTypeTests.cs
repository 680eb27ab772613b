namespace GrassFusion.Streaming.Tests.Hosting;

public class ForwardedTypeTests
{
    /// <summary>A compiled program names each type together with the assembly that it was first published in.</summary>
    [Theory]
    [InlineData(typeof(ClusterChange))]
    [InlineData(typeof(ClusterChangeKind))]
    [InlineData(typeof(GrassFusionOptions))]
    [InlineData(typeof(ModelAssigner))]
    [InlineData(typeof(ModelFile))]
    [InlineData(typeof(ModelFitter))]
    [InlineData(typeof(RecordResult))]
    [InlineData(typeof(RecordRole))]
    [InlineData(typeof(RecordRoleAttribute))]
    [InlineData(typeof(StreamClusterer))]
    [InlineData(typeof(StreamEvent))]
    [InlineData(typeof(StreamEventKind))]
    [InlineData(typeof(StreamRecord))]
    public void ATypeIsFoundUnderTheNameOfTheStreamingAssembly(Type type) =>
        Assert.Same(type, Type.GetType($"{type.FullName}, GrassFusion.Streaming"));
}
