using System.IO.Compression;
using System.IO.Hashing;
using GrassFusion.Cli.Formats.Joining;
using GrassFusion.Cli.Formats.Tables;
using GrassFusion.Shared.Text;

namespace GrassFusion.Cli.Formats.Opening;

/// <summary>
/// Unpacks zip archives, and whatever must be unpacked to a file, at a cost that the input's size bounds.
/// </summary>
internal static class Unpacking
{
    /// <summary>
    /// Refuses an archive that promises too much. The library gives no entry more bytes than it promises.
    /// </summary>
    public static ZipArchive OpenArchive(Stream file)
    {
        ZipArchive archive = Guarded(() => new ZipArchive(file, ZipArchiveMode.Read, leaveOpen: true));
        if (Guarded(() => archive.Entries.Count) > TableLimits.MostFiles)
        {
            throw new TableException($"the archive has more than {TableLimits.MostFiles:N0} files, which is the limit");
        }

        CheckGrowth(archive.Entries.Sum(entry => (double)(ulong)entry.Length), file.Length);
        return archive;
    }

    /// <summary>The entries that may be tables, in order.</summary>
    public static List<TableFile> TablesIn(ZipArchive archive, Notes notes)
    {
        List<ZipArchiveEntry> entries =
            [.. archive.Entries.Where(entry => entry.Name.Length > 0 && !FoundFiles.IsHidden(entry.FullName))];
        var tables = entries.FindAll(entry => entries.Count == 1 || FoundFiles.MayBeTable(entry.Name));
        if (tables.Count == 0 || entries.Exists(entry => entry.FullName is "content.xml" or "xl/workbook.bin"))
        {
            throw new TableException(
                "the zip archive holds no table; if it is an .ods or .xlsb file, save it as .xlsx or CSV");
        }

        FoundFiles.NoteLeftOut([.. entries.Except(tables).Select(entry => entry.FullName)], notes);
        return [.. FoundFiles.InOrder(tables, entry => entry.FullName)
            .Select(entry => new TableFile(entry.FullName, entry.Length, () => Extract(entry), IsFound: true))];
    }

    /// <summary>Copies what is unpacked from <paramref name="packed"/> to a temporary file.</summary>
    public static FileStream ToScratch(Stream content, PeekableStream packed) =>
        ScratchFile.CopyOf(content, (copied, _) => CheckGrowth(copied, packed.BytesRead));

    /// <summary>The library does not compare checksums, and a changed digit would pass unseen.</summary>
    private static FileStream Extract(ZipArchiveEntry entry) => Guarded(() =>
    {
        var checksum = new Crc32();
        using Stream content =
            entry.IsEncrypted ? throw new TableException("the zip archive has a password") : entry.Open();
        FileStream file = ScratchFile.CopyOf(content, (_, bytes) => checksum.Append(bytes));
        if (checksum.GetCurrentHashAsUInt32() != entry.Crc32)
        {
            file.Dispose();
            throw new InvalidDataException("the checksum is wrong");
        }

        return file;
    });

    private static void CheckGrowth(double unpacked, long packed)
    {
        if (unpacked > TableLimits.FreeUnpackedBytes && unpacked > (double)TableLimits.MostGrowth * packed)
        {
            throw new TableException($"the input unpacks to more than {TableLimits.FreeUnpackedBytes >> 20} MiB and "
                + $"{TableLimits.MostGrowth} times its size, which is the limit; unpack it first");
        }
    }

    private static T Guarded<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception error) when (error is InvalidDataException or ArgumentException or NotSupportedException)
        {
            throw new TableException(
                $"the zip archive is damaged or cut short ({UserText.Quote(error.Message)})", error);
        }
    }
}
