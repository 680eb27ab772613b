namespace GrassFusion.Shared.Numbers;

/// <summary>What parts a number's whole from its fraction. The other mark may then group thousands.</summary>
internal enum DecimalMark
{
    Point,
    Comma,
}

internal static class DecimalMarks
{
    public static DecimalMark Other(this DecimalMark mark) =>
        mark == DecimalMark.Point ? DecimalMark.Comma : DecimalMark.Point;
}
