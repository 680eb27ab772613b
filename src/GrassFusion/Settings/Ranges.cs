using static System.FormattableString;

namespace GrassFusion.Settings;

/// <summary>Checks of one setting. Each returns what is wrong with it, as the rest of a sentence, or null.</summary>
internal static class Ranges
{
    public static List<OptionProblem> ProblemsAmong((string Option, string? Complaint)[] checks)
    {
        List<OptionProblem> problems = [];
        foreach (var (option, complaint) in checks)
        {
            if (complaint is not null)
            {
                problems.Add(new(option, complaint));
            }
        }

        return problems;
    }

    public static void ThrowIfAny(IReadOnlyList<OptionProblem> problems)
    {
        if (problems.Count > 0)
        {
            throw new ArgumentException(string.Join(" ", problems));
        }
    }

    public static string? Between(int? value, int least, int most) =>
        value < least || value > most ? Invariant($"must be from {least} to {most}, but is {value}") : null;

    public static string? Positive(double? value, double most) =>
        value is null || (value > 0 && value <= most)
            ? null
            : Invariant($"must be above 0 and at most {most}, but is {value}");

    public static string? AtLeastOne(double? value) =>
        value is null or (>= 1 and < double.PositiveInfinity)
            ? null
            : Invariant($"must be a finite number of at least 1, but is {value}");

    /// <summary>
    /// The caller lists the values, because asking the enum would cost a short run of the tool a twentieth of its time.
    /// </summary>
    public static string? Defined(Enum value, bool isDefined) =>
        isDefined ? null : $"must be one of {NamesOf(value)}, but is {value}";

    public static string NamesOf(Enum value) => string.Join(", ", Enum.GetNames(value.GetType()));
}
