using System.Security.Cryptography;
using System.Text;
using Microsoft.AspNetCore.Http;

namespace GrassFusion.Cli.Serve;

/// <summary>Turns away requests without the token, and those that another site's page makes a browser send.</summary>
internal sealed class AccessGuard(string? token)
{
    private readonly byte[]? _tokenHash = string.IsNullOrEmpty(token) ? null : Hash(token);

    public Task InvokeAsync(HttpContext context, RequestDelegate next)
    {
        var request = context.Request;
        context.Response.Headers.XContentTypeOptions = "nosniff";
        if (HttpMethods.IsPost(request.Method) && IsFromAnotherSite(request))
        {
            return context.RefuseAsync(StatusCodes.Status403Forbidden, "Pages of other sites may not post records.");
        }

        if (request.Path == Routes.Liveness || request.Path == Routes.Readiness || IsAdmitted(request))
        {
            return next(context);
        }

        context.Response.Headers.WWWAuthenticate = new(["Bearer", "Basic realm=\"grassfusion\""]);
        return context.RefuseAsync(
            StatusCodes.Status401Unauthorized, "Send the service's token as 'Authorization: Bearer TOKEN'.");
    }

    private static bool IsFromAnotherSite(HttpRequest request) =>
        request.Headers.Origin is [{ } origin, ..]
            && !origin.EndsWith($"://{request.Host}", StringComparison.OrdinalIgnoreCase);

    private bool IsAdmitted(HttpRequest request) =>
        _tokenHash is null
            || (Offered(request.Headers.Authorization.ToString()) is { } offered
                && CryptographicOperations.FixedTimeEquals(Hash(offered), _tokenHash));

    /// <summary>
    /// A browser can only ask its user for a password, so the token is accepted as one, with any user name.
    /// </summary>
    private static string? Offered(string authorization)
    {
        if (authorization.Split(' ', 2, StringSplitOptions.TrimEntries) is not [var scheme, var credentials])
        {
            return null;
        }

        if (scheme.Equals("Bearer", StringComparison.OrdinalIgnoreCase))
        {
            return credentials;
        }

        var decoded = new byte[credentials.Length];
        return scheme.Equals("Basic", StringComparison.OrdinalIgnoreCase)
            && Convert.TryFromBase64String(credentials, decoded, out var length)
            ? Encoding.UTF8.GetString(decoded, 0, length).Split(':', 2)[^1]
            : null;
    }

    /// <summary>Comparing hashes hides the token's length too.</summary>
    private static byte[] Hash(string text) => SHA256.HashData(Encoding.UTF8.GetBytes(text));
}
