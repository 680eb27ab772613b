namespace GrassFusion.Tuning;

/// <summary>How a mixture is fitted, and how its noise and ranks are chosen.</summary>
internal static class FitTuning
{
    public static class SubspaceSeed
    {
        /// <summary>Light enough tails not to slow a search, and heavy enough to shrug off spikes.</summary>
        public const double SearchFreedom = 50;

        /// <summary>A guess is rough anyway, so more records than this are wasted on it.</summary>
        public const int MostRecords = 1000;

        /// <summary>
        /// A few steps of subspace iteration, with a few directions to spare, find the leading ones well enough.
        /// </summary>
        public const int PowerSteps = 4, SpareDirections = 3;

        /// <summary>Guesses start short and noisy, which leaves records free to change cluster.</summary>
        public const double Timidity = 0.7, StartingNoise = 0.3;

        /// <summary>
        /// An offset that starts at zero is still given room for this share of a direction's variance.
        /// </summary>
        public const double LeastOffset = 0.1;

        /// <summary>A seeded direction has at least this share of the variance, or it could never grow.</summary>
        public const double LeastStrength = 1e-3;
    }

    public static class Annealing
    {
        /// <summary>The floor falls between these shares of the records' variance.</summary>
        public const double FirstFloor = 0.15, LastFloor = 0.03;

        /// <summary>Left-out scores are noisy, so they start tempered by this much.</summary>
        public const double FirstTemperature = 1.5;

        /// <summary>
        /// Where a loading rests on fewer values than this, a record can hold its own cluster in place.
        /// </summary>
        public const double FewValuesPerLoading = 12;

        /// <summary>Seeded subspaces need a few steps before their scores mean anything.</summary>
        public const int HeldSteps = 3;
    }

    public static class LeftOutScore
    {
        /// <summary>A record with less membership than this has no pull worth removing.</summary>
        public const double LeastMembership = 0.01;

        /// <summary>
        /// A feature that one record alone observes has leverage 1, and would be removed without bound.
        /// </summary>
        public const double MostLeverage = 0.95;
    }

    public static class Expectation
    {
        /// <summary>
        /// The prior share of junk: records that are only heavy-tailed noise, and belong to no subspace.
        /// </summary>
        public const double JunkShare = 0.01;
    }

    public static class MixtureFit
    {
        /// <summary>
        /// Between steps that score every pair of record and subspace, only pairs in the running are scored.
        /// </summary>
        public const int StepsPerFullScore = 4;

        /// <summary>
        /// A direction whose mean has less power than this share of its uncertainty is on its way to zero.
        /// </summary>
        public const double FadingDirection = 0.5;
    }

    public static class SubspaceUpdate
    {
        /// <summary>A record with less membership than this changes nothing worth its time.</summary>
        public const double LeastMembership = 2e-3;
    }

    public static class NoiseUpdate
    {
        /// <summary>
        /// A variance always leans on its prior as on this many values. With fewer, a feature that a cluster holds
        /// nearly still would decide alone.
        /// </summary>
        public const double LeastPriorValues = 5;

        /// <summary>Exact duplicates fit perfectly, and their logarithms would pass for a heavy tail.</summary>
        public const double LeastRatio = 0.02;
    }

    public static class FeatureProfile
    {
        /// <summary>A feature's power leans on the mean power as on at least this many values.</summary>
        public const double LeastPriorValues = 1;
    }

    public static class Tail
    {
        /// <summary>A record counts in full up to this many times its cluster's noise variance.</summary>
        public const double FullInfluence = 3;
    }

    public static class HeldOutCells
    {
        /// <summary>Records with fewer values cannot spare one.</summary>
        public const int FewestValues = 4;
    }

    public static class NoiseChoice
    {
        /// <summary>The choice needs no more records than this.</summary>
        public const int MostRecords = 1000;

        /// <summary>The trial fits are thrown away, so they can spare many cells.</summary>
        public const double HiddenShare = 0.2;

        /// <summary>
        /// Even noise must fill better by this many standard errors, unless there are few values to estimate each
        /// variance from.
        /// </summary>
        public const double Significance = 1;

        /// <summary>A quick choice sees pieces with about this many features in all.</summary>
        public const int QuickFeatures = 2048;
    }

    public static class PriorChoice
    {
        /// <summary>With more records than this in each cluster, the prior hardly moves the loadings.</summary>
        public const int MostRecords = 1000;

        /// <summary>Sparse records can spare few cells.</summary>
        public const double HiddenShare = 0.1;

        /// <summary>
        /// Learnt priors may fill worse by this many standard errors. Both trials start from loadings that have seen
        /// the hidden cells, which flatters the one that shrinks them less.
        /// </summary>
        public const double Objection = 1;
    }

    public static class RankSearch
    {
        /// <summary>
        /// Without a bound from the user. A step's cost grows with the square of the rank, and fills gain little beyond
        /// this.
        /// </summary>
        public const int DefaultMaxRank = 24;

        /// <summary>Partitions are sought at no higher rank, since a roomy subspace holds several clusters.</summary>
        public const int SearchRank = 5;

        /// <summary>A search needs values left over, after the coefficients, to tell subspaces apart.</summary>
        public const double RankPerValue = 0.7;

        /// <summary>The evidence that further directions must gain, in nats for each member.</summary>
        public const double LeastGain = 0.02;
    }
}
