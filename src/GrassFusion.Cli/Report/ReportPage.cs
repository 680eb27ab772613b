using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using GrassFusion.Cli.Report.Findings;

namespace GrassFusion.Cli.Report;

/// <summary>
/// Puts the page together from the files in Page/. Users' text enters it only as JSON, and the script shows it only as
/// text.
/// </summary>
internal static class ReportPage
{
    /// <summary>They share one scope, and the last one starts the page.</summary>
    private static readonly string[] Scripts =
    [
        "plot.min.js", "text.js", "parts.js", "series.js", "strips.js", "zoom.js", "findings.js", "units.js",
        "events.js", "clusters.js", "labels.js", "timeline.js", "geometry.js", "gaps.js", "strangest.js", "page.js",
    ];

    private static readonly string Script =
        $"/*\n{Resource("LICENSE.txt")}*/\n{string.Join('\n', Scripts.Select(Resource))}";

    public static byte[] Render(ReportData data)
    {
        // The browser runs this one script and no other, and loads nothing but the live page itself.
        string scriptHash = Convert.ToBase64String(SHA256.HashData(Encoding.UTF8.GetBytes(Script)));
        string policy = $"default-src 'none'; script-src 'sha256-{scriptHash}'; "
            + $"style-src 'unsafe-inline'; img-src data:; base-uri 'none'{(data.IsLive ? "; connect-src 'self'" : "")}";
        string json = JsonSerializer.Serialize(data, ReportJson.Default.ReportData);
        return Encoding.UTF8.GetBytes($"""
            <!doctype html>
            <html lang="en">
            <head>
            <meta charset="utf-8">
            <meta http-equiv="Content-Security-Policy" content="{policy}">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <title>GrassFusion report</title>
            <link rel="icon" href="data:,">
            <style>{Resource("page.css")}</style>
            </head>
            <body>
            <main></main>
            <noscript>This report needs JavaScript to draw itself. It loads nothing from the network.</noscript>
            <script type="application/json" id="data">{json}</script>
            <script type="module">{Script}</script>
            </body>
            </html>

            """);
    }

    private static string Resource(string name)
    {
        using var reader = new StreamReader(typeof(ReportPage).Assembly.GetManifestResourceStream($"Report/{name}")!);

        // A browser hashes a script with its line endings made uniform.
        return reader.ReadToEnd().Replace("\r\n", "\n");
    }
}
