namespace GrassFusion.Tuning;

/// <summary>How first partitions are proposed on a sketch, by GrassFusion and by other methods.</summary>
internal static class ProposalTuning
{
    public static class Sketch
    {
        /// <summary>
        /// In standard deviations of a feature. From further off, all records would point the same way.
        /// </summary>
        public const double FurthestOrigin = 8;

        /// <summary>
        /// A pairwise method makes about this many passes over all pairs, and a pair's fixed cost is that of this many
        /// features.
        /// </summary>
        public const long PairwisePasses = 20, PairOverhead = 100;
    }

    public static class Proposer
    {
        /// <summary>
        /// A step of uniform fusion is quadratic in the records, so by default it sees no more than this.
        /// </summary>
        public const int UniformFusionRecords = 120;

        /// <summary>
        /// Self-expression is the best single proposal on most data, and a consensus does better for hearing it twice.
        /// </summary>
        public const double SelfExpressionVotes = 2;
    }

    public static class FusionProposal
    {
        /// <summary>
        /// By default fusion sees features enough for about this many values in each record, as more would only slow
        /// it.
        /// </summary>
        public const int ValuesPerRecord = 100;

        /// <summary>
        /// A solve holds about ten copies of the proxies, which are dense however sparse the records are.
        /// </summary>
        public const int MostProxyCells = 600_000;

        /// <summary>
        /// Under the paper's rule, a clustering fits if its noise is within this factor of the least.
        /// </summary>
        public const double FittingNoise = 1.5;
    }

    public static class ProxyFusion
    {
        /// <summary>
        /// The objective's minimum is useless: run on, all proxies collapse onto one subspace that hides in the gaps.
        /// So the proximal solver damps the gaps (κ) and stops early.
        /// </summary>
        public const double UniformDamping = 0.5;

        /// <inheritdoc cref="UniformDamping"/>
        public const int UniformSteps = 22;

        /// <summary>Starts from neighbours are nearly there, and need less of both.</summary>
        public const double NeighbourDamping = 0.8;

        /// <inheritdoc cref="NeighbourDamping"/>
        public const int NeighbourSteps = 4;

        /// <summary>
        /// In the paper's setting clusters show after some 3,000 steps and have settled by 5,000. The paper takes 4,800
        /// to 9,900.
        /// </summary>
        public const int PaperSteps = 5000;

        /// <summary>A step that changes the objective by less than this share of it has reached a plateau.</summary>
        public const double ProximalPlateau = 1e-3;

        /// <summary>Gradient descent at a small λ creeps, and must not be stopped for that.</summary>
        public const double PaperPlateau = 1e-9;

        /// <summary>Each record's links in the graph of fused proxies: a few more than it was tied to.</summary>
        public const int GraphNeighbours = 15;
    }

    public static class ArmijoStepper
    {
        /// <summary>
        /// The textbook constants: ask for a ten-thousandth of the predicted fall, and halve the step until it comes.
        /// </summary>
        public const double SufficientFall = 1e-4, Shrink = 0.5;

        /// <summary>After this many halvings a step changes the objective by less than its rounding.</summary>
        public const int MostTrials = 50;

        /// <summary>
        /// Each search starts a little beyond the last step, so that the first trial is mostly accepted.
        /// </summary>
        public const double Growth = 1.1;
    }

    public static class NeighbourCoupling
    {
        /// <summary>
        /// Enough to span a subspace of the usual ranks, and few enough to come mostly from one cluster.
        /// </summary>
        public const int Neighbours = 10;

        /// <summary>
        /// A proxy's weight on itself, relative to all its neighbours. It stops two proxies from swapping places for
        /// ever.
        /// </summary>
        public const double Inertia = 0.1;
    }

    public static class ProxyStarts
    {
        /// <summary>
        /// Zero-filled neighbours are noisy views of the subspace: it takes several for each direction.
        /// </summary>
        public const int NeighboursPerRank = 4;
    }

    public static class ProxyPartition
    {
        /// <summary>A few starts of k-means avoid its worst optima.</summary>
        public const int Restarts = 5;
    }

    public static class LocalProxies
    {
        /// <summary>A proxy's other records are drawn from this many neighbours.</summary>
        public const int Neighbours = 20;

        /// <summary>
        /// Neighbours are found after whitening, but for directions below this share of the variance.
        /// </summary>
        public const double FaintestDirection = 1e-5;
    }

    public static class PreferenceGraph
    {
        /// <summary>Enough windows of features to reach short tracks, at a cost that grows with their number.</summary>
        public const int Windows = 64;

        /// <summary>A record prefers the best 15% or so of a window's proxies.</summary>
        public const int Preferred = 28;

        /// <summary>Few enough links that a small cluster can keep them to itself.</summary>
        public const int Links = 12;

        /// <summary>The windows must reach this share of the records, or the graph would speak for too few.</summary>
        public const double LeastReach = 0.9;
    }

    public static class GraphCuts
    {
        /// <summary>
        /// A least cut is sought from this many starts with up to this many surplus parts, since one start often halves
        /// a large cluster.
        /// </summary>
        public const int SpareParts = 8, Tries = 11;
    }

    public static class SelfExpression
    {
        /// <summary>
        /// Both penalties are shares of the record's best cosine with another. A ridge well above the usual one spreads
        /// the combination over many records, whose errors in the gaps then average out.
        /// </summary>
        public const double Lasso = 0.1, Ridge = 0.3;

        /// <summary>
        /// In later rounds records mostly confirm the values that they gave each other, and the partition gets worse.
        /// </summary>
        public const int Rounds = 12;

        /// <summary>
        /// Each round starts from the last one's coefficients, so this many sweeps over this many of the likeliest
        /// records are enough.
        /// </summary>
        public const int Sweeps = 2, WorkingSet = 32;
    }

    public static class SpectralEmbedding
    {
        /// <summary>A few starts of k-means avoid its worst optima.</summary>
        public const int Restarts = 5;

        /// <summary>
        /// A faint link between all records, as a share of the mean degree. It ranks the pieces of a disconnected graph
        /// by size, so that a stray pair does not take a cluster from a real one.
        /// </summary>
        public const double Background = 1e-3;
    }

    public static class KMeans
    {
        /// <summary>
        /// A partition here is only a start for the mixture, so the slow tail of Lloyd's iteration is not worth its
        /// time.
        /// </summary>
        public const int MostSteps = 40;
    }

    public static class Dbscan
    {
        /// <summary>
        /// A core point has this many others within the radius, the usual choice; fewer points than that are no
        /// cluster.
        /// </summary>
        public const int CoreNeighbours = 4;

        /// <summary>The radii tried are this many quantiles of the distances that make points core.</summary>
        public const int Radii = 16;
    }

    public static class GlobalCompletion
    {
        /// <summary>A completion of higher rank costs more than the whole search, and is rarely determined.</summary>
        public const int HighestRank = 32;

        /// <summary>
        /// With less noise than this share of the variance, shape interaction is exact for independent subspaces.
        /// </summary>
        public const double PreciseNoise = 5e-4;

        /// <summary>
        /// The power of the cosines in shape interaction, which fades the weak links between clusters.
        /// </summary>
        public const int Sharpness = 4;

        /// <summary>A nat of evidence for each cell counts as this much in the log of cut over eigengap.</summary>
        public const double EvidenceWeight = 2;

        /// <summary>
        /// Only this many of the cleanest partitions are fitted, since a fit costs more than a partition.
        /// </summary>
        public const int Finalists = 3;

        /// <summary>Neighbouring dimensions give nearly the same partition.</summary>
        public const int MostDimensionsTried = 10;

        /// <summary>Few enough links that a small cluster can keep them to itself.</summary>
        public const int GraphNeighbours = 8;

        /// <summary>The partition is one vote among several, and need not be the best.</summary>
        public const int KMeansRestarts = 3;
    }
}
