namespace GrassFusion.Kafka.Models;

/// <summary>The model topic as of the last time that its end was reached.</summary>
/// <param name="End">The offset after the last message read.</param>
/// <param name="Term">The term of the learner in office.</param>
/// <param name="Publication">The newest model file that counts.</param>
/// <param name="Model">That file's model. It stays the same object when a model is published again.</param>
internal sealed record ModelState(long End, long Term, Publication? Publication, SubspaceModel? Model)
{
    /// <inheritdoc cref="ModelLog.Holder"/>
    public string? Holder { get; init; }

    /// <summary>
    /// The term to claim: above every one that this process has seen. Where it can be, it is the claim's own offset,
    /// which is what readers of the first release take it for.
    /// </summary>
    public long NextTerm { get; init; }

    /// <summary>Whether the model would give way to records with other features.</summary>
    public bool IsProvisional { get; init; }

    /// <summary>How often the topic was found to have been made anew.</summary>
    public int Restarts { get; init; }
}
