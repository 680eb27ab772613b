using System.CommandLine;

namespace GrassFusion.Cli.Flags;

/// <summary>A command whose help ends with examples. The first of them also stands in the tool's own help.</summary>
internal sealed class ExampleCommand(string name, string description, params string[] examples)
    : Command(name, description)
{
    public IReadOnlyList<string> Examples { get; } = examples;

    public void AddAll(IEnumerable<Option> options)
    {
        foreach (Option option in options)
        {
            Options.Add(option);
        }
    }
}
