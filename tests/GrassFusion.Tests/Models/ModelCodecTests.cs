using GrassFusion.Models;

namespace GrassFusion.Tests.Models;

public class ModelCodecTests
{
    [Fact]
    public void AModelThatIsReadBackGivesTheSameAnswers()
    {
        var union = new Union(seed: 1, features: 13, [1, 3], records: 200, observed: 0.7, noise: 0.1);
        var model = union.Fit();
        using var stream = new MemoryStream();
        ModelCodec.Write(new BinaryWriter(stream), model);
        stream.Position = 0;

        var (before, after) =
            (Union.Answer(model, union.Records.Data),
                Union.Answer(ModelCodec.Read(new BinaryReader(stream)), union.Records.Data));

        Assert.Equal(stream.Length, stream.Position);
        Assert.Equal(before.Placements, after.Placements);
        Assert.Equal(before.Filled, after.Filled);
        Assert.Equal(before.Deviations, after.Deviations);
    }
}
