using GrassFusion.Assignment;
using GrassFusion.Completion;
using static GrassFusion.Tuning.AlarmTuning.ConstantFeatureAlarm;

namespace GrassFusion.Alarms;

/// <summary>
/// Raises an alarm when a feature moves that never had. The subspaces cannot, since they leave it out.
/// </summary>
internal sealed class ConstantFeatureAlarm
{
    private readonly SubspaceModel _model;
    private readonly int[] _features;

    private ConstantFeatureAlarm(SubspaceModel model, int[] features) => (_model, _features) = (model, features);

    /// <summary>Null if there is nothing to watch.</summary>
    public static ConstantFeatureAlarm? Of(SubspaceModel model)
    {
        int[] features = Rows.Where(
            model.Features.Count, j => model.Scaling.Forms[j].IsConstant && !model.Scaling.IsModelled(j));
        return features.Length > 0 && (model.IsOrdered || features.Length <= MostInTable) ? new(model, features) : null;
    }

    /// <summary>Its score rises with the move, as a share of the value that it left.</summary>
    public Placement Judge(Placement placement, ReadOnlySpan<double> record)
    {
        (Suspects moved, double largest) = (default, 0);
        foreach (int j in _features)
        {
            double centre = _model.Scaling.Centres[j],
                move = Math.Abs(record[j] - centre) / (centre == 0 ? 1 : Math.Abs(centre));
            if (move is > 0 and < double.MaxValue)
            {
                (moved, largest) = moved.AndByScore(j, move, largest);
            }
        }

        if (moved.Count == 0 || !placement.HasCluster)
        {
            return placement;
        }

        return placement with
        {
            Status = RecordStatus.Outlier,
            OutlierScore = Math.Max(placement.OutlierScore, _model.OutlierThreshold * (2 + double.LogP1(largest))),
            Suspects = placement.Status != RecordStatus.Outlier ? moved.For(Fault.MovedConstant)
                : placement.Suspects.Broken > 0 ? placement.Suspects
                : moved.And(placement.Suspects),
        };
    }
}
