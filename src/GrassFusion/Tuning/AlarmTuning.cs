namespace GrassFusion.Tuning;

/// <summary>How records are judged, and how their suspects are named.</summary>
internal static class AlarmTuning
{
    public static class Spikes
    {
        /// <summary>A record with more bad values than this does not fit.</summary>
        public const int MostPerRecord = 2;

        /// <summary>
        /// In an outlier, a value this many scales from its feature's centre is bad, however many others are.
        /// </summary>
        public const double Wild = 12;

        /// <summary>
        /// Without its spikes a record must have this many values beyond the rank, or any record would fit.
        /// </summary>
        public const int SpareValues = 3;

        /// <summary>A record fits if its residual is within this many times the noise.</summary>
        public const double FittingNoise = 3;
    }

    public static class AdaptiveThreshold
    {
        /// <summary>The scores of about ten records count.</summary>
        public const double Gain = 0.1;

        /// <summary>
        /// A standard normal score has this spread, and this many of it are the least outlier threshold.
        /// </summary>
        public const double NormalSpread = 0.8, Reach = SubspaceModel.LeastOutlierThreshold / NormalSpread;
    }

    public static class Diagnosis
    {
        /// <summary>A value that has leapt is believed after this many steps: the feature has simply moved.</summary>
        public const float LongestLeapAge = 16;
    }

    public static class FaultIsolator
    {
        /// <summary>
        /// In deviations: a second suspect is off by the first of these, and a broken sensor by the second.
        /// </summary>
        public const double SuspectDeviations = 3, BrokenDeviations = 8;

        /// <summary>
        /// A sensor can be called broken only if the others leave less than this share of its variance.
        /// </summary>
        public const double MostUnexplainedShare = 0.04;

        /// <summary>A gross value seldom pushes the right piece further down than this.</summary>
        public const int MostPiecesTried = 4;
    }

    public static class ConstantFeatureAlarm
    {
        /// <summary>
        /// A table with more constant features than this is merely sparse, as images are at their borders.
        /// </summary>
        public const int MostInTable = 16;
    }

    public static class ControlCharts
    {
        /// <summary>The misfit follows about seven records, and a feature about twenty.</summary>
        public const double MisfitGain = 0.15, FeatureGain = 0.05;

        /// <summary>One value moves a chart by no more than this many deviations.</summary>
        public const double WinsorLimit = 4;

        /// <summary>A chart stops this far beyond its limit, so that an alarm ends soon after its cause.</summary>
        public const double Headroom = 1.4;
    }

    public static class BaselineFit
    {
        /// <summary>More would cost time and hardly move the limits.</summary>
        public const int MostRecords = 12_000, MostCells = 1 << 20;

        /// <summary>Fewer records give no quantile worth a limit.</summary>
        public const int FewestRecords = 128;

        /// <summary>Wandering is measured between this many blocks of time, each long enough for a mean.</summary>
        public const int Blocks = 8;

        /// <summary>
        /// Each fold refits the model, and a fit to three quarters of the records is nearly the same.
        /// </summary>
        public const int Folds = 4;

        /// <summary>This share of a feature's variance is always taken for noise.</summary>
        public const double Tolerance = 0.01;

        /// <summary>Values that have two digits beyond a grid fall on it less often than this.</summary>
        public const double ChanceOnGrid = 0.03;

        /// <summary>
        /// Each chart's limit is this many times what held-out records reach, since the charts share the false alarms.
        /// </summary>
        public const double MisfitMargin = 1.65, MeanMargin = 1.05, LevelMargin = 1.65, DispersionMargin = 2.2,
            RepeatMargin = 3;

        /// <summary>
        /// A feature that wanders has yet to show its range, so the limit on its level widens by up to this many times.
        /// </summary>
        public const double LevelCaution = 5;

        /// <summary>
        /// The misfit's limits widen by up to this many times for the feature that wanders most. The power keeps them
        /// as they are until nearly all of its variance is wandering.
        /// </summary>
        public const double MisfitCaution = 10, CautionPower = 6;

        /// <summary>The largest of a few dozen squared normal scores is above this once in a hundred records.</summary>
        public const double LeastLevel = 12;

        /// <summary>A quantile with fewer records beyond it is chance, and is extrapolated.</summary>
        public const int FewestBeyond = 8;
    }

    public static class SensorFaults
    {
        /// <summary>A record without the fault takes back this many with it.</summary>
        public const int Recovery = 4;
    }
}
