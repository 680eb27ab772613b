using GrassFusion.Shared.Numbers;

namespace GrassFusion.Cli.Formats.Gathering;

/// <summary>The readings of one field under one set of tags.</summary>
internal sealed class Series(int number, string fieldName, string[] tags, Gaps gaps)
{
    public int Number => number;

    public string Field => fieldName;

    public string[] Tags => tags;

    public Gaps Gaps => gaps;

    public int Numbers { get; set; }

    public int Texts { get; set; }
}
