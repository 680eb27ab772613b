namespace GrassFusion.Tuning;

/// <summary>How an ordered stream's regimes are found from windows of time, and followed.</summary>
internal static class RegimeTuning
{
    public static class RegimeSearch
    {
        /// <summary>
        /// Pieces are clear if this share of the records is in ones that touch no other, and at most this is in doubt.
        /// </summary>
        public const double AloneShare = 0.9, MostDoubtful = 0.03;

        /// <summary>
        /// Pieces can stand for the windows' regimes if one for each agrees with them on this share of the blocks.
        /// </summary>
        public const double Agreement = 0.9;

        /// <summary>
        /// Groups that change more often than this are drawn afresh for each record, and no window can see them.
        /// </summary>
        public const double Restless = 0.2;

        /// <summary>A piece fits closely if it leaves less than this share of its variance as noise.</summary>
        public const double CloseFit = 0.01;

        /// <summary>
        /// Windows are from this long to that, with from this many to that many of them end to end in the recording.
        /// </summary>
        public const int ShortestWindow = 32, LongestWindow = 512, FewestWindows = 8, MostWindows = 512;

        /// <summary>Regimes that the recording no longer shows are kept up to this many in all.</summary>
        public const int MostRegimes = 32;
    }

    public static class PieceTrail
    {
        /// <summary>Blocks are long enough to show switches, and many enough to cover the recording.</summary>
        public const int BlockRecords = 16, MostBlocks = 256;

        /// <summary>A record's piece is beyond doubt from this probability on.</summary>
        public const double Sure = 0.99;
    }

    public static class EmbeddedSeries
    {
        /// <summary>A window is judged by at most this many of its records.</summary>
        public const int MostInWindow = 64;

        /// <summary>Enough records for a few principal components.</summary>
        public const int Sampled = 512;
    }

    public static class WindowProxies
    {
        /// <summary>Variance below this share of a component's is noise.</summary>
        public const double NoiseFloor = 0.03;

        /// <summary>A few steps toward a few neighbours take out a window's noise. More would join regimes.</summary>
        public const int FusionSteps = 3, Neighbours = 6;
    }

    public static class WindowRegimes
    {
        /// <summary>Clustering the windows is cubic in their number.</summary>
        public const int MostWindows = 200;

        /// <summary>The first cut makes more groups than there are usually regimes, each with a few windows.</summary>
        public const int FirstGroups = 12, WindowsForGroup = 4;

        /// <summary>Regimes are alike if their proxies' centres are closer than this many of their spreads.</summary>
        public const double Alike = 1.2, SurelyAlike = 0.95;

        /// <summary>
        /// Across a real boundary, windows differ this many times as much as elsewhere. Drift stays near 1.2.
        /// </summary>
        public const double Abrupt = 1.45;

        /// <summary>
        /// Boundaries are put where the contrast is best, which lifts a drift's to 1.7. So there are regimes only if
        /// some boundary is beyond the first of these, or each regime has the second's number of them.
        /// </summary>
        public const double Decisive = 1.85, Recurring = 3;

        /// <summary>
        /// A window within this share of its length from a boundary holds two regimes, and describes neither.
        /// </summary>
        public const double Margin = 0.3;

        /// <summary>A pair's usual contrast leans on the whole recording's as on this many places.</summary>
        public const int PriorPlaces = 2;

        /// <summary>A pair of regimes is judged by this many of its boundaries, since each costs two proxies.</summary>
        public const int BoundariesForPair = 6;

        /// <summary>A recording's usual contrast is measured at this many places.</summary>
        public const int Places = 64;
    }

    public static class Agglomeration
    {
        /// <summary>A group's spread leans on the common one as on this many points.</summary>
        public const double PriorPoints = 4;
    }

    public static class Segmentation
    {
        /// <summary>
        /// A switch costs this many nats for each record of a window. The records of one are far from independent.
        /// </summary>
        public const double CostInWindows = 3;

        /// <summary>More points would not change a regime's law.</summary>
        public const int MostFitted = 2048;
    }

    public static class RegimeTracker
    {
        /// <summary>
        /// A stream cannot take a label back, so it switches on a share of the evidence that hindsight asks for.
        /// </summary>
        public const double OnlineCostShare = 0.15;
    }
}
