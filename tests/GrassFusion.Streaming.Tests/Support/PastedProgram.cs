using System.Diagnostics;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace GrassFusion.Streaming.Tests.Support;

/// <summary>Source code as the Program.cs of a new console project that has our packages.</summary>
internal static class PastedProgram
{
    private const string ImplicitUsings = """
        global using System;
        global using System.Collections.Generic;
        global using System.IO;
        global using System.Linq;
        global using System.Net.Http;
        global using System.Threading;
        global using System.Threading.Tasks;
        """;

    private static readonly string[] OnlyForTests =
        ["Tests", "xunit", "TestPlatform", "testhost", "VisualStudio", "CodeAnalysis", "CsCheck", "Testing"];

    private static readonly string[] Libraries = [.. ((string)AppContext.GetData("TRUSTED_PLATFORM_ASSEMBLIES"))
        .Split(Path.PathSeparator).Where(path => !OnlyForTests.Any(Path.GetFileName(path).Contains))];

    private static readonly MetadataReference[] References =
        [.. Libraries.Select(path => MetadataReference.CreateFromFile(path))];

    /// <summary>Fails on any error or warning.</summary>
    public static byte[] Compile(string source)
    {
        var compilation = CSharpCompilation.Create(
            "Pasted",
            [CSharpSyntaxTree.ParseText(ImplicitUsings), CSharpSyntaxTree.ParseText(source)],
            References,
            new(OutputKind.ConsoleApplication, nullableContextOptions: NullableContextOptions.Enable));
        using var image = new MemoryStream();

        // Libraries that were built for an older framework raise CS1701, which the SDK hides too.
        var problems = compilation.Emit(image).Diagnostics
            .Where(found => found.Severity >= DiagnosticSeverity.Warning && found.Id is not ("CS1701" or "CS1702"));
        Assert.False(problems.Any(), string.Join('\n', problems));
        return image.ToArray();
    }

    /// <summary>Runs it in a process of its own, which must end by itself and well, and returns its output.</summary>
    public static async Task<string> RunAsync(string source, params string[] arguments)
    {
        using var folder = new TempFolder();
        File.WriteAllBytes(folder["Pasted.dll"], Compile(source));
        File.Copy(
            Path.ChangeExtension(typeof(PastedProgram).Assembly.Location, "runtimeconfig.json"),
            folder["Pasted.runtimeconfig.json"]);
        foreach (var library in Libraries.Where(path => path.StartsWith(AppContext.BaseDirectory)))
        {
            File.Copy(library, folder[Path.GetFileName(library)]);
        }

        var host = Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet";
        using var process = Process.Start(new ProcessStartInfo(host, ["Pasted.dll", .. arguments])
        {
            WorkingDirectory = folder.Path,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        });
        try
        {
            var (output, errors) = (process.StandardOutput.ReadToEndAsync(), process.StandardError.ReadToEndAsync());
            await process.WaitForExitAsync().WaitAsync(Small.Patience);
            Assert.True(process.ExitCode == 0, await errors);
            return await output;
        }
        finally
        {
            process.Kill();
        }
    }
}
