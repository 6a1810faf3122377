using System.Security.Cryptography;
using System.Text;
using System.Text.RegularExpressions;
using SoftSensor.Storage;

namespace SoftSensor.Mqtt.Serving.Records;

/// <summary>
/// One sensor's files, named DATE.START.LABEL.HASH.csv. The label is for people. The hash tells apart sensors, assets and headers.
/// </summary>
internal sealed class RecordFolder(string folder, string sensor, long maxBytes)
{
    private const int StampLength = 17, LabelLength = 48, BlockBytes = 4096, RowsAtOnce = 256, FewestFiles = 8;

    // By default ? follows the rules of DOS, and under Wine finds nothing.
    private static readonly EnumerationOptions PlainWildcards = new() { IgnoreInaccessible = false, AttributesToSkip = 0 };

    // A late reference has its file written again, so files are small.
    private readonly long fullBytes = Math.Min(1 << 20, maxBytes / FewestFiles);
    private readonly string owner = Hash(sensor)[..8];

    public void Write(IEnumerable<IGrouping<(SensorModel Model, string Asset), double[]>> assets)
    {
        ILookup<string, string> stamps = Trim().ToLookup(name => name[StampLength..], name => name[..StampLength]);
        foreach (IGrouping<(SensorModel Model, string Asset), double[]> rows in assets)
        {
            var columns = new RecordColumns(rows.Key.Model);
            string label = Regex.Replace(string.Concat($"{sensor}-{rows.Key.Asset}".Take(LabelLength)), "[^A-Za-z0-9]+", "-").Trim('-');
            string ending = $".{label}.{owner}{Hash($"{columns.Header}\n{rows.Key.Asset}")[..16]}.csv";
            SortedSet<string> starts = new(stamps[ending], StringComparer.Ordinal);
            RecordFile FileAt(string start) => new(Path.Combine(folder, start + ending), columns);
            string StartOf(string[] row) => starts.GetViewBetween(row[0][..10], Stamp(row)).Max ?? $"{row[0][..10]}.000000";
            foreach (var part in rows.Select(columns.Cells).Chunk(RowsAtOnce).SelectMany(some => some.GroupBy(StartOf)))
            {
                if (!FileAt(part.Key).TryAdd([.. part], fullBytes))
                {
                    starts.Add(Stamp(part.First()));
                    FileAt(Stamp(part.First())).TryAdd([.. part], long.MaxValue);
                }
            }
        }

        Trim();
    }

    private static string Hash(string text) => Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(text)));

    private static string Stamp(string[] row) => $"{row[0][..10]}.{row[0][11..19].Replace(":", "", StringComparison.Ordinal)}";

    private static void DeleteUnlessHeld(FileInfo file)
    {
        try
        {
            file.Delete();
        }
        catch (IOException error) when (InputFile.IsHeld(error))
        {
            // An old file that is open in a spreadsheet must not cost the new rows. The next write tries again.
        }
    }

    /// <summary>Deletes the oldest files beyond the limit, and any draft that a kill left. Returns the others' names.</summary>
    private IEnumerable<string> Trim()
    {
        long room = maxBytes;
        ILookup<bool, FileInfo> isSurplus = Directory.CreateDirectory(folder)
            .GetFiles($"????-??-??.??????.*.{owner}????????????????.csv*", PlainWildcards)
            .Where(file => file.Extension is ".csv" or ".tmp").OrderByDescending(file => file.Name, StringComparer.Ordinal)
            .ToLookup(file => file.Extension == ".tmp" || (room -= Math.Max(BlockBytes, file.Length)) < 0);
        isSurplus[true].ToList().ForEach(DeleteUnlessHeld);
        return isSurplus[false].Select(file => file.Name);
    }
}
