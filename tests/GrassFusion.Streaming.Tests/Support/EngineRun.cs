using GrassFusion.Assignment;
using GrassFusion.Stages;
using GrassFusion.Streaming.Engine;
using GrassFusion.Streaming.State;

namespace GrassFusion.Streaming.Tests.Support;

/// <summary>One answer, comparable bit for bit.</summary>
internal sealed record Answer(long Number, int Revision, Placement Placement, long ModelVersion, string Cells);

/// <summary>An engine with everything that it says written down.</summary>
internal sealed class EngineRun : IDisposable
{
    private readonly GrassFusionOptions _options;

    public EngineRun(GrassFusionOptions options, Func<EngineSetup, EngineSetup>? change = null, Checkpoint? from = null)
    {
        _options = options;
        var setup = new EngineSetup
        {
            Mode = RefinementMode.Deterministic,
            Feed = FeedKind.Replay,
            Answered = batch => Note(batch, revision: 0),
            Revised = (record, origin) =>
            {
                Origins.Add(BitConverter.ToInt64(origin));
                Note(record, revision: 1);
            },
            ModelChanged = Updates.Add,
            SolveFailed = Failures.Add,
        };
        setup = change?.Invoke(setup) ?? setup;
        Engine = from is null ? new(Small.Features, options, setup) : new StreamEngine(from, options, setup);
    }

    public StreamEngine Engine { get; }

    public List<Answer> Answers { get; } = [];

    /// <summary>The origin of each revision: its record's number.</summary>
    public List<long> Origins { get; } = [];

    public List<ModelUpdate> Updates { get; } = [];

    public List<Exception> Failures { get; } = [];

    public List<Answer> First => Answers.FindAll(answer => answer.Revision == 0);

    public List<Answer> Revisions => Answers.FindAll(answer => answer.Revision == 1);

    /// <summary>A null is a rejected record.</summary>
    public RecordBatch BatchOf(IEnumerable<double[]?> records)
    {
        var batch =
            new RecordBatch(Small.Features.Length,
                _options.Uncertainty)
            { Origin = (owner, index) => BitConverter.GetBytes(owner.FirstNumber + index) };
        foreach (var record in records)
        {
            if (record is null)
            {
                batch.Add();
                batch.Reject(batch.Count - 1);
            }
            else
            {
                batch.Add(record);
            }
        }

        return batch;
    }

    public void Feed(IEnumerable<double[]?> records, int batchSize = 100)
    {
        foreach (var chunk in records.Chunk(batchSize))
        {
            Engine.Process(BatchOf(chunk));
        }
    }

    public void Dispose() => Engine.Dispose();

    private void Note(RecordBatch batch, int revision)
    {
        for (var index = 0; index < batch.Count; index++)
        {
            double[] cells = [.. batch.FilledRecord(index), .. batch.DeviationsOf(index)];
            var bits = Convert.ToBase64String(System.Runtime.InteropServices.MemoryMarshal.AsBytes(cells.AsSpan()));
            Answers.Add(
                new(batch.FirstNumber + index, revision, batch.Placements[index], batch.ModelVersions[index], bits));
        }

        // An owner may refill a batch at once, so an engine that still used it would show.
        batch.Values.Fill(1e9);
        batch.Clear();
    }
}
