namespace GrassFusion.Tuning;

/// <summary>How pieces are joined into clusters by their shapes.</summary>
internal static class GroupingTuning
{
    public static class PieceGraph
    {
        /// <summary>Fewer links between two pieces are chance.</summary>
        public const int FewestEdges = 3;

        /// <summary>The graph takes this many records for each piece up to a bound, as its cost is quadratic.</summary>
        public const int RecordsForPiece = 150, MostRecords = 2000;

        /// <summary>Enough links to measure a contact, and few enough not to bridge a real gap.</summary>
        public const int Neighbours = 10;

        /// <summary>The multiply-adds of the graph stop at about this.</summary>
        public const double MostWork = 1e8;

        /// <summary>The least interconnectivity. Pieces that were in one cluster stay so down to half of it.</summary>
        public const double Touching = 0.15;

        /// <summary>
        /// The least distance of the centres, in spreads, and the least cosine of the way from one through the contact
        /// to the other.
        /// </summary>
        public const double Apart = 0.5, Onward = 0.3;

        /// <summary>
        /// A copy has at most this share of the other's records, and at least this affinity to its subspace.
        /// </summary>
        public const double CopyShare = 0.25, ParallelAffinity = 0.6;

        /// <summary>
        /// A piece this much smaller than others joins only one of them, since odd records may have come from several.
        /// </summary>
        public const double CrumbShare = 0.1;
    }

    public static class PieceCommunities
    {
        /// <summary>The communities are first this many small ones, or twice the clusters that are asked for.</summary>
        public const int FirstCommunities = 48;
    }

    public static class Communities
    {
        /// <summary>The graph's cost is quadratic in the records.</summary>
        public const int MostRecords = 2000;

        /// <summary>Two groups with this share of the links that chance would give them are one.</summary>
        public const double Resolution = 0.35;

        /// <summary>The same for their share of the links that cross their own middles.</summary>
        public const double Interconnected = 0.4;

        /// <summary>
        /// A group with less than the first share of its links across its middle is a curve, which chance nearly breaks
        /// here and there, so any link joins it. From the second share on, it needs <see cref="Interconnected"/> in
        /// full.
        /// </summary>
        public const double Thin = 0.01, Thick = 0.08;

        /// <summary>The weight of a strong link.</summary>
        public const double OneLink = 1;
    }

    public static class NeighbourGraph
    {
        /// <summary>
        /// Enough links to hold a class together, and few enough that a small one can keep them to itself.
        /// </summary>
        public const int Neighbours = 12;
    }

    public static class WhitenedScores
    {
        /// <summary>Between these numbers there is a component for every so many features.</summary>
        public const int FewestComponents = 48, MostComponents = 100, FeaturesForComponent = 20;

        /// <summary>
        /// Components with less than this share of the mean one's variance are not raised to the others.
        /// </summary>
        public const double Floor = 0.2;

        /// <summary>Steps of subspace iteration. Each fills the gaps from this many more components.</summary>
        public const int StepsWithGaps = 10, StepsWithout = 4, ComponentsPerStep = 3;
    }

    public static class ParisClustering
    {
        /// <summary>Hardly a record changes its group after this many passes.</summary>
        public const int Sweeps = 5;
    }

    public static class FlagTwins
    {
        /// <summary>A piece rests on a limit if its mean is within this share of the feature's range of it.</summary>
        public const double Resting = 0.1;
    }
}
