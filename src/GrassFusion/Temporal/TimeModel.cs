using GrassFusion.Alarms;
using GrassFusion.Kalman;

namespace GrassFusion.Temporal;

/// <summary>How records follow each other in a unit. All units share it, and it never changes.</summary>
internal sealed record TimeModel
{
    /// <summary>
    /// The version of the model that set the scales, the step and the groups. A unit's past is in those terms, and so
    /// outlives any later model with the same basis.
    /// </summary>
    public required long Basis { get; init; }

    /// <summary>The usual time between a unit's records, or NaN if records are only counted.</summary>
    public required double Step { get; init; }

    public StampColumns Columns { get; init; }

    public required FeatureScale[] Scales { get; init; }

    public required Seasonality Seasonality { get; init; }

    /// <summary>Features that are forecast together. There are none where a forecast adds nothing.</summary>
    public required FeatureGroup[] Groups { get; init; }

    public RegimeModel Regimes { get; init; } = RegimeModel.Memoryless;

    /// <summary>The limits for alarms, if the model was prepared to be frozen.</summary>
    public Baseline? Baseline { get; init; }

    /// <summary>Of the standardised values.</summary>
    public required Correlogram Values { get; init; }

    /// <summary>Of what the subspaces leave of them.</summary>
    public required Correlogram Residuals { get; init; }

    /// <summary>For a record whose successors are unknown.</summary>
    public required GatingNetwork Filtering { get; init; }

    /// <summary>For one whose successors are known.</summary>
    public required GatingNetwork Smoothing { get; init; }
}

/// <summary>Some features, in rising order, and the autoregression on their warped values.</summary>
internal sealed record FeatureGroup(int[] Features, Autoregression Model);
