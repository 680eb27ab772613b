using System.Threading.Channels;

namespace GrassFusion.Streaming.Hosting;

/// <summary>The ways in and out of the service, and the account of who is still owed an answer.</summary>
internal sealed class ServiceChannels(GrassFusionOptions options)
{
    /// <summary>Sent through the input, so that the pump has only one thing to wait for.</summary>
    private static readonly StreamRecord WakeUp = StreamRecord.Rejected(nameof(WakeUp));

    /// <summary>Records that were read and whose first results are not out yet. Those come in the same order.</summary>
    private readonly Queue<StreamRecord> _unanswered = new();

    private readonly StreamRecord[] _batch = new StreamRecord[RecordProcessor.BatchRecords];

    public Channel<StreamRecord> Input { get; } = Channel.CreateBounded<StreamRecord>(options.InputCapacity);

    public Channel<RecordResult> Output { get; } = Channel.CreateBounded<RecordResult>(options.OutputCapacity);

    /// <summary>What the application completed the input with, if that was an error.</summary>
    public Exception? InputError { get; private set; }

    /// <summary>How far one caller may send ahead: enough to fill a warm-up and keep the pump busy.</summary>
    public int MostAwaited { get; } = options.WarmUpRecords + options.InputCapacity;

    public async Task<RecordResult> AskAsync(StreamRecord record, CancellationToken token) =>
        await (await SendAsync(record, token).ConfigureAwait(false)).WaitAsync(token).ConfigureAwait(false);

    /// <summary>Completes once the record is accepted, with the task of its result.</summary>
    public async ValueTask<Task<RecordResult>> SendAsync(StreamRecord record, CancellationToken token)
    {
        var waiter = new TaskCompletionSource<RecordResult>(TaskCreationOptions.RunContinuationsAsynchronously);
        await Input.Writer.WriteAsync(record.For(waiter), token).ConfigureAwait(false);
        return waiter.Task;
    }

    /// <summary>Makes an idle pump look at the clock and the solver. One with records to read does so anyway.</summary>
    public void Wake()
    {
        if (Input.Reader.Count == 0)
        {
            Input.Writer.TryWrite(WakeUp);
        }
    }

    /// <summary>Writers get a cancellation, which a host takes as the normal end of a background service.</summary>
    public void StopAccepting() =>
        Input.Writer.TryComplete(new OperationCanceledException("The GrassFusion service is stopping."));

    /// <summary>False once the input is completed and empty.</summary>
    public async ValueTask<bool> WaitForRecordsAsync()
    {
        try
        {
            return await Input.Reader.WaitToReadAsync().ConfigureAwait(false);
        }
        catch (Exception error)
        {
            InputError = error is OperationCanceledException ? null : error;
            return false;
        }
    }

    /// <summary>The records that are there now, up to one batch. The span is good until the next call.</summary>
    public ReadOnlySpan<StreamRecord> Read()
    {
        var count = 0;
        while (count < _batch.Length && Input.Reader.TryRead(out var record))
        {
            if (record != WakeUp)
            {
                _unanswered.Enqueue(_batch[count++] = StreamRecord.OrRejected(record));
            }
        }

        return _batch.AsSpan(0, count);
    }

    public async ValueTask DeliverAsync(Queue<RecordResult> results, CancellationToken token)
    {
        while (results.TryDequeue(out var result))
        {
            var isFirst = result.Revision == 0;
            if (isFirst && _unanswered.Peek().Recipient is TaskCompletionSource<RecordResult> waiter)
            {
                waiter.TrySetResult(result);
            }
            else
            {
                await Output.Writer.WriteAsync(result, token).ConfigureAwait(false);
            }

            if (isFirst)
            {
                _unanswered.Dequeue();
            }
        }
    }

    /// <summary>
    /// Passes the error to writers, readers and everyone who awaits a result. Returns how many accepted records go
    /// unanswered.
    /// </summary>
    public int Fail(Exception error)
    {
        Input.Writer.TryComplete(error);
        while (!Read().IsEmpty)
        {
            // Reading moves them to the unanswered.
        }

        var unanswered = _unanswered.Count;
        while (_unanswered.TryDequeue(out var record))
        {
            (record.Recipient as TaskCompletionSource<RecordResult>)?.TrySetException(
                new ChannelClosedException("The GrassFusion service failed before it answered.", error));
        }

        Output.Writer.TryComplete(error);
        return unanswered;
    }
}
