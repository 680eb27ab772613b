namespace GrassFusion.Kafka.Serving;

/// <summary>Registered as a service, it answers every message, and nothing is learnt.</summary>
/// <param name="Model">A saved model that has clusters.</param>
internal sealed record FrozenModel(SubspaceModel Model);
