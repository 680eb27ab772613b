using System.Reflection;
using System.Runtime.CompilerServices;
using System.Text.RegularExpressions;
using System.Xml.Linq;
using GrassFusion.Streaming;
using GrassFusion.Testing;

namespace GrassFusion.Cli.Tests.Manual;

public class ArchitectureTests
{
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
        // A project's root holds its public types, which any folder may name.
        var uses = Directory.GetFiles(Checkout.PathOf("src"), "*.cs", SearchOption.AllDirectories)
            .Select(File.ReadAllText)
            .Select(
                text =>
                    (Folder: Regex.Match(text, @"^namespace ([\w.]+);", RegexOptions.Multiline).Groups[1].Value,
                        Text: text))
            .Where(file => file.Folder.StartsWith("GrassFusion") && !Layers.Contains(file.Folder))
            .GroupBy(file => file.Folder)
            .ToDictionary(folder => folder.Key, folder =>
                folder.SelectMany(file => Regex.Matches(file.Text, @"^using ([\w.]+);", RegexOptions.Multiline))
                    .Select(match => match.Groups[1].Value).ToList());
        Assert.Contains("GrassFusion.Formats.Tables", uses["GrassFusion.Formats.Delimited"]);

        while (uses.Keys.FirstOrDefault(folder => !uses[folder].Any(uses.ContainsKey)) is { } lowest)
        {
            uses.Remove(lowest);
        }

        Assert.Empty(uses.Keys);
    }

    [Fact]
    public void TheMLPackageSeesNoInternals() => Assert.DoesNotContain(
        typeof(SubspaceModel).Assembly.GetCustomAttributes<InternalsVisibleToAttribute>()
            .Concat(typeof(StreamRecord).Assembly.GetCustomAttributes<InternalsVisibleToAttribute>()),
        friend => friend.AssemblyName == "GrassFusion.ML");

    [Theory]
    [InlineData(
        "GrassFusion.Core", "Microsoft.Extensions", "Microsoft.AspNetCore", "Confluent", "Parquet", "System.Net")]
    [InlineData("GrassFusion.Streaming", "Microsoft.AspNetCore", "Confluent", "Parquet", "System.CommandLine")]
    [InlineData("GrassFusion.Formats", "Microsoft.AspNetCore", "Confluent", "System.CommandLine")]
    [InlineData("GrassFusion.Kafka", "Microsoft.AspNetCore", "System.CommandLine")]
    public void ALayerUsesNoLibraryOfALaterOne(string assembly, params string[] forbidden) =>
        Assert.DoesNotContain(
            Assembly.Load(assembly).GetReferencedAssemblies(), used => forbidden.Any(used.Name.StartsWith));
}
