using System.Runtime.Versioning;
using GrassFusion.Streaming.State;
using GrassFusion.Streaming.Tests.Support;

namespace GrassFusion.Streaming.Tests.State;

public sealed class ModelFileTests : IDisposable
{
    private readonly TempFolder _folder = new();

    private string Path => _folder["model"];

    [Fact]
    public void TheChecksumIsCrc32C() => Assert.Equal(0xE3069283, Envelope.Checksum("123456789"u8));

    [Fact]
    public void ALoadedModelGivesTheSameAnswers()
    {
        ModelFile.Save(Small.Model, Path);
        var options = new GrassFusionOptions { Uncertainty = true };
        var records = Small.Records(50, Small.Subspaces + 1);

        Assert.Equal(
            new ModelAssigner(Small.Model, options).Process(records).Select(Results.Describe),
            new ModelAssigner(ModelFile.Load(Path), options).Process(records).Select(Results.Describe));
    }

    [Fact]
    public void SavingAgainKeepsThePreviousModelAndNothingElse()
    {
        var other = ModelFitter.Fit(Small.Records(20, 1), Small.Options());

        ModelFile.Save(Small.Model, Path);
        ModelFile.Save(other, Path);

        Assert.Equal(ModelFile.ToBytes(other), File.ReadAllBytes(Path));
        Assert.Equal(ModelFile.ToBytes(Small.Model), File.ReadAllBytes(Path + ".previous"));
        Assert.Equal(2, Directory.GetFiles(_folder.Path).Length);
    }

    [Theory]
    [InlineData("flipped", "is damaged: its checksum")]
    [InlineData("short", "is damaged")]
    [InlineData("newer", "format version 99")]
    [InlineData("table", "is not a GrassFusion model")]
    [InlineData("checkpoint", "is a checkpoint, not a model")]
    public void AFileThatCannotBeReadIsNamedAndNeverOverwritten(string kind, string message)
    {
        var model = ModelFile.ToBytes(Small.Model);
        var bytes = kind switch
        {
            "flipped" => [.. model[..^9], (byte)~model[^9], .. model[^8..]],
            "short" => model[..^1],
            "newer" => Frames.WithVersion(model, 99),
            "table" => "a,b\n1,2\n"u8.ToArray(),
            _ => Small.Checkpoint.ToBytes().ToArray(),
        };
        File.WriteAllBytes(Path, bytes);

        var error = Assert.Throws<InvalidDataException>(() => ModelFile.Load(Path));
        Assert.Throws<InvalidDataException>(() => ModelFile.Save(Small.Model, Path));

        Assert.StartsWith(Path, error.Message);
        Assert.Contains(message, error.Message);
        Assert.Equal(bytes, File.ReadAllBytes(Path));
    }

    [Fact]
    public void AnEmptyFileIsTakenAsAPlaceToSave()
    {
        File.WriteAllBytes(Path, []);

        ModelFile.Save(Small.Model, Path);

        Assert.Equal(Small.Model.Features, ModelFile.Load(Path).Features);
    }

    [UnixFact]
    [UnsupportedOSPlatform("windows")]
    public void APrivateFileStaysPrivate()
    {
        const UnixFileMode Private = UnixFileMode.UserRead | UnixFileMode.UserWrite;
        ModelFile.Save(Small.Model, Path);
        File.SetUnixFileMode(Path, Private);

        ModelFile.Save(Small.Model, Path);

        Assert.Equal(Private, File.GetUnixFileMode(Path));
    }

    [Fact]
    public void SavingThroughALinkKeepsTheLink()
    {
        ModelFile.Save(Small.Model, Path);
        File.CreateSymbolicLink(_folder["link"], Path);

        ModelFile.Save(Small.Model, _folder["link"]);

        Assert.Equal(Path, new FileInfo(_folder["link"]).LinkTarget);
        Assert.True(File.Exists(Path + ".previous"));
    }

    [Fact]
    public void APathThatCannotHoldAModelIsNamed()
    {
        Assert.Contains(
            "is a folder", Assert.Throws<IOException>(() => ModelFile.Save(Small.Model, _folder.Path)).Message);
        Assert.Contains(
            "does not exist",
            Assert.Throws<DirectoryNotFoundException>(() => ModelFile.Save(Small.Model, _folder["no/model"])).Message);
    }

    public void Dispose() => _folder.Dispose();

    private sealed class UnixFactAttribute : FactAttribute
    {
        public UnixFactAttribute() => Skip = OperatingSystem.IsWindows() ? "Windows has no file modes." : null;
    }
}
