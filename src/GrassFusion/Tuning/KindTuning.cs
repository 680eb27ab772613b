namespace GrassFusion.Tuning;

/// <summary>How a feature's kind, sentinels and scale are learnt.</summary>
internal static class KindTuning
{
    public static class FormFit
    {
        /// <summary>Bounds the memory of the whole records that confirm a sentinel.</summary>
        public const int MostWitnessCells = 1 << 20;

        /// <summary>Fewer equal values may be a slow feature that has yet to move.</summary>
        public const int FewestConstant = 200;

        /// <summary>More values would not change a feature's form.</summary>
        public const int MostValues = 4096;
    }

    public static class SentinelSearch
    {
        /// <summary>Beyond this many ranges, a value is no state of a machine.</summary>
        public const double Remote = 20;

        /// <summary>
        /// A value is apart from this many ranges beyond the rest. The ends of a long tail lie nearer.
        /// </summary>
        public const double Apart = 1.5;

        /// <summary>Among fewer distinct values, one that stands apart is just another setting.</summary>
        public const int FewestDistinct = 16;

        /// <summary>A value that recurs less often may be a spike.</summary>
        public const int FewestRepeats = 5;

        /// <summary>
        /// Another feature shows a state if its mean moves by a deviation, and by this many standard errors.
        /// </summary>
        public const double Significance = 4;

        /// <summary>A state shows in many features, so a wide record need not ask them all.</summary>
        public const int MostWitnesses = 64;
    }

    public static class TransformFit
    {
        /// <summary>Fewer values show neither a tail nor a seam.</summary>
        public const int FewestValues = 64;

        /// <summary>The skewness from which a logarithm is tried. An exponential law has 2.</summary>
        public const double LongTail = 1.2;

        /// <summary>The knee of a logarithm is sought from this many halvings below the median.</summary>
        public const int Octaves = 10;

        /// <summary>A feature with fewer distinct values is a count or a grade, and has no tail.</summary>
        public const int FewestDistinct = 8;

        /// <summary>The seam may be this many of the usual spaces between values wide, as chance makes it.</summary>
        public const double Spacings = 6;

        /// <summary>That is this share of the values and at least this many, which strays do not reach.</summary>
        public const double LeastInSector = 0.005;

        /// <inheritdoc cref="LeastInSector"/>
        public const int FewestInSector = 5;

        /// <summary>Angles need values within this many degrees of their seam, on both sides.</summary>
        public const double Sector = 30;

        /// <summary>A compass rose has at least this many points.</summary>
        public const int FewestDirections = 8;

        /// <summary>The middle of an angle is sought among this many, since ten degrees are near enough.</summary>
        public const int Directions = 36;

        /// <summary>An angle whose median step is below this share of a turn can be followed across its seam.</summary>
        public const double SmallStep = 1.0 / 12;

        /// <summary>A counter rises this often, and this often for each reset. A sawtooth falls more often.</summary>
        public const int FewestRises = 50, RisesForReset = 20;

        /// <summary>This many quantiles show a feature's shape.</summary>
        public const int Quantiles = 512;
    }

    public static class LogTrial
    {
        /// <summary>The trial runs before every fit, so it sees only this much.</summary>
        public const int MostRecords = 500, MostFeatures = 24;

        /// <summary>Enough hidden cells for each feature's error, and enough left to fit.</summary>
        public const double HiddenShare = 0.15;

        /// <summary>So small a trial is noisy, so logarithms must lower their features' errors to this share.</summary>
        public const double ClearGain = 0.8;
    }

    public static class ScalingEstimate
    {
        /// <summary>Enough values for a centre and a scale.</summary>
        public const int MostValues = 1024;

        /// <summary>Features whose spread is within this factor of the usual one are taken to share its unit.</summary>
        public const double SameUnitFactor = 2;

        /// <summary>
        /// Means count as chance while their mean squared t statistic, which chance makes about 1, is below this.
        /// </summary>
        public const double ChanceMeans = 2.5;

        /// <summary>The share of values at each end that may be spikes.</summary>
        public const double SpikeShare = 0.02;

        /// <summary>With fewer values, the two at the ends are too large a part to leave out.</summary>
        public const int FewestForSpikes = 10;

        /// <summary>
        /// A least or greatest value is a bound when this share of the values, and at least this many, sit on it.
        /// </summary>
        public const double PileShare = 0.05, FewestPiled = 8;

        /// <summary>A feature that comes this near to 1 or 100 from below half of it is taken for a share.</summary>
        public const double NearlyFull = 0.95;
    }

    public static class Rescaling
    {
        /// <summary>
        /// A feature's scale stays until it is off by this factor: noise variances absorb anything less.
        /// </summary>
        public const double StaleScale = 8;

        /// <summary>The same for a centre, in scales. Further off, misfits would lose digits.</summary>
        public const double StaleCentre = 30;
    }

    public static class Unmapper
    {
        /// <summary>The errors of a counter's filled steps are taken to be correlated by this much.</summary>
        public const double StepCorrelation = 0.5;
    }
}
