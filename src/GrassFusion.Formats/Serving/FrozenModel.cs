namespace GrassFusion.Formats.Serving;

/// <summary>
/// Registered as a service before <c>AddGrassFusionMessages</c> or <c>AddGrassFusionKafka</c>, it answers every
/// message, and nothing is learnt.
/// </summary>
/// <param name="Model">A saved model that has clusters.</param>
public sealed record FrozenModel(SubspaceModel Model);
