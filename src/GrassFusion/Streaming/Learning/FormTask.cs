using GrassFusion.Completion;
using GrassFusion.KindLearning;
using GrassFusion.Kinds;

namespace GrassFusion.Streaming.Learning;

/// <summary>The first part of a refinement: it settles the forms under which the rest sees the records.</summary>
internal static class FormTask
{
    /// <summary>The forms, and the snapshot with its history mapped by them.</summary>
    public static (FeatureForms Forms, LearnerSnapshot Snapshot) Run(LearnerSnapshot snapshot, Budget budget)
    {
        FeatureForms? before = snapshot.Model?.Scaling.Forms;
        FeatureForms forms = before is not null && !snapshot.Tasks.Rescale ? before
            : new FormFit(
                snapshot.Features,
                [.. snapshot.Records.Select(record => record.Values)],
                new(snapshot.Time.Records),
                snapshot.Options.Solver)
                .Run(before, budget);
        snapshot.Time.Records.MapInPlace(forms);
        if (forms == before || Rows.All(forms.Count).All(j => forms[j].IsLike(before?[j] ?? FeatureForm.Unknown)))
        {
            return (forms, snapshot);
        }

        // Time was learnt on another scale.
        snapshot = before is null
            ? snapshot
            : snapshot with { Time = snapshot.Time with { Learns = true, TriesForecast = true, IsStale = true } };
        return (forms, forms.HasCounters ? WithSteps(snapshot, forms) : snapshot);
    }

    /// <summary>
    /// Records that came before a counter was known get their steps from the history, while it holds them all.
    /// </summary>
    private static LearnerSnapshot WithSteps(LearnerSnapshot snapshot, FeatureForms forms)
    {
        double[]? Steps(StoredRecord record) => forms.StepsOf(snapshot.Time.Records.Record((int)record.Serial - 1));
        Sample Stepped(Sample one) => one with { Record = one.Record with { Steps = Steps(one.Record) } };
        StratumSnapshot Complete(StratumSnapshot part) =>
            part with { Samples = Array.ConvertAll(part.Samples, Stepped) };
        bool isWhole = snapshot.Options.Solver.FindsCounters && snapshot.Time.Records.Count == snapshot.RecordsSeen
            && snapshot.Records.All(record => record.Serial >= 1 && record.Serial <= snapshot.RecordsSeen)
            && snapshot.LastSerial == snapshot.RecordsSeen;
        return isWhole ? snapshot with { Strata = Array.ConvertAll(snapshot.Strata, Complete) } : snapshot;
    }
}
