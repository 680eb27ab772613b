using System.Diagnostics;
using GrassFusion.Cli.Files;
using GrassFusion.Cli.Formats.Results;
using GrassFusion.Cli.Formats.Tables;
using GrassFusion.Cli.Report;
using GrassFusion.Cli.Summary;
using GrassFusion.Cli.Terminal;
using GrassFusion.Shared.Text;
using GrassFusion.Streaming;

namespace GrassFusion.Cli.Pipeline;

/// <summary>
/// One run over a table, apart from who answers its records. A command takes <see cref="Batches"/>, gives each back
/// through <see cref="Answered"/> in order, and calls <see cref="Finish"/>. Without that call no file is changed.
/// </summary>
internal sealed class TableRun : IDisposable
{
    private readonly long _started = Stopwatch.GetTimestamp();
    private readonly Notes _notes = new(Messages.Note);
    private readonly Stack<IDisposable> _owned = new();
    private readonly List<IRunObserver> _observers = [];
    private readonly RunSettings _settings;
    private readonly Interruption _interruption;
    private readonly InputTable _input;
    private readonly OutputTable _output;
    private readonly BatchPool _pool;
    private readonly OrderedWriter _writer;
    private readonly SummaryBuilder _summary;
    private readonly EventFinder _events;
    private SubspaceModel[] _models = [];
    private ParallelParser? _parser;

    /// <param name="settings">What the user said.</param>
    /// <param name="features">The features of a saved model, or null to take them from the table.</param>
    /// <param name="columns">That model's time and unit columns.</param>
    /// <param name="readsTwice">Whether <see cref="Batches"/> will be called again.</param>
    public TableRun(
        RunSettings settings, IReadOnlyList<string>? features = null, StampColumns columns = default,
            bool readsTwice = false)
    {
        (_settings, _events) = (settings, new(Found));
        try
        {
            settings.CheckPaths();
            TableOptions table = settings.Table with { ModelFeatures = features, ModelColumns = columns };
            _input = Own(InputTable.Open(settings.Input, table, _notes, readsTwice));
            if (settings.Engine.Kinds.Keys.FirstOrDefault(name => !Layout.Features.Contains(name)) is { } unknown)
            {
                throw new UsageException($"--kind names {UserText.Quote(unknown)}, which is no feature of the input");
            }

            _interruption = Own(new Interruption(endsInputFirst: _input.IsLive));
            _output = Own(new OutputTable(
                settings.Output,
                settings.OutputFormat,
                Layout,
                settings.Engine.Explain ? ResultShape.Explained : ResultShape.Results,
                settings.Engine.Uncertainty)
            { IsMain = true });
            if (_output.Writer.Layout.Renamed is [_, ..] renamed)
            {
                _notes.Add($"a result field has the same name, so the output has {string.Join(", ", renamed)}");
            }

            // The report draws error bands and expected values. The results' columns are settled above, without them.
            settings.Engine.Uncertainty |= settings.Report is not null;
            settings.Engine.Explain |= settings.Report is not null;
            _pool = new BatchPool(Layout, settings.Engine.Uncertainty, settings.Threads);
            _writer = new OrderedWriter(_output.Writer, _pool, settings.Threads > 1, _interruption.EndInput);
            _observers.Add(_summary = new SummaryBuilder(Layout, settings.Hide > 0, _notes));
            AddFileObservers();
            if (!_output.IsTerminal)
            {
                Messages.StartProgress(() => ProgressText.Of(
                    _summary.Records, _parser?.Progress ?? double.NaN, Stopwatch.GetElapsedTime(_started), Activity));
            }
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public TableLayout Layout => _input.Reader.Layout;

    /// <summary>Cancelled when the user gives the run up.</summary>
    public CancellationToken Cancellation => _interruption.Abort;

    /// <summary>
    /// Whether records come from a pipe and their results leave at once, so that the run may never end.
    /// </summary>
    public bool IsLive => _input.IsLive && _output.IsDirect;

    /// <summary>The models that may still have answers to come.</summary>
    public IReadOnlyList<SubspaceModel> Models => _models;

    /// <summary>What the progress line says besides its counts.</summary>
    public string? Activity { get; set; }

    /// <summary>The table from its start, with the cells of <c>--hide</c> hidden.</summary>
    /// <param name="recordsBefore">The records of earlier runs, from which the numbers go on.</param>
    public IEnumerable<TableBatch> Batches(long recordsBefore = 0)
    {
        if (_parser is not null)
        {
            _input.Rewind();
        }

        _parser = new ParallelParser(
            _input.Reader, _pool, isParallel: _settings.Threads > 1 || _input.IsLive);
        foreach (TableBatch batch in _parser.Batches(_interruption.InputEnded))
        {
            batch.Records.FirstNumber = recordsBefore + 1;
            recordsBefore += batch.Count;
            if (_settings.Hide > 0)
            {
                CellHider.Hide(batch, _settings.Hide, _settings.Engine.Seed);
            }

            if (batch.Count > 0)
            {
                yield return batch;
            }
        }

        Cancellation.ThrowIfCancellationRequested();
    }

    public void Note(string note) => _notes.Add(note);

    /// <summary>Takes back a batch that gets no answer in this pass.</summary>
    public void Discard(TableBatch batch) => _pool.Return(batch);

    public void ModelChanged(ModelUpdate update)
    {
        _models = [.. _models, update.Model];
        _observers.ForEach(observer => observer.ModelChanged(update));
        _events.ModelChanged(update);
    }

    public void Answered(RecordBatch records)
    {
        var batch = (TableBatch)records.Tag!;

        // Answers come in order, so a model older than this batch's first has no more to give.
        if (_models.Length > 1 && _models[0].Version < records.ModelVersions[0])
        {
            _models = Array.FindAll(_models, model => model.Version >= records.ModelVersions[0]);
        }

        batch.Models = _models;
        batch.RestoreBadRows();
        _observers.ForEach(observer => observer.Answered(batch));
        _events.Observe(records, Layout.Features, row => NameOf(batch, row));
        _writer.Add(batch);
    }

    /// <summary>Counts an outlier that a later model placed.</summary>
    public void CountRevision() => _summary.Revised++;

    /// <summary>Waits until every answer so far is written.</summary>
    public void Drain() => _writer.Drain();

    /// <summary>
    /// Puts the results in place, then the model (the last, or what <paramref name="freeze"/> gives), then whatever
    /// <paramref name="save"/> writes, and shows the summary.
    /// </summary>
    /// <returns>The exit code.</returns>
    public int Finish(Func<SubspaceModel?>? freeze = null, Action? save = null)
    {
        _events.Flush();
        Drain();
        _output.Commit(isDurable: _settings.Engine.StateFolder is not null);
        if (_settings.SaveModel is { } path)
        {
            SubspaceModel? model = freeze is null ? _models.LastOrDefault() : freeze();
            ModelFile.Save(
                model ?? throw new TableException("no row could be read, so there is no model to save"), path);
        }

        save?.Invoke();
        RunSummary summary = _summary.Build(_input.Reader.Infinities, Stopwatch.GetElapsedTime(_started));
        _observers.ForEach(observer => observer.Finished(summary));
        Messages.EndProgress();
        Messages.Block(SummaryText.Of(summary));
        if (!_interruption.InputEnded.IsCancellationRequested)
        {
            return ExitCode.Done;
        }

        Messages.Line("grassfusion: interrupted; the results end with the last record that was read");
        return ExitCode.Failure;
    }

    public void Dispose()
    {
        Messages.EndProgress();
        while (_owned.TryPop(out IDisposable? owned))
        {
            owned.Dispose();
        }
    }

    private static RecordName NameOf(TableBatch batch, int row) => new(
        batch.Id(row),
        batch.Layout.Stamps.Unit is { } unit ? batch.Table.String(batch.Table.Cells(row)[unit.Source]) : null,
        batch.Records.Stamps[row].Date);

    private void Found(StreamEvent found)
    {
        if (!found.IsOpen)
        {
            _observers.ForEach(observer => observer.Found(found));
        }
    }

    private void AddFileObservers()
    {
        _observers.Add(Own(new RejectionLog(_settings.Rejects, _input.Name)));
        if (_settings.Summary is { } summary)
        {
            _observers.Add(Own(new SummaryFile(summary)));
        }

        if (_settings.Events is { } events)
        {
            _observers.Add(Own(new EventTable(events)));
        }

        if (_settings.Report is { } report)
        {
            _observers.Add(Own(new ReportFile(report, _settings.Input.Name, Layout)));
        }
    }

    private T Own<T>(T owned)
        where T : IDisposable
    {
        _owned.Push(owned);
        return owned;
    }
}
