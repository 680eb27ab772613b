namespace GrassFusion.Shared.Times;

/// <summary>How to read the times of one column, where a single cell cannot tell.</summary>
/// <param name="IsDayFirst">Whether 01/02/2024 is in February.</param>
/// <param name="IsCompact">Whether a number such as 2024030112 is a date, and no count of seconds.</param>
/// <param name="IsYearFirst">Whether 24-03-01 is in 2024.</param>
internal readonly record struct TimeStyle(bool IsDayFirst, bool IsCompact, bool IsYearFirst = false);
