using GrassFusion.Completion;
using GrassFusion.Temporal;
using static GrassFusion.Tuning.TimeTuning.ForecastWorth;

namespace GrassFusion.TimeLearning;

/// <summary>A forecast is most of the cost of a record. These rules say when it is not worth that.</summary>
internal static class ForecastWorth
{
    /// <summary>
    /// Whether the fills are close already, and all that the subspaces leave is white noise. Trying a forecast would
    /// then cost more than the whole stream.
    /// </summary>
    public static bool IsNil(TimeModel time, double meanError)
    {
        return meanError < Close
            && Enumerable.Range(0, time.Scales.Length).All(feature => time.Residuals.At(feature, 1) < White);
    }

    /// <param name="time">With the forecast.</param>
    /// <param name="errorRatio">The error of the fills with it, over that without.</param>
    /// <param name="model">The subspaces.</param>
    /// <param name="gapShare">The share of cells that are gaps.</param>
    /// <param name="records">The stream's length when this is next decided.</param>
    /// <param name="spent">The work of learning so far, if the records wait for all of it.</param>
    public static bool Pays(
        TimeModel time, double errorRatio, SubspaceModel model, double gapShare, long records, long spent)
    {
        double cells = model.Features.Count * (1 - gapShare);
        double usual = RecordWork + (CellWork * model.Features.Count)
            + (Math.Max(SolveWork, spent) / Math.Max(records, 1))
            + model.Pieces.Sum(cluster => Projections.Work(cells, cluster.Rank));
        double cost = FilterShare * ForecastFit.Work(time.Groups, gapShare) / usual;
        return time.Groups.Length > 0 && 1 - errorRatio > Math.Clamp(GainForDoubling * cost, LeastGain, DecisiveGain);
    }
}
