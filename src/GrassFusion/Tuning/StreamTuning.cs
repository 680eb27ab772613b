namespace GrassFusion.Tuning;

/// <summary>What a stream keeps, and when it learns again.</summary>
internal static class StreamTuning
{
    public static class RefinementSchedule
    {
        /// <summary>However steady a stream is, it is refined this often.</summary>
        public const int LongestInterval = 1 << 16;

        /// <summary>
        /// After a search of the structure that found nothing, this many intervals pass before the next.
        /// </summary>
        public const int QuietIntervals = 8;

        /// <summary>
        /// A stream that can rest grows by at least one part in this many between two refinements that only track.
        /// </summary>
        public const int RestingPace = 8;

        /// <summary>Fewer new outliers than this cannot show a subspace.</summary>
        public const int FewestNewOutliers = 40;

        /// <summary>Outliers at this many times their usual rate are a burst.</summary>
        public const double BurstFactor = 3;

        /// <summary>This many values in features that the model ignores are enough to scale them.</summary>
        public const int FewestNewValues = 32;

        /// <summary>
        /// Each account may spend this many core seconds times the root of the records seen, and this many for each
        /// record.
        /// </summary>
        public const double EarlyAllowance = 0.03, SteadyAllowance = 2e-6;
    }

    public static class DriftDetector
    {
        /// <summary>Enough scores to show a rise of a third of a deviation.</summary>
        public const int WindowRecords = 256;

        /// <summary>
        /// A rise counts at this many standard errors, which chance reaches once in some 300,000 windows.
        /// </summary>
        public const double Significance = 4.5;

        /// <summary>
        /// A model whose fresh records score this high on average was stale, or short of records, from the start.
        /// </summary>
        public const double StaleScore = 0.7;
    }

    public static class ReservoirPlan
    {
        /// <summary>32 MB of values, unless that is less than a warm-up.</summary>
        public const int MostValues = 4 << 20;

        /// <summary>
        /// With this many values behind each loading, the error of the loadings adds under 2% to the noise.
        /// </summary>
        public const int AmpleValues = 60;

        /// <summary>With this many, it adds 10%.</summary>
        public const int ScantValues = 10;

        /// <summary>
        /// With the logarithm of the quota, this lifts a protected record clear of all that arrive before the next
        /// refinement.
        /// </summary>
        public const double Boost = 5;

        /// <summary>The reservoir has room for this many outliers, enough to show a new subspace.</summary>
        public const int FewestOutliers = 256;
    }

    public static class Refinement
    {
        /// <summary>Long enough for any regime of a thousandth of the stream to show up many times.</summary>
        public const long DefaultRetireAfter = 50_000;

        /// <summary>The old shares weigh as much as this many new records.</summary>
        public const double ShareMemory = 2000;

        /// <summary>This many of the newest records give the share of observed cells.</summary>
        public const int RecordsCounted = 256;
    }

    public static class RefinementSearch
    {
        /// <summary>
        /// An outlier that leaves less than this share of a drifting cluster's variance unexplained has only run ahead
        /// of it.
        /// </summary>
        public const double JustAhead = 0.2;

        /// <summary>
        /// Records wait for the first solve, and new outliers for any other, so a search stops after about this many
        /// core seconds.
        /// </summary>
        public const long MostWork = 4 * WorkUnits.CoreSecond;
    }

    public static class OutcomeBuilder
    {
        /// <summary>An idle piece's share stops here, so that it can still win its records when they return.</summary>
        public const double LeastShare = 1e-4;

        /// <summary>However badly a stream fits, a score above this is an outlier.</summary>
        public const double HighestThreshold = 6;

        /// <summary>Fewer scores say too little about their spread.</summary>
        public const int FewestScores = 200;

        /// <summary>A variance of four deviations squared, within which any ordinary value fits.</summary>
        public const double WideNoise = 16;
    }

    public static class TimeLearner
    {
        /// <summary>A forecast that did not pay is tried again when the stream is this many times as long.</summary>
        public const int ForecastRetry = 16;

        /// <summary>More records than this between two refinements would add little to the forecasts.</summary>
        public const int MostTracked = 4096;
    }

    public static class TimeTask
    {
        /// <summary>A long stream is still learnt afresh this often.</summary>
        public const long LongestWait = 1 << 20;

        /// <summary>
        /// A young stream is learnt afresh when it has doubled, and from this many records on when it has quadrupled.
        /// </summary>
        public const int YoungRecords = 8192;
    }
}
