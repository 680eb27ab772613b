namespace GrassFusion.Formats.Messages;

/// <summary>More records came at once than a stated limit allows. They can be sent again in smaller lots.</summary>
/// <param name="message">States the limit.</param>
public sealed class TooManyRecordsException(string message) : Exception(message);
