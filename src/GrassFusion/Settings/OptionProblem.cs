namespace GrassFusion.Feeds;

/// <summary>
/// A setting out of range, in two parts so that an application can put its own name for the setting first.
/// </summary>
/// <param name="Option">The name of the property.</param>
/// <param name="Complaint">The rest of the sentence, such as "must be from 1 to 256, but is 0".</param>
public sealed record OptionProblem(string Option, string Complaint)
{
    /// <summary>The whole sentence.</summary>
    public override string ToString() => $"{Option} {Complaint}.";
}
