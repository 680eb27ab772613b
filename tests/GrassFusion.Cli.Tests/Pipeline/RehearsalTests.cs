using System.Text;
using GrassFusion.Cli.Commands;
using GrassFusion.Cli.Pipeline;

namespace GrassFusion.Cli.Tests.Pipeline;

public sealed class RehearsalTests
{
    [Fact]
    public void TheRehearsalGoesAllTheWayFromTextToText()
    {
        using var output = new MemoryStream();

        Assert.Contains("2 insufficient", Rehearsal.Run(output));
        Assert.EndsWith("2,,insufficient,,,,-1.5,2,1\n", Encoding.UTF8.GetString(output.ToArray()));
    }

    [Fact]
    public void TheSolversKernelsAreFoundAndCompile() => Assert.InRange(KernelCompiler.Run(), 40, 120);
}
