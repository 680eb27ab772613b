using GrassFusion.Streaming.State;
using GrassFusion.Streaming.Tests.Support;

namespace GrassFusion.Streaming.Tests.State;

public sealed class StateFolderTests : IDisposable
{
    private readonly TempFolder _folder = new();

    private string Current => _folder["checkpoint"];

    [Fact]
    public void AFolderHasOneOwnerAtATime()
    {
        using (StateFolder.Open(_folder.Path))
        {
            Assert.Contains(
                _folder.Path, Assert.Throws<StateFolderInUseException>(() => StateFolder.Open(_folder.Path)).Message);
        }

        using var next = StateFolder.Open(_folder.Path);
        Assert.Null(next.Load());
    }

    [Fact]
    public void ACheckpointKeepsTheCountAndGivesItsPositionOnlyToItsOwnFeed()
    {
        using var state = StateFolder.Open(_folder["new/deep"]);

        state.Save(Small.Checkpoint);
        var loaded = state.Load();

        Assert.Equal(Small.WarmUp + 1, loaded.Records);
        Assert.Equal(Small.Features, loaded.Features);
        Assert.Equal([1, 2, 3], loaded.PositionOf(FeedKind.Replay));
        Assert.Null(loaded.PositionOf(FeedKind.Kafka));
    }

    [Fact]
    public void WhatACrashLeftHalfWrittenIsIgnored()
    {
        using var state = StateFolder.Open(_folder.Path);
        state.Save(Small.Checkpoint);
        File.WriteAllBytes(Current + ".partial", new byte[1 << 20]);

        state.Save(state.Load());

        Assert.Equal(Small.Checkpoint.Records, state.Load().Records);
        Assert.Equal(
            ["checkpoint", "checkpoint.previous", "lock"],
            Directory.GetFiles(_folder.Path).Select(Path.GetFileName).Order());
    }

    [Theory]
    [InlineData(true, "format version 7")]
    [InlineData(false, "is damaged")]
    public void ABadCheckpointIsNeverOverwrittenAndMovingItAwayFallsBack(bool newer, string message)
    {
        using (var earlier = StateFolder.Open(_folder.Path))
        {
            earlier.Save(Small.Checkpoint);
            earlier.Save(Small.Checkpoint);
        }

        var bad = newer ? Frames.WithVersion(File.ReadAllBytes(Current), 7) : File.ReadAllBytes(Current)[..100];
        File.WriteAllBytes(Current, bad);
        using var state = StateFolder.Open(_folder.Path);

        var error = Assert.Throws<InvalidDataException>(state.Load);
        Assert.Throws<InvalidDataException>(() => state.Save(Small.Checkpoint));
        Assert.Contains(message, error.Message);
        Assert.Contains("previous checkpoint", error.Message);
        Assert.Equal(bad, File.ReadAllBytes(Current));

        File.Move(Current, _folder["bad"]);
        Assert.Equal(Small.Checkpoint.Records, state.Load().Records);
    }

    [Fact]
    public async Task AReaderAlwaysFindsAWholeCheckpointWhileItIsReplaced()
    {
        const int Saves = 20;
        using var state = StateFolder.Open(_folder.Path);
        var checkpoint = Small.Checkpoint;
        state.Save(checkpoint);

        var writer = Task.Factory.StartNew(
            () => Enumerable.Repeat(checkpoint, Saves).ToList().ForEach(state.Save), TaskCreationOptions.LongRunning);
        do
        {
            Assert.Equal(checkpoint.Records, Checkpoint.Load(Current).Records);
        }
        while (!writer.IsCompleted);

        await writer;
    }

    public void Dispose() => _folder.Dispose();
}
