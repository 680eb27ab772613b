namespace GrassFusion.Tuning;

/// <summary>How the number of subspaces is found, and which of them are regimes.</summary>
internal static class SearchTuning
{
    /// <summary>
    /// With less noise than this share of the variance, the gaps hide no structure that splits and merges would miss.
    /// </summary>
    public const double ExplainedNoise = 0.03;

    /// <summary>The evidence that one more cluster must gain, in nats for each record concerned.</summary>
    public const double LeastGain = 0.3;

    /// <summary>The most clusters found unasked. Real data would always take more, at a cost to every record.</summary>
    public const int MostClusters = 64;

    /// <summary>Fewer records than this are no regime.</summary>
    public const int FewestRecords = 16;

    public static class BatchSolver
    {
        /// <summary>A larger table is sampled: more records would cost time and change little.</summary>
        public const int MostRecords = 20_000;

        /// <summary>The search for more clusters stops after about this many core seconds.</summary>
        public const long MostWork = 20 * WorkUnits.CoreSecond;
    }

    public static class MixtureSolver
    {
        /// <summary>
        /// A fresh solve must lead by this many nats for each record to be worth the ids that it upsets.
        /// </summary>
        public const double ChallengerLead = 0.1;

        /// <summary>Rounds of <see cref="Restructuring"/> after a fresh start. Each can double the clusters.</summary>
        public const int Rounds = 8;

        /// <summary>
        /// Held-out cells object to a round that fills them worse than the best so far by this many standard errors.
        /// </summary>
        public const double Objection = 2;

        /// <summary>
        /// A round that leaves fewer clusters may raise the held-out cells' squared error by this factor.
        /// </summary>
        public const double TidyingCost = 1.2;

        /// <summary>The search goes without these cells, and sparse records can spare few.</summary>
        public const double HiddenShare = 0.06;

        /// <summary>The paper's rank ladder solves once for each rank, so each solve is short.</summary>
        public const long MostWorkPerRank = WorkUnits.CoreSecond;
    }

    public static class OpenSearch
    {
        /// <summary>The proposals only make a first guess here, and a stream runs them often.</summary>
        public const int SketchRecords = 250;

        /// <summary>Splits find any further clusters at less cost.</summary>
        public const int MostClustersAtOnce = 32;

        /// <summary>The proposals find fewer clusters than this by themselves.</summary>
        public const int FirstRung = 4;

        /// <summary>Enough with thousands of records. Few records get twice as many.</summary>
        public const int AnnealingSteps = 50;
    }

    public static class CountedSearch
    {
        /// <summary>Spectral clustering is cubic in the records, and takes some 50 ms for this many.</summary>
        public const int SketchRecords = 600;

        /// <summary>
        /// The lead in evidence, in nats for each observed cell, at which one fit overrules the consensus.
        /// </summary>
        public const double DecisiveLead = 0.22;

        /// <summary>The same against a trusted partition: about a third of its noise.</summary>
        public const double DecisiveLeadOverTrusted = 0.6;

        /// <summary>
        /// The lead that keeps a partition although it cuts the graph, in nats for each cell beyond a record's rank.
        /// Subspaces that truly cross lead by more.
        /// </summary>
        public const double DecisiveLeadOverGraph = 1.2;

        /// <summary>A few stray records on the borders add less than this to a normalised cut.</summary>
        public const double NeedlessCut = 0.04;

        /// <summary>The lead at which the shape proposals together overrule the consensus of all.</summary>
        public const double DissentLead = 0.01;

        /// <summary>Partitions that agree on this share of the records are the same but for their borders.</summary>
        public const double NearlySame = 0.92;

        /// <summary>Slow enough for the sparsest tables that can be solved at all.</summary>
        public const int AnnealingSteps = 100;
    }

    public static class PatchSearch
    {
        /// <summary>
        /// Fewer records make too thin a graph, and are quick to search in full. Those of a recording repeat each
        /// other.
        /// </summary>
        public const int FewestRecords = 400, FewestInTime = 1000;

        /// <summary>With fewer features, records of unit length keep too little of their shape.</summary>
        public const int FewestFeatures = 4;

        /// <summary>The search sees this many records, and only the last steps see all.</summary>
        public const int MostRecords = 4000;

        /// <summary>Fewer patches cannot follow a bend, and more cost every record too much.</summary>
        public const int FewestPatches = 12, MostPatches = 48;

        /// <summary>A patch has this many records, and as many more as it has features, up to the same again.</summary>
        public const int RecordsForPatch = 50;

        /// <summary>
        /// Patches start with this many directions for each value of a record, and drop needless ones.
        /// </summary>
        public const double RankPerValue = 0.6;

        /// <summary>Patches are small, and have too few records for more directions.</summary>
        public const int HighestRank = 16;

        /// <summary>
        /// The share of a patch's variance that starts as noise. More would wipe out weak directions.
        /// </summary>
        public const double StartingNoise = 0.03;

        /// <summary>
        /// Flat subspaces' weak directions have less than the first share of the noise's power. Misplaced records raise
        /// that to about a quarter, and from the second share on only a bend explains it.
        /// </summary>
        public const double FaintTrail = 0.1, SureTrail = 0.5;

        /// <summary>
        /// A given number of subspaces that leave less than this share as noise are the clusters, as rigid motions are.
        /// </summary>
        public const double PreciseNoise = 0.002;

        /// <summary>
        /// Evidence leans toward few pieces where many fill better, so few must lead by this many nats for each cell.
        /// </summary>
        public const double WholeLead = 0.09;
    }

    public static class Restructuring
    {
        /// <summary>A cluster or pool has changed when its size has, by this share.</summary>
        public const double Change = 0.2;

        /// <summary>
        /// A cluster this many times noisier than the tightest may be several that were never told apart.
        /// </summary>
        public const double LooseNoise = 4;

        /// <summary>
        /// A fresh solve of loose clusters upsets much, so it must gain this many nats for each record.
        /// </summary>
        public const double LeastPoolGain = 1;
    }

    public static class Splitting
    {
        /// <summary>Each half needs twice the records that would fit it exactly.</summary>
        public const int RecordsPerDirection = 4;

        /// <summary>
        /// Spectral clustering sees this many members, and the rest join the side that they are most like.
        /// </summary>
        public const int Landmarks = 120;

        /// <summary>The power of the cosines, which fades the weak links between subspaces.</summary>
        public const int Sharpness = 4;

        /// <summary>
        /// A constant coordinate, in deviations of the coefficients, that tells records near the mean from those across
        /// it.
        /// </summary>
        public const double Lift = 0.3;

        /// <summary>
        /// Halves must be this much closer to their subspaces than the whole is, in nats for each record.
        /// </summary>
        public const double LeastCloser = 0.3;
    }

    public static class Merging
    {
        /// <summary>
        /// A pair is worth a trial if one subspace fits the other's members within this many nats for each value.
        /// </summary>
        public const double MostLoss = 1;
    }

    public static class Pruning
    {
        /// <summary>
        /// A subspace passes through one record more than its rank whatever they hold, so it needs a few beyond that.
        /// </summary>
        public const int SpareRecords = 4;
    }

    public static class Births
    {
        /// <summary>
        /// A new subspace must leave its members less than this share of the residual that known ones leave them.
        /// Otherwise they are known records with more noise, or with spikes.
        /// </summary>
        public const double MostResidual = 0.5;

        /// <summary>
        /// Two subspaces are one if either leaves the other's members at most this share of variance.
        /// </summary>
        public const double SameSubspace = 0.1;

        /// <summary>
        /// Spikes in more than this share of the records are a regime, such as a sensor that has shifted.
        /// </summary>
        public const double CommonSpikes = 0.15;

        /// <summary>
        /// More outliers than this share of the records are unlikely to be mere junk, and earn a harder search.
        /// </summary>
        public const double CommonOutliers = 0.04;

        /// <summary>
        /// A subspace that does not show in a sample of this many is better found once it has more records.
        /// </summary>
        public const int MostRecords = 1024;

        /// <summary>Pools come often and are mostly junk, so a search has few rounds.</summary>
        public const int Rounds = 3;

        /// <summary>For the same reason a search stops after about half a core second.</summary>
        public const long MostWork = WorkUnits.CoreSecond / 2;

        /// <summary>A subspace needs this many members for each direction, since any one can be fitted.</summary>
        public const double RecordsPerDirection = 3;
    }

    public static class JunkClusters
    {
        /// <summary>Records that stand still are a regime from this share of the stream on.</summary>
        public const double RestingShare = 0.02;

        /// <summary>Records that vary less than this share of the usual noise stand still.</summary>
        public const double StillNoise = 0.1;

        /// <summary>
        /// A cluster this many times noisier than the usual one, and with more noise than signal, is scattered junk.
        /// </summary>
        public const double ScatterNoise = 4;
    }
}
