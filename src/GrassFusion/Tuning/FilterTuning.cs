namespace GrassFusion.Tuning;

/// <summary>
/// How a unit's past fills its gaps. Stored models answer by these too, so a change changes their answers.
/// </summary>
internal static class FilterTuning
{
    public static class KalmanFilter
    {
        /// <summary>The bias follows about 50 steps, and fades over 200 where nothing holds it up.</summary>
        public const double BiasGain = 0.02, BiasDecay = 0.995;

        /// <summary>Volatility follows about ten complete records.</summary>
        public const double VolatilityGain = 0.1;

        /// <summary>
        /// A faint pull toward the mean, which keeps a feature that stays away for good from running off.
        /// </summary>
        public const double MeanReversion = 1e-5;

        /// <summary>One wild record must not hold the bias or the error bars for long.</summary>
        public const double MostMisfit = 100;
    }

    public static class Forecaster
    {
        /// <summary>
        /// A hole of up to this many records is stepped through. After a longer one the filters start again.
        /// </summary>
        public const int MostSkipped = 4;

        /// <summary>This share of a forecast's variance stays through any calm, since a calm may end at once.</summary>
        public const double SteadyShare = 0.25;

        /// <summary>Real innovations have heavy tails, and pass this a few times in a hundred records.</summary>
        public const double InnovationGate = 5;
    }

    public static class GatingNetwork
    {
        /// <summary>A feature that moves less than this share of its usual is at rest.</summary>
        public const double RestingActivity = 0.02;

        /// <summary>Sources disagree once their squared distance is this many variances.</summary>
        public const double DisagreementScale = 4;
    }

    public static class SeriesFilter
    {
        /// <summary>At most this share of a gap's doubt is residual that its neighbours can explain.</summary>
        public const double MostExplainedShare = 0.9;

        /// <summary>
        /// A subspace is exact if its variance is below this share of what the feature's neighbours leave.
        /// </summary>
        public const double ExactShare = 1e-4;

        /// <summary>A piece stands still if its records vary by less than this, in standardised units.</summary>
        public const double StillVariance = 1e-3;

        /// <summary>Fewer values can match a machine at rest by chance.</summary>
        public const int FewestWitnesses = 4;
    }
}
