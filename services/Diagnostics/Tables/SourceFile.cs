using System.IO.Compression;
using Forecasting.Series.Problems;
using Forecasting.V1;

namespace Forecasting.Diagnostics.Tables;

/// <summary>
/// A file's bytes, which can be read more than once. Packed files are unpacked as they are read, never into memory.
/// </summary>
internal sealed record SourceFile(string Name, FileRole Role, Func<Stream> Open)
{
    /// <summary>
    /// A workbook's shared strings are the one part that is held in memory, at several bytes for each one stored.
    /// </summary>
    private const int InMemoryShare = 16;

    public static SourceFile Of(string name, FileRole role, ArraySegment<byte> content) =>
        new(name, role, () => new MemoryStream(content.Array ?? [], content.Offset, content.Count, writable: false));

    public bool IsZip => Head(4) is [(byte)'P', (byte)'K', 3, 4];

    /// <summary>An xlsx file is a zip archive, and an xls file a compound document.</summary>
    public bool IsWorkbook => IsZip || Head(4) is [0xD0, 0xCF, 0x11, 0xE0];

    private bool IsGzip => Head(2) is [0x1F, 0x8B];

    public byte[] Head(int count)
    {
        using var stream = Open();
        var head = new byte[count];
        return head[..stream.ReadAtLeast(head, count, throwOnEndOfStream: false)];
    }

    /// <summary>The file itself, or what its gzip or zip holds, once that is known to be within the limit.</summary>
    public IReadOnlyList<SourceFile> Unpack(Limits limits, CancellationToken cancellationToken)
    {
        try
        {
            if (IsGzip)
            {
                return Gunzip(limits, cancellationToken);
            }

            return IsZip ? Unzip(limits, cancellationToken) : [this];
        }
        catch (Exception error)
            when (error is InvalidDataException or IOException or NotSupportedException or ArgumentException)
        {
            throw Damaged(error.Message);
        }
    }

    public ForecastingException Damaged(string cause) =>
        new(Codes.DamagedFile, $"{Name} cannot be opened: {cause.TrimEnd('.')}. Save or download it again.");

    private IReadOnlyList<SourceFile> Gunzip(Limits limits, CancellationToken cancellationToken)
    {
        var inner = this with { Open = () => new GZipStream(Open(), CompressionMode.Decompress) };
        var size = Measure(inner.Open(), 0, limits, cancellationToken);

        // GZipStream takes a download that was cut short for a whole one. The trailer holds the last member's size.
        using var packed = Open();
        packed.Seek(-4, SeekOrigin.End);
        using var trailer = new BinaryReader(packed);
        if (trailer.ReadUInt32() > size)
        {
            throw Damaged("it ends too soon");
        }

        return inner.IsWorkbook ? inner.InMemory(size, limits).Unpack(limits, cancellationToken) : [inner];
    }

    private List<SourceFile> Unzip(Limits limits, CancellationToken cancellationToken)
    {
        // Not disposed, since its entries are read later; it holds nothing but memory.
        var archive = new ZipArchive(Open());
        CheckSize(archive.Entries.Sum(entry => Math.Min(entry.Length, limits.FileBytes + 1)), limits);
        var isWorkbook = archive.Entries.Any(entry =>
            entry.FullName.StartsWith("xl/", StringComparison.OrdinalIgnoreCase)
        );
        var total = 0L;
        var files = new List<SourceFile>();
        foreach (var entry in archive.Entries.Where(entry => entry.Name is [not '.', ..]))
        {
            var size = Measure(entry.Open(), total, limits, cancellationToken) - total;
            total += size;
            var file = new SourceFile($"{Name}/{entry.Name}", Role, entry.Open);
            if (!isWorkbook)
            {
                files.AddRange(
                    file.IsWorkbook ? file.InMemory(size, limits).Workbook(limits, cancellationToken) : [file]
                );
            }
            else if (!entry.FullName.Contains("worksheets/", StringComparison.OrdinalIgnoreCase))
            {
                file.CheckFitsInMemory(size, limits);
            }
        }

        if (isWorkbook)
        {
            return [this];
        }

        var isOpenDocument = archive.GetEntry("mimetype") is not null;
        if (files.Count == 0 || isOpenDocument)
        {
            throw new ForecastingException(
                Codes.UnsupportedFormat,
                $"{Name} holds no table that can be read. Save it as CSV or xlsx."
            );
        }

        return files;
    }

    /// <summary>
    /// Checks a workbook that came out of an archive, and refuses a further archive, which could nest without end.
    /// </summary>
    private IReadOnlyList<SourceFile> Workbook(Limits limits, CancellationToken cancellationToken)
    {
        using var archive = IsZip ? new ZipArchive(Open()) : null;
        return archive is null || archive.GetEntry("xl/workbook.xml") is not null
            ? Unpack(limits, cancellationToken)
            : throw new ForecastingException(
                Codes.UnsupportedFormat,
                $"{Name} is an archive inside an archive. Unpack it first."
            );
    }

    private SourceFile InMemory(long size, Limits limits)
    {
        CheckFitsInMemory(size, limits);
        return Of(Name, Role, Head((int)size));
    }

    private void CheckFitsInMemory(long size, Limits limits)
    {
        if (size > limits.FileBytes / InMemoryShare)
        {
            throw Limits.Exceeded(
                nameof(Limits.FileBytes),
                limits.FileBytes,
                $"{Name} unpacks to {size:N0} bytes that must be held in memory, which count {InMemoryShare} times"
            );
        }
    }

    /// <summary>Adds the length of a stream to a total, and stops as soon as that passes the limit.</summary>
    private long Measure(Stream stream, long total, Limits limits, CancellationToken cancellationToken)
    {
        using (stream)
        {
            var buffer = new byte[1 << 16];
            while (stream.Read(buffer) is > 0 and var count)
            {
                cancellationToken.ThrowIfCancellationRequested();
                total += count;
                CheckSize(total, limits);
            }

            return total;
        }
    }

    private void CheckSize(long size, Limits limits)
    {
        if (size > limits.FileBytes)
        {
            throw Limits.Exceeded(nameof(Limits.FileBytes), limits.FileBytes, $"{Name} unpacks to too many bytes");
        }
    }
}
