using GrassFusion.Streaming;
using Microsoft.AspNetCore.Http;

namespace GrassFusion.Cli.Serve;

/// <summary>
/// <c>GET /model</c>: the model that answers now, as JSON or as the file that <c>assign</c> and <c>inspect</c> read.
/// </summary>
internal static class ModelEndpoint
{
    private const string FileType = "application/octet-stream";

    public static Task HandleAsync(HttpContext context, SubspaceModel? model)
    {
        if (model is null)
        {
            return context.RefuseAsync(StatusCodes.Status404NotFound, "There is no model yet.");
        }

        if (context.Request.Headers.Accept == FileType)
        {
            return Results.Bytes(ModelFile.ToBytes(model), FileType).ExecuteAsync(context);
        }

        return context.Response.WriteAsJsonAsync(new
        {
            version = model.Version,
            features = model.Features,
            clusters = model.Clusters.Select(cluster => new
            {
                id = cluster.Id,
                rank = cluster.Rank,
                share = cluster.Share,
                offset = cluster.Offset.Select(Known),
                basis = Directions(cluster.GetBasis()),
            }),
        });
    }

    private static IEnumerable<IEnumerable<double?>> Directions(double[,] basis) =>
        Enumerable.Range(0, basis.GetLength(1)).Select(
            direction => Enumerable.Range(0, basis.GetLength(0)).Select(feature => Known(basis[feature, direction])));

    /// <summary>JSON has no NaN, which is what a feature that was never seen holds.</summary>
    private static double? Known(double value) => double.IsFinite(value) ? value : null;
}
