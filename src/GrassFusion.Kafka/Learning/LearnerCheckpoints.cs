using GrassFusion.Kafka.Clients;
using GrassFusion.Kafka.Node;
using GrassFusion.Kafka.Telemetry;

namespace GrassFusion.Kafka.Learning;

/// <summary>
/// A learner's state folder, if it has one. It is held only while in office, so the processes of a group can share one
/// and hand the whole state over.
/// </summary>
internal sealed class LearnerCheckpoints(NodeContext context, StateFolder? folder) : IDisposable
{
    /// <summary>Waits for a predecessor to let go of the folder.</summary>
    public static LearnerCheckpoints Open(NodeContext context, CancellationToken stop) =>
        new(context, context.Stream.StateFolder is { } path ? WaitForFolder(context, path, stop) : null);

    public Checkpoint? Load() => folder?.Load();

    public void SaveIfDue(FeedbackLearner learner)
    {
        if (learner.Learnt is not { IsCheckpointDue: true } engine)
        {
            return;
        }

        try
        {
            Save(learner);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // The models are safe on their topic, so a full disk need not stop the stream.
            engine.CheckpointFailed();
            context.Status.LearnerProblem = "The latest checkpoint could not be written.";
            context.Monitor.CheckpointFailed(error);
        }
    }

    public void Save(FeedbackLearner learner)
    {
        if (folder is not null && learner.Learnt is { HasNews: true })
        {
            var checkpoint = learner.Capture();
            folder.Save(checkpoint);
            context.Monitor.CheckpointWritten(checkpoint);
        }
    }

    public void Dispose() => folder?.Dispose();

    private static StateFolder WaitForFolder(NodeContext context, string path, CancellationToken stop)
    {
        try
        {
            while (true)
            {
                try
                {
                    return StateFolder.Open(path);
                }
                catch (StateFolderInUseException error)
                {
                    if (context.Status.LearnerProblem is null)
                    {
                        context.Status.LearnerProblem = error.Message;
                        context.Logger.WaitingForState(error.Message);
                    }

                    context.Time.Sleep(Polling.Tick, stop);
                }
            }
        }
        finally
        {
            context.Status.LearnerProblem = null;
        }
    }
}
