using GrassFusion.Cli.Terminal;

namespace GrassFusion.Cli.Files;

/// <summary>Tells when two paths are one file, so that no run overwrites what it reads.</summary>
internal static class Paths
{
    /// <summary>Standard input or output.</summary>
    public const string Standard = "-";

    // The system's own limit on a chain of links.
    private const int MostLinks = 40;

    /// <exception cref="UsageException">A file would be written twice, or both read and written.</exception>
    public static void CheckDistinct((string Role, string? Path)[] read, (string Flag, string? Path)[] written)
    {
        var taken = new Dictionary<string, string>(
            OperatingSystem.IsLinux() ? StringComparer.Ordinal : StringComparer.OrdinalIgnoreCase);
        foreach (var (role, path) in read)
        {
            if (path is not null && Resolve(path == Standard ? "/dev/stdin" : NotBlank(path, role)) is var file
                && !IsDevice(file))
            {
                taken[file] = role;
            }
        }

        foreach (var (flag, path) in written)
        {
            string? file = path is null or Standard ? path : Resolve(NotBlank(path, flag));
            if (file is null || IsDevice(file))
            {
                continue;
            }

            if (!taken.TryAdd(file, $"the file of {flag}"))
            {
                throw file == Standard
                    ? new UsageException($"{flag} cannot share standard output; give --output a file")
                    : Overwrites(flag, path, taken[file]);
            }

            // The shell may have pointed standard output at a file that is also named.
            if (file == Standard && OperatingSystem.IsLinux() && Resolve("/dev/stdout") is var redirected
                && !IsDevice(redirected) && !taken.TryAdd(redirected, "standard output"))
            {
                throw Overwrites(flag, path, taken[redirected]);
            }
        }
    }

    /// <summary>
    /// Whether the resolved path is something that must be written as it is, because a rename would destroy it.
    /// </summary>
    public static bool IsDevice(string resolved) => OperatingSystem.IsWindows()
        ? resolved.StartsWith(@"\\.\", StringComparison.Ordinal)
        : resolved.StartsWith("/proc/", StringComparison.Ordinal)
        || (resolved.StartsWith("/dev/", StringComparison.Ordinal)
            && !resolved.StartsWith("/dev/shm/", StringComparison.Ordinal));

    /// <summary>The full path with every symbolic link in it followed. The file need not exist.</summary>
    public static string Resolve(string path) => Resolve(Path.GetFullPath(path), MostLinks);

    private static string Resolve(string full, int linksLeft)
    {
        if (Path.GetDirectoryName(full) is not { } parent)
        {
            return full;
        }

        string folder = Resolve(parent, linksLeft);
        full = Path.Join(folder, Path.GetFileName(full));
        return linksLeft > 0 && new FileInfo(full).LinkTarget is { } target
            ? Resolve(Path.GetFullPath(target, folder), linksLeft - 1)
            : full;
    }

    private static UsageException Overwrites(string flag, string? path, string role) =>
        new($"{flag} {path} would overwrite {role}; choose another name");

    private static string NotBlank(string path, string role) =>
        path.Length > 0 ? path : throw new UsageException($"{role} needs a file name");
}
