using System.Text.RegularExpressions;
using SoftSensor.Storage;

namespace SoftSensor.Cli.Terminal;

/// <summary>The files of a sensor's <c>Record</c>. One asset's are read as one table, so that midnight does not cut its log.</summary>
internal static partial class RecordFiles
{
    private const int MaxMegabytes = 256;

    /// <summary>The files of each table that some paths name. A record's folder stands for all its files.</summary>
    public static string[][] Tables(IEnumerable<string> paths) =>
    [
        .. paths.SelectMany(path => Directory.Exists(path) ? Directory.GetFiles(path).Where(IsRecord).Order().DefaultIfEmpty(path) : [path])
            .Index().GroupBy(file => IsRecord(file.Item) ? Pattern(file.Item) : $"{file.Index}", file => file.Item)
            .Select(files => files.Distinct().Order(StringComparer.Ordinal).ToArray()),
    ];

    public static bool IsRecord(string path) => DateAndPart().IsMatch(path);

    /// <summary>What all the files of one asset's record are called.</summary>
    public static string Pattern(string path) => DateAndPart().Replace(path, "*");

    /// <summary>The files end to end, without a line that is still being written. The reader passes over repeated headers.</summary>
    public static MemoryStream Join(string[] files)
    {
        var joined = new MemoryStream();
        foreach (ReadOnlyMemory<byte> file in files.Select(path => InputFile.Read(path, MaxMegabytes)))
        {
            joined.Write(file.Span[..(file.Span.LastIndexOf((byte)'\n') + 1)]);
        }

        joined.Position = 0;
        return joined;
    }

    [GeneratedRegex(@"\d{4}-\d\d-\d\d\.\d{6}(?=\.[\w-]*\.[0-9a-f]{24}\.csv$)")]
    private static partial Regex DateAndPart();
}
