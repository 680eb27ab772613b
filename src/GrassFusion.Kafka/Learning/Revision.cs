using GrassFusion.Kafka.Feedback;

namespace GrassFusion.Kafka.Learning;

/// <summary>A second result that is yet to be sent.</summary>
/// <param name="Record">The feedback that it answers.</param>
/// <param name="Result">As JSON or in the binary form, and under no registry's schema yet.</param>
/// <param name="Features">The names of its values.</param>
internal sealed record Revision(FeedbackMessage Record, byte[] Result, IReadOnlyList<string> Features);
