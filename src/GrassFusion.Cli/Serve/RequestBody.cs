using System.IO.Compression;
using GrassFusion.Cli.Formats.Requests;
using GrassFusion.Formats.Messages;
using GrassFusion.Shared.Text;
using Microsoft.AspNetCore.Http;
using Microsoft.Net.Http.Headers;

namespace GrassFusion.Cli.Serve;

/// <summary>Reads the records of one request in any of its forms, and charges it for their memory.</summary>
/// <param name="request">The request.</param>
/// <param name="share">Its part of the budget of bytes.</param>
/// <param name="maxBytes">The largest body, both as it is sent and after gzip is undone.</param>
internal sealed class RequestBody(HttpRequest request, BodyMemoryLease share, int maxBytes)
{
    /// <summary>Several warm-ups' worth. Each record of a request waits as a task of its own.</summary>
    private const int MostRecords = 10_000;

    /// <summary>A request counts in these steps, which bounds their number to a default warm-up's records.</summary>
    private const int ChargedBytes = 128 << 10;

    private const int ReadBytes = 16 << 10;

    /// <summary>Each row of CSV repeats the header when it becomes JSON, and may grow to so many bodies.</summary>
    private const long CsvGrowth = 8;

    public async Task<RecordList> ReadAsync(CancellationToken token)
    {
        var isGzip = IsGzip();
        await share.OpenAsync(Math.Max(ChargedBytes, Math.Min(request.ContentLength ?? 0, maxBytes)), token);
        var body = isGzip ? await UnzipAsync(token) : await ReadAllAsync(request.Body, token);
        _ = MediaTypeHeaderValue.TryParse(request.ContentType, out var type);
        return type?.SubType.Value?.ToLowerInvariant() switch
        {
            "csv" or "tab-separated-values" => SplitCsv(body.Span),
            "x-ndjson" or "ndjson" or "jsonl" or "x-jsonlines" or "jsonlines" =>
                JsonRecordList.SplitLines(body.Span, MostRecords),
            _ => JsonRecordList.Split(body, MostRecords),
        };
    }

    private bool IsGzip() => request.Headers.ContentEncoding.ToString().ToLowerInvariant() switch
    {
        "gzip" or "x-gzip" => true,
        "" or "identity" or "utf-8" => false,
        var other => throw new BadHttpRequestException(
            $"The content encoding {UserText.Quote(other)} is not supported. Use gzip or none.",
            StatusCodes.Status415UnsupportedMediaType),
    };

    private async Task<ReadOnlyMemory<byte>> UnzipAsync(CancellationToken token)
    {
        try
        {
            await using var unzipped = new GZipStream(request.Body, CompressionMode.Decompress, leaveOpen: true);
            return await ReadAllAsync(unzipped, token);
        }
        catch (InvalidDataException error)
        {
            throw new InvalidDataException("The gzip data is damaged or cut short.", error);
        }
    }

    private async Task<ReadOnlyMemory<byte>> ReadAllAsync(Stream stream, CancellationToken token)
    {
        var body = new ByteBuffer();
        for (var count = -1; count != 0; Charge(body.Length))
        {
            body.Reserve(ReadBytes);
            body.Length += count = await stream.ReadAsync(body.Bytes.AsMemory(body.Length, ReadBytes), token);
            if (body.Length > maxBytes)
            {
                throw new BadHttpRequestException("The body is too large.", StatusCodes.Status413PayloadTooLarge);
            }
        }

        return body.Bytes.AsMemory(0, body.Length);
    }

    private RecordList SplitCsv(ReadOnlySpan<byte> body)
    {
        var (total, most) = (0L, Math.Min(CsvGrowth * maxBytes, HttpOptions.HighestMaxBodyBytes));
        return CsvRecordList.Split(body, MostRecords, bytes => Charge((total += bytes) <= most
            ? total
            : throw new TooManyRecordsException($"As JSON these rows take more than {most} bytes. Send fewer.")));
    }

    private void Charge(long bytes)
    {
        if (bytes > (request.ContentLength ?? 0))
        {
            share.GrowTo((bytes + ChargedBytes - 1) / ChargedBytes * ChargedBytes);
        }
    }
}
