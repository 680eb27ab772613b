using System.IO.Compression;
using System.Text;

namespace GrassFusion.Cli.Tests.Formats.Tables;

internal static class Archive
{
    public static byte[] Of(params (string Name, string Text)[] files) =>
        Of(files.Select(file => (file.Name, Encoding.UTF8.GetBytes(file.Text))));

    public static byte[] Of(IEnumerable<(string Name, byte[] Bytes)> files, CompressionLevel level = default)
    {
        var bytes = new MemoryStream();
        using (var archive = new ZipArchive(bytes, ZipArchiveMode.Create))
        {
            foreach (var (name, content) in files)
            {
                ZipArchiveEntry entry = archive.CreateEntry(name, level);
                entry.LastWriteTime = new DateTimeOffset(2025, 3, 1, 0, 0, 0, TimeSpan.Zero);
                using Stream stream = entry.Open();
                stream.Write(content);
            }
        }

        return bytes.ToArray();
    }

    public static (string Name, byte[] Bytes)[] Entries(byte[] bytes) =>
        [.. new ZipArchive(new MemoryStream(bytes)).Entries.Select(entry => (entry.FullName, Content(entry)))];

    private static byte[] Content(ZipArchiveEntry entry)
    {
        var content = new MemoryStream();
        entry.Open().CopyTo(content);
        return content.ToArray();
    }
}
