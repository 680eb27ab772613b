using System.Runtime.CompilerServices;
using System.Threading.Channels;

namespace GrassFusion.Streaming.Hosting;

/// <summary>Sends a sequence ahead of its results, since a warm-up answers none until it is full.</summary>
internal static class OrderedAnswers
{
    public static async IAsyncEnumerable<RecordResult> Of(
        IAsyncEnumerable<StreamRecord> records,
        ServiceChannels channels,
        [EnumeratorCancellation] CancellationToken token)
    {
        var awaited = Channel.CreateBounded<Task<RecordResult>>(channels.MostAwaited);
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(token);

        // On another thread, since a source may block while it waits for its next record.
        var sending = Task.Run(() => SendAsync(records, channels, awaited.Writer, stop.Token), CancellationToken.None);
        try
        {
            await foreach (var result in awaited.Reader.ReadAllAsync(token).ConfigureAwait(false))
            {
                token.ThrowIfCancellationRequested();
                yield return await result.WaitAsync(token).ConfigureAwait(false);
            }

            // A failure of the source comes after the results of the records that it did give.
            await sending.ConfigureAwait(false);
        }
        finally
        {
            await stop.CancelAsync().ConfigureAwait(false);
            await sending.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    private static async Task SendAsync(
        IAsyncEnumerable<StreamRecord> records,
        ServiceChannels channels,
        ChannelWriter<Task<RecordResult>> awaited,
        CancellationToken token)
    {
        try
        {
            await foreach (var record in records.WithCancellation(token).ConfigureAwait(false))
            {
                var result = await channels.SendAsync(StreamRecord.OrRejected(record), token).ConfigureAwait(false);
                await awaited.WriteAsync(result, token).ConfigureAwait(false);
            }
        }
        finally
        {
            awaited.Complete();
        }
    }
}
