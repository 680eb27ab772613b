using GrassFusion.Cli.Formats.Joining;
using GrassFusion.Cli.Formats.Tables;
using GrassFusion.Cli.Terminal;

namespace GrassFusion.Cli.Files;

/// <summary>The files that a command's inputs stand for: each is a file, a folder or a pattern.</summary>
internal sealed class InputFiles
{
    private const string AnyDepth = "**";

    private readonly List<TableFile> _files = [];

    /// <exception cref="UsageException">An input stands for no file, or cannot be one of several.</exception>
    public InputFiles(string[] inputs)
    {
        if (Array.IndexOf(inputs, "") >= 0)
        {
            throw new UsageException("the input needs a file name");
        }

        Name = inputs.Length > 1 ? $"{inputs[0]} and {inputs.Length - 1} more" : inputs[0];
        if (inputs is [var only] && !Directory.Exists(only) && !IsPattern(only))
        {
            Paths.Add(only);
            return;
        }

        foreach (string input in inputs)
        {
            AddAll(input);
        }
    }

    /// <summary>The input as the user gave it.</summary>
    public string Name { get; }

    /// <summary>Every file that is read, or the dash for standard input.</summary>
    public List<string> Paths { get; } = [];

    /// <summary>Null if the input is a single file or pipe.</summary>
    public IReadOnlyList<TableFile>? Several => _files.Count == 0 ? null : _files;

    /// <summary>The files of a folder whose names show that they are no tables.</summary>
    public List<string> LeftOut { get; } = [];

    /// <exception cref="UsageException">It cannot be opened.</exception>
    public static FileStream Open(string path)
    {
        try
        {
            const FileShare Shared = FileShare.ReadWrite | FileShare.Delete;
            return new(path, FileMode.Open, FileAccess.Read, Shared, bufferSize: 0, FileOptions.SequentialScan);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            bool isAbsent = error is FileNotFoundException or DirectoryNotFoundException;
            throw new UsageException(
                $"cannot read {path}: {(isAbsent ? "there is no such file" : error.Message)}", error);
        }
    }

    /// <summary>A shell on Windows, or quotes, leave a pattern to the tool.</summary>
    private static bool IsPattern(string input) => input.AsSpan().ContainsAny('*', '?') && !Path.Exists(input);

    /// <summary>What matches the parts of a pattern, from the folder on. As in shells, hidden names do not.</summary>
    private static IEnumerable<string> Matches(string folder, string[] parts)
    {
        string searched = folder.Length == 0 ? "." : folder;
        IEnumerable<string> Within(IEnumerable<FileSystemInfo> found) =>
            found.Select(entry => Path.Join(folder, entry.Name));
        return parts switch
        {
            [] => Path.Exists(folder) ? [folder] : [],
            _ when !Directory.Exists(searched) => [],
            [AnyDepth, .. var rest] => Matches(folder, rest).Concat(
                Within(new DirectoryInfo(searched).EnumerateDirectories("*", Visible())
                    .Where(below => below.LinkTarget is null)).SelectMany(below => Matches(below, parts))),
            [var part, .. var rest] when part.AsSpan().ContainsAny('*', '?') =>
                Within(new DirectoryInfo(searched).EnumerateFileSystemInfos(part, Visible()))
                    .SelectMany(match => Matches(match, rest)),
            [var part, .. var rest] => Matches(Path.Join(folder, part), rest),
        };
    }

    private static EnumerationOptions Visible() => new() { IgnoreInaccessible = false };

    private static List<string> Listed(string input, IEnumerable<string> paths)
    {
        try
        {
            List<string> listed = [.. FoundFiles.InOrder(paths.Take(TableLimits.MostFiles + 1), path => path)];
            return listed.Count <= TableLimits.MostFiles
                ? listed
                : throw new UsageException(
                    $"{input} has more than {TableLimits.MostFiles:N0} files, which is the limit");
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new UsageException($"cannot read {input}: {error.Message}", error);
        }
    }

    private void AddAll(string input)
    {
        int before = Paths.Count;
        string root = Path.GetPathRoot(input) ?? "";
        string[] parts =
            input[root.Length..].Split(['/', Path.DirectorySeparatorChar], StringSplitOptions.RemoveEmptyEntries);
        foreach (string path in IsPattern(input) ? Listed(input, Matches(root, parts)) : [input])
        {
            if (Directory.Exists(path))
            {
                AddFolder(path, isWholeInput: path == Name);
            }
            else
            {
                Add(path, path, isFound: false);
            }
        }

        if (Paths.Count == before)
        {
            throw new UsageException(
                $"cannot read {input}: {(IsPattern(input) ? "no file matches" : "it holds no table")}");
        }
    }

    private void AddFolder(string folder, bool isWholeInput)
    {
        foreach (string path in Listed(folder, Matches(folder, [AnyDepth, "*"]).Where(File.Exists)))
        {
            string within = Path.GetRelativePath(folder, path);
            if (FoundFiles.IsHidden(within))
            {
                continue;
            }

            if (FoundFiles.MayBeTable(within))
            {
                Add(path, isWholeInput ? within : path, isFound: true);
            }
            else
            {
                LeftOut.Add(within);
            }
        }
    }

    private void Add(string path, string name, bool isFound)
    {
        if (path == Files.Paths.Standard)
        {
            throw new UsageException("standard input cannot be one of several inputs");
        }

        // A pipe has no length either, and to open it would wait for its writer.
        var target = new FileInfo(Files.Paths.Resolve(path));
        if (isFound && target is { Exists: true, Length: 0 })
        {
            LeftOut.Add(name);
            return;
        }

        using FileStream file = Open(path);
        if (!file.CanSeek)
        {
            throw new UsageException($"{path} is a pipe, and cannot be one of several inputs");
        }

        Paths.Add(path);
        _files.Add(new TableFile(name, file.Length, () => Open(path), isFound));
    }
}
