namespace GrassFusion.Settings;

/// <summary>
/// A setting out of range, in two parts so that the command line can put its flag in place of the name.
/// </summary>
/// <param name="Option">The name of the property.</param>
/// <param name="Complaint">The rest of the sentence, such as "must be from 1 to 256, but is 0".</param>
internal sealed record OptionProblem(string Option, string Complaint)
{
    public override string ToString() => $"{Option} {Complaint}.";
}
