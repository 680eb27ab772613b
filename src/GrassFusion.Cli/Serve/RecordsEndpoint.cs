using System.Buffers;
using System.Threading.RateLimiting;
using GrassFusion.Cli.Formats.Requests;
using GrassFusion.Formats.Messages;
using GrassFusion.Formats.Serving;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.Options;

namespace GrassFusion.Cli.Serve;

/// <summary><c>POST /records</c>: one record or many in, and their results out in the same way.</summary>
internal sealed class RecordsEndpoint(IMessageService service, IOptions<HttpOptions> options) : IDisposable
{
    /// <summary>Kestrel's own response buffer, so that a large answer is never held whole.</summary>
    private const int FlushBytes = 64 << 10;

    /// <summary>One of the largest requests can be answered while another's results are being written.</summary>
    private const int MostValuesAtOnce = 2 * MessageBatch.MostValues;

    /// <summary>
    /// Requests for this many times a budget may wait their turn, which rides out a burst. The rest are refused.
    /// </summary>
    private const int WaitingBudgets = 3;

    // Two budgets, since a small body of sparse records can have large results. They are always taken in this order.
    private readonly ConcurrencyLimiter _bodyBytes = Budget(HttpOptions.HighestMaxBodyBytes);
    private readonly ConcurrencyLimiter _values = Budget(MostValuesAtOnce);
    private readonly int _maxBodyBytes = options.Value.MaxBodyBytes;

    public async Task HandleAsync(HttpContext context)
    {
        try
        {
            using BodyMemoryLease bodyShare = new(_bodyBytes), valuesShare = new(_values);
            var body = new RequestBody(context.Request, bodyShare, _maxBodyBytes);
            var list = await body.ReadAsync(context.RequestAborted);
            var values = (long)list.Records.Count * (service.Model?.Features.Count ?? 1);
            await valuesShare.OpenAsync(Math.Min(values, MessageBatch.MostValues), context.RequestAborted);
            var batch = await service.AnswerAsync(list.Records, context.RequestAborted);
            foreach (var (index, problem) in list.Problems)
            {
                batch.Explain(index, problem);
            }

            await WriteAsync(context, batch, list.Shape);
        }
        catch (Exception error) when (!context.Response.HasStarted && !context.RequestAborted.IsCancellationRequested
            && Refusal(error) is var (status, reason))
        {
            await context.RefuseAsync(status, reason);
        }
    }

    public void Dispose()
    {
        _bodyBytes.Dispose();
        _values.Dispose();
    }

    private static ConcurrencyLimiter Budget(int size) =>
        new(new ConcurrencyLimiterOptions { PermitLimit = size, QueueLimit = WaitingBudgets * size });

    private static async Task WriteAsync(HttpContext context, MessageBatch batch, ListShape shape)
    {
        var asArray = shape == ListShape.Array;
        context.Response.ContentType = shape == ListShape.Lines
            ? "application/x-ndjson"
            : "application/json; charset=utf-8";
        var (output, writer) = (context.Response.BodyWriter, new MessageWriter(batch.Features));
        output.Write(asArray ? "["u8 : []);
        for (var index = 0; index < batch.Messages.Count; index++)
        {
            output.Write(index == 0 ? [] : asArray ? ","u8 : "\n"u8);
            output.Write(writer.WriteResult(batch.Messages[index], batch.Records, index));
            if (output.UnflushedBytes >= FlushBytes)
            {
                await output.FlushAsync(context.RequestAborted);
            }
        }

        output.Write(asArray ? "]\n"u8 : "\n"u8);
    }

    private (int Status, string Reason)? Refusal(Exception error) => error switch
    {
        BadHttpRequestException { StatusCode: StatusCodes.Status413PayloadTooLarge } large =>
            (large.StatusCode, $"The body is larger than the limit of {_maxBodyBytes} bytes."),
        BadHttpRequestException bad => (bad.StatusCode, bad.Message),
        TooManyRecordsException => (StatusCodes.Status413PayloadTooLarge, error.Message),
        InvalidDataException => (StatusCodes.Status400BadRequest, error.Message),
        TimeoutException => (StatusCodes.Status503ServiceUnavailable, error.Message),
        OperationCanceledException => (StatusCodes.Status503ServiceUnavailable, "The service is stopping."),
        _ => null,
    };
}
