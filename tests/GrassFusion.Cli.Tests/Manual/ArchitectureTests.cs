using System.Reflection;
using System.Runtime.CompilerServices;
using System.Text.RegularExpressions;
using System.Xml.Linq;
using GrassFusion.Testing;

namespace GrassFusion.Cli.Tests.Manual;

public class ArchitectureTests
{
    private const string TypeDeclaration =
        @"^(?:internal|public) [a-z ]*(?:class|struct|record|enum|interface) ([A-Z]\w*)";

    /// <summary>A name after a dot is a member, whatever type shares it.</summary>
    private const string TypeName = @"(?<![\w.])([A-Z]\w*)";

    /// <summary>Each may refer only to those before it.</summary>
    private static readonly List<string> Layers =
    [
        "GrassFusion", "GrassFusion.Streaming", "GrassFusion.Formats", "GrassFusion.Kafka", "GrassFusion.Cli",
        "GrassFusion.ML",
    ];

    [Fact]
    public void ProjectReferencesPointOneWay()
    {
        string[] projects = Directory.GetFiles(Checkout.PathOf("src"), "*.csproj", SearchOption.AllDirectories);

        Assert.Equal(Layers.Order(), projects.Select(Path.GetFileNameWithoutExtension).Order());
        Assert.All(projects, project => Assert.All(
            XDocument.Load(project).Descendants("ProjectReference").Select(
                reference => Path.GetFileNameWithoutExtension(reference.Attribute("Include").Value.Replace('\\', '/'))),
            referred =>
                Assert.Contains(referred, Layers[..Layers.IndexOf(Path.GetFileNameWithoutExtension(project))])));
    }

    [Fact]
    public void FoldersReferOneWay()
    {
        // A project's root holds its public types, which any folder may name. The types of the feeds' namespace lie
        // in several folders, so a use of one is found by its name.
        string source = Checkout.PathOf("src");
        string FolderOf(string file) => Path.GetRelativePath(source, Path.GetDirectoryName(file))
            .Replace(Path.DirectorySeparatorChar, '.').Replace("Shared.", "GrassFusion.Shared.");
        var files = Directory.GetFiles(source, "*.cs", SearchOption.AllDirectories)
            .Select(file => (Folder: FolderOf(file), Code: Regex.Replace(File.ReadAllText(file), "//.*", "")))
            .Where(file => !Layers.Contains(file.Folder)).ToList();
        var declaredIn = files.Where(file => file.Code.Contains("namespace GrassFusion.Feeds;"))
            .SelectMany(file => Captures(file.Code, TypeDeclaration).Select(type => (Type: type, file.Folder)))
            .ToLookup(one => one.Type, one => one.Folder);
        var uses = files.GroupBy(file => file.Folder, file => file.Code).ToDictionary(
            folder => folder.Key,
            folder => folder.SelectMany(code => Captures(code, @"^using ([\w.]+);")
                .Concat(Captures(code, TypeName).SelectMany(name => declaredIn[name])))
                .Where(other => other != folder.Key).Distinct().ToList());
        Assert.Contains("GrassFusion.Cli.Formats.Tables", uses["GrassFusion.Cli.Formats.Delimited"]);
        Assert.Contains("GrassFusion.Streaming.Engine", uses["GrassFusion.Kafka.Learning"]);

        Assert.Empty(InCycles(uses));
    }

    [Theory]
    [InlineData("GrassFusion/Solving")]
    [InlineData("GrassFusion/Streaming/Learning")]
    public void TheFilesOfAFolderReferOneWay(string folder)
    {
        var code = Directory.GetFiles(Checkout.PathOf($"src/{folder}"), "*.cs")
            .ToDictionary(Path.GetFileName, file => Regex.Replace(File.ReadAllText(file), "//.*", ""));
        var declaredIn = code
            .SelectMany(file => Captures(file.Value, TypeDeclaration).Select(type => (Type: type, File: file.Key)))
            .ToLookup(one => one.Type, one => one.File);

        var uses = code.ToDictionary(
            file => file.Key,
            file => Captures(file.Value, TypeName).SelectMany(name => declaredIn[name])
                .Where(other => other != file.Key).Distinct().ToList());

        Assert.Contains(uses.Values, used => used.Count > 0);
        Assert.Empty(InCycles(uses));
    }

    /// <summary>A friend may be named in a project file, a file that it imports, or an attribute.</summary>
    [Fact]
    public void OnlyTestsAndBenchmarksSeeInternals()
    {
        var allowed = new[] { "tests", "bench" }
            .SelectMany(folder => Directory.GetDirectories(Checkout.PathOf(folder)))
            .Select(Path.GetFileName);
        var friends = Directory.GetFiles(Checkout.PathOf("src"), "*", SearchOption.AllDirectories)
            .Where(file => Path.GetExtension(file) is ".csproj" or ".props" or ".targets" or ".cs")
            .Where(file => !file.Split(Path.DirectorySeparatorChar).Contains("obj"))
            .SelectMany(file => Captures(File.ReadAllText(file), @"InternalsVisibleTo[^""\n]*""([^""]*)"))
            .SelectMany(names => names.Split(';')).ToList();

        Assert.Contains("GrassFusion.Cli.Tests", friends);
        Assert.Empty(friends.Except(allowed));
    }

    [Theory]
    [InlineData(
        "GrassFusion.Core", "Microsoft.Extensions", "Microsoft.AspNetCore", "Confluent", "Parquet", "System.Net")]
    [InlineData("GrassFusion.Streaming", "Microsoft.AspNetCore", "Confluent", "Parquet", "System.CommandLine")]
    [InlineData("GrassFusion.Formats", "Microsoft.AspNetCore", "Confluent", "Parquet", "Excel", "System.CommandLine")]
    [InlineData("GrassFusion.Kafka", "Microsoft.AspNetCore", "Parquet", "Excel", "System.CommandLine")]
    public void ALayerUsesNoLibraryOfALaterOne(string assembly, params string[] forbidden) =>
        Assert.DoesNotContain(
            Assembly.Load(assembly).GetReferencedAssemblies(), used => forbidden.Any(used.Name.StartsWith));

    private static IEnumerable<string> Captures(string text, string pattern) =>
        Regex.Matches(text, pattern, RegexOptions.Multiline).Select(match => match.Groups[1].Value);

    /// <summary>What is left, with its uses, after all that uses nothing or that nothing uses is peeled off.</summary>
    private static List<string> InCycles(Dictionary<string, List<string>> uses)
    {
        var left = uses.Keys.ToHashSet();
        bool IsAtAnEnd(string one) => !uses[one].Any(left.Contains) || !left.Any(other => uses[other].Contains(one));
        while (left.FirstOrDefault(IsAtAnEnd) is { } end)
        {
            left.Remove(end);
        }

        return [.. left.Select(one => $"{one} uses {string.Join(", ", uses[one].Intersect(left))}")];
    }
}
