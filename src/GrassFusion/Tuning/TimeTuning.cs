namespace GrassFusion.Tuning;

/// <summary>How order is detected, and how fills from a unit's past are learnt.</summary>
internal static class TimeTuning
{
    public static class SerialCorrelationTest
    {
        /// <summary>A weaker correlation would lower the error of a fill by about one part in a hundred.</summary>
        public const double LeastCorrelation = 0.15;

        /// <summary>Shuffled records pass for ordered less often than once in this many tests.</summary>
        public const double FalsePositiveOdds = 5000;

        /// <summary>This many values give a median that is good enough for signs.</summary>
        public const int Sampled = 101;
    }

    public static class History
    {
        /// <summary>
        /// Fewer units are kept while their runs are shorter than this on average, but no fewer than about that.
        /// </summary>
        public const int ShortRun = 32, FewUnits = 128;

        /// <summary>A spread history has between half this many stretches and this many.</summary>
        public const int Stretches = 16;
    }

    public static class Recording
    {
        /// <summary>A band of age that has had no gap yet counts for this share, since it may have one later.</summary>
        public const double Unmet = 0.01;

        /// <summary>A clock that rises less often than this numbers batches, and not records.</summary>
        public const double RisingShare = 0.6;

        /// <summary>An excerpt has this many stretches, so that it does not show one season alone.</summary>
        public const int Stretches = 4;

        /// <summary>The runs' lengths are spread evenly in the logarithm, to reach every band of age.</summary>
        public const double ShortestRun = 3, LongestRun = 256;

        /// <summary>
        /// Validation hides these shares as single cells, in runs and as whole records: the ways in which real values
        /// go missing.
        /// </summary>
        public const double SingleShare = 0.06, RunShare = 0.08, RecordShare = 0.003;
    }

    public static class ScaleFit
    {
        /// <summary>A value is wild this many ranges beyond the range of all but the outer half percents.</summary>
        public const double WildRanges = 3, OuterShare = 0.005;

        /// <summary>Fewer values give no scale.</summary>
        public const int FewestValues = 8;

        /// <summary>
        /// A root must make the steps likelier by this many nats for each, which chance and drift seldom do.
        /// </summary>
        public const double RootGain = 0.03;

        /// <summary>
        /// A leap is this many times the largest step, but for one step in so many that may be a fault.
        /// </summary>
        public const int Rarity = 1000;

        /// <inheritdoc cref="Rarity"/>
        public const double LeapMargin = 5;

        /// <summary>Fewer steps do not show how large one can be.</summary>
        public const int FewestSteps = 200;

        /// <summary>A feature with more than this share of wild values has left its scale.</summary>
        public const double WildShare = 0.1;
    }

    public static class CorrelogramFit
    {
        /// <summary>Fewer pairs at a lag give no variance worth having.</summary>
        public const int FewestPairs = 12;

        /// <summary>About this many pairs are taken at each distance in records.</summary>
        public const int PairsTaken = 2048;

        /// <summary>In a feature's variances. Residuals that vanish would make every change a jump.</summary>
        public const double LeastVariance = 1e-8;
    }

    public static class FeatureGrouping
    {
        /// <summary>The gaps that a group's window should have on average.</summary>
        public const int WindowGaps = 64;

        /// <summary>Groups of this size or less can afford the most lags.</summary>
        public const int SmallGroup = 32;

        /// <summary>
        /// Each unit's memory grows with the square of the lags, so a fleet gets two, and a large fleet one.
        /// </summary>
        public const int Fleet = 1000, LargeFleet = 10_000;

        /// <summary>
        /// Where one group cannot hold all the features, several of this size cost little for each feature.
        /// </summary>
        public const int WideGroup = 32;

        /// <summary>Enough records to tell strong correlations from weak ones.</summary>
        public const int RecordsCompared = 256;
    }

    public static class ForecastFit
    {
        /// <summary>Runs are cut at this length and gathered into jobs of it, which share the cores.</summary>
        public const int JobRows = 1024;

        /// <summary>Fewer windows would leave an autoregression to its prior alone.</summary>
        public const int FewestWindows = 8;
    }

    public static class AutoregressionFit
    {
        /// <summary>The penalty on a feature's own lags and on the constant, and the least on anything.</summary>
        public const double LeastPenalty = 0.01;

        /// <summary>Penalties start mild, and stop where their coefficients are zero for every purpose.</summary>
        public const double FirstPenalty = 3, HighestPenalty = 1e6;

        /// <summary>
        /// Evidence judges one step ahead on the same records. Long gaps in later ones do better with more shrinkage.
        /// </summary>
        public const double ExtraShrinkage = 2;

        /// <summary>Keeps an exactly predictable feature, such as a ramp, from making the filter singular.</summary>
        public const double LeastInnovation = 1e-7;

        /// <summary>
        /// Added to a record's variances, so that a start does not lean on exact relations that may have passed.
        /// </summary>
        public const double StartNoise = 0.002;

        /// <summary>
        /// A first model lets features fade at this rate, with this much noise to keep it invertible.
        /// </summary>
        public const double Persistence = 0.8, FirstNoise = 0.02;

        /// <summary>The penalties have all but settled after this many steps.</summary>
        public const int EvidenceSteps = 4;
    }

    public static class ForecastWorth
    {
        /// <summary>
        /// It must lower the mean error of the fills by this share if it doubles the cost, and by more or less in step.
        /// </summary>
        public const double GainForDoubling = 0.1;

        /// <summary>A smaller gain is chance, and a larger one is worth any cost.</summary>
        public const double LeastGain = 0.005, DecisiveGain = 0.2;

        /// <summary>The work of reading and writing a record, and each of its cells.</summary>
        public const double RecordWork = 1500, CellWork = 150;

        /// <summary>
        /// A stream's first solves cost about this much, beside which a short one does not feel a forecast.
        /// </summary>
        public const double SolveWork = WorkUnits.CoreSecond / 2;

        /// <summary>A step of the filter is about a third of the work of a round of learning on its record.</summary>
        public const double FilterShare = 1.0 / 3;

        /// <summary>Fills are close below this mean error, and residuals white below this correlation.</summary>
        public const double Close = 0.1, White = 0.3;
    }

    public static class HoldOutValidation
    {
        /// <summary>
        /// Only one more follows with the hidden cells, so that their errors still describe the model.
        /// </summary>
        public const int Rounds = 5;
    }

    public static class GatingFit
    {
        /// <summary>A dozen numbers need only this many steps, on this many cells.</summary>
        public const int Steps = 6, MostFitted = 4000;

        /// <summary>The pull toward the gate's prior, against the squared error as a share of the prior's.</summary>
        public const double Penalty = 0.02;

        /// <summary>An error counts squared up to this many times the usual one, and linearly beyond.</summary>
        public const double HuberThreshold = 5;

        /// <summary>No number moves further in one step, since the blend is far from linear in them.</summary>
        public const double LongestStep = 0.5;

        /// <summary>A band's factor on the error bars leans on the younger band's as on this many cells.</summary>
        public const double PriorCells = 50;
    }

    public static class ValidationTable
    {
        /// <summary>A factor leans on the common one as on this many independent cells.</summary>
        public const double PriorCells = 5;
    }

    public static class TimeFit
    {
        /// <summary>
        /// A window's weight in the forecasts halves after this many others, or more where coefficients are many.
        /// </summary>
        public const double HalfLife = 2000, WindowsPerCoefficient = 30;

        /// <summary>One round of expectation takes about this much work at most.</summary>
        public const long RoundWork = WorkUnits.CoreSecond / 2;

        /// <summary>Enough cells to weigh the sources for each feature.</summary>
        public const int ValidationCells = 1 << 17, FewestValidationRecords = 512, MostValidationRecords = 8192;

        /// <summary>
        /// Few features have few long gaps to show, so their validation is repeated with other cells, up to this many.
        /// </summary>
        public const int RepeatedCells = 1 << 15, MostValidations = 4;

        /// <summary>A step within this logarithm of the last is jitter, and keeps the units' pasts.</summary>
        public const double SameStep = 0.3;
    }
}
