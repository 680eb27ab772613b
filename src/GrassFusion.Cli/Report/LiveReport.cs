using System.Globalization;
using GrassFusion.Cli.Report.Collecting;
using GrassFusion.Cli.Report.Findings;
using GrassFusion.Formats.Serving;
using GrassFusion.Streaming;
using Microsoft.AspNetCore.Http;

namespace GrassFusion.Cli.Report;

/// <summary>
/// The page at <c>/</c> of <c>serve</c>: the records that this process has answered since it started.
/// </summary>
/// <remarks>
/// If a new model has other features, the page starts again from there. The disk and the angles are redrawn when
/// clusters come or go, and otherwise at most twice a minute.
/// </remarks>
internal sealed class LiveReport(TimeProvider time) : IAnswerObserver, IDisposable
{
    /// <summary>However many people watch, a page is made no more often than this.</summary>
    public static readonly TimeSpan CacheLifetime = TimeSpan.FromSeconds(2);

    /// <summary>
    /// Changes wait for their model, and a process that answers nothing meets one only when its page is asked for.
    /// </summary>
    private const int MostEarlyChanges = 1024;

    /// <summary>The page is sent again and again, so its curves are coarser than a file's.</summary>
    private const int MostPoints = UnitSeries.MostPoints / 4;

    /// <summary>The disk costs about a second, so it is not drawn for every model of a fast stream.</summary>
    private static readonly TimeSpan GeometryLife = TimeSpan.FromSeconds(30);

    private readonly Lock _collecting = new();
    private readonly Queue<ClusterChange> _earlyChanges = new();
    private readonly SemaphoreSlim _rendering = new(1);
    private ReportCollector _collector = new([]);
    private (byte[] Html, long Made)? _page;
    private Drawn? _drawn;
    private bool _isRestarted;

    public void Observe(SubspaceModel model, RecordBatch batch, Func<int, string> idOf)
    {
        Func<int, string?> now = _ => time.GetUtcNow().ToString("MMM d HH:mm:ss 'UTC'", CultureInfo.InvariantCulture);
        lock (_collecting)
        {
            // Records that were read for other features than the page's have no place in it.
            if (!Follow(model) || batch.Features != model.Features.Count)
            {
                return;
            }

            for (int row = 0; row < batch.Count; row++)
            {
                _collector.Add(batch, row, idOf, now);
            }
        }
    }

    public void ClusterChanged(ClusterChange change)
    {
        lock (_collecting)
        {
            if (_earlyChanges.Count == MostEarlyChanges)
            {
                _earlyChanges.Dequeue();
            }

            _earlyChanges.Enqueue(change);
            ExplainFollowedChanges();
        }
    }

    /// <param name="context">The request.</param>
    /// <param name="model">
    /// The service's newest model, which may have answered no record here: a learner answers none.
    /// </param>
    public async Task HandleAsync(HttpContext context, SubspaceModel? model)
    {
        byte[] html;
        await _rendering.WaitAsync(context.RequestAborted);
        try
        {
            if (_page is not { } page || time.GetElapsedTime(page.Made) >= CacheLifetime)
            {
                _page = page = (Render(model), time.GetTimestamp());
            }

            html = page.Html;
        }
        finally
        {
            _rendering.Release();
        }

        context.Response.ContentType = "text/html; charset=utf-8";
        context.Response.Headers.CacheControl = "no-store";
        await context.Response.Body.WriteAsync(html, context.RequestAborted);
    }

    public void Dispose() => _rendering.Dispose();

    /// <summary>A thread may come late with an older model, which is passed over.</summary>
    /// <returns>Whether the page has the model's features.</returns>
    private bool Follow(SubspaceModel model)
    {
        long followed = _collector.Model?.Version ?? RecordBatch.NoModel;
        if (model != _collector.Model && !model.Features.SequenceEqual(_collector.Features))
        {
            if (model.Version < followed)
            {
                return false;
            }

            _isRestarted |= _collector.Records > 0;
            (_collector, followed) = (new ReportCollector(model.Features, MostPoints), RecordBatch.NoModel);
        }

        if (model.Version > followed)
        {
            _collector.Follow(model);
            ExplainFollowedChanges();
        }

        return true;
    }

    private void ExplainFollowedChanges()
    {
        while (_earlyChanges.TryPeek(out ClusterChange? change) && change.ModelVersion <= _collector.Model?.Version)
        {
            _collector.Explain(_earlyChanges.Dequeue());
        }
    }

    private byte[] Render(SubspaceModel? model)
    {
        Snapshot snapshot;
        lock (_collecting)
        {
            if (model is not null)
            {
                Follow(model);
            }

            snapshot = _collector.Snapshot();
        }

        ReportData data = snapshot.Describe("Live stream", GeometryOf(snapshot));
        return ReportPage.Render(data with { IsLive = true, IsRestarted = _isRestarted });
    }

    private GeometryView? GeometryOf(Snapshot snapshot)
    {
        int[] clusters = [.. snapshot.Clusters.Where(cluster => cluster.IsLive).Select(cluster => cluster.Id).Order()];
        var source = (snapshot.Model, snapshot.SampledRecords);
        if (_drawn is { Geometry.Disk: not null } drawn && drawn.Clusters.SequenceEqual(clusters)
            && (drawn.Source == source || time.GetElapsedTime(drawn.Made) < GeometryLife))
        {
            return drawn.Geometry;
        }

        _drawn = new Drawn(snapshot.Geometry(), clusters, source, time.GetTimestamp());
        return _drawn.Geometry;
    }

    private sealed record Drawn(
        GeometryView? Geometry, int[] Clusters, (SubspaceModel? Model, int Records) Source, long Made);
}
