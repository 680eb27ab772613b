using GrassFusion.Models;

namespace GrassFusion.Streaming.Learning;

/// <summary>The count, mean and spread of some outlier scores.</summary>
internal readonly record struct ScoreMoments(long Count, double Sum, double Squares)
{
    /// <summary>Far above any sum that a stream can reach, and still safe to square.</summary>
    private const double LargestSum = 1e30;

    public double Mean => Count > 0 ? Sum / Count : 0;

    public double Variance => Count > 1 ? Math.Max(Squares - (Sum * Mean), 0) / (Count - 1) : 1;

    public static ScoreMoments Read(BinaryReader reader) => new(
        reader.ReadCounter("a count of outlier scores"),
        reader.ReadDouble(-LargestSum, LargestSum, "a sum of outlier scores"),
        reader.ReadDouble(0, LargestSum, "a sum of outlier scores"));

    public ScoreMoments Add(double score) => new(Count + 1, Sum + score, Squares + (score * score));

    public void Write(BinaryWriter writer)
    {
        writer.Write(Count);
        writer.Write(Sum);
        writer.Write(Squares);
    }
}
