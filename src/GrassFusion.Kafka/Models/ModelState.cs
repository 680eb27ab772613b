namespace GrassFusion.Kafka.Models;

/// <summary>The model topic as of the last time that its end was reached.</summary>
/// <param name="End">The offset after the last message read.</param>
/// <param name="Term">The term of the learner in office.</param>
/// <param name="Publication">The newest model file that counts.</param>
/// <param name="Model">That file's model. It stays the same object when a model is published again.</param>
internal sealed record ModelState(long End, long Term, Publication? Publication, SubspaceModel? Model);
