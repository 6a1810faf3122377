using System.Text.RegularExpressions;

namespace SoftSensor.Calibration.Containers;

/// <summary>Names the formats that are not read, and says what to do with each.</summary>
internal static partial class OtherFormats
{
    public const string DecodeFrames = "Decode them with their database (DBC), and export the signals as MDF or CSV.";

    private const RegexOptions Form = RegexOptions.ExplicitCapture | RegexOptions.CultureInvariant;

    /// <param name="start">The file's first bytes, one to a character unless they are UTF-16.</param>
    /// <param name="source">Its name, which is all that tells the oldest MATLAB files from other bytes.</param>
    public static void Refuse(string start, string source)
    {
        bool isBinary = start.Contains('\0', StringComparison.Ordinal);
        string? what = Matlab().IsMatch(start) || (isBinary && source.EndsWith(".mat", StringComparison.OrdinalIgnoreCase))
                ? "a MATLAB file (MAT-file). Save its table as CSV with writetable, or as Parquet with parquetwrite."
            : isBinary && start[..Math.Min(start.Length, "TDSm".Length)] is "TDSm" or "TDSh"
                ? "a TDMS file of LabVIEW or DIAdem. Export it as CSV, or open it with NI's add-in for Excel and save it as xlsx."
            : CanLog().Match(start).Groups.Values.Skip(1).FirstOrDefault(group => group.Success) is { } log
                ? $"a CAN log ({log.Name.Replace('_', ' ')}), which holds raw frames and no signals. {DecodeFrames}"
            : OtherArchive().IsMatch(start)
                ? "an archive within another, or one that is neither gzip nor zip. Unpack it, and give the table in it."
            : JsonDocument().IsMatch(start) ? "one JSON document. Write it as JSON Lines, with one object to a line, as jq -c '.[]' does."
            : null;
        Require.That(what is null, $"{source} is {what}");
    }

    [GeneratedRegex(@"\AMATLAB \d\.\d MAT-file", Form)]
    private static partial Regex Matlab();

    [GeneratedRegex(
        @"(?<Vector_BLF>\ALOGG[\s\S]\0)|(?<BUSMASTER>\A\*\*\*BUSMASTER)|(?<Vector_ASC>(?m:^base +(hex|dec) +timestamps ))"
        + @"|(?<Vector_ASC>(?m:^ *\d+\.\d+ +\d+ +[\dA-Fa-f]+x? +[RT]x +d +\d ))"
        + @"|(?<PEAK_trace>\A;\$FILEVERSION=|(?m:^ *\d+\) +[\d.]+ +([RT]x +)?[\dA-F]{4,8} +\d( +[\dA-F]{2})+ *\r?$))"
        + @"|(?<candump>(?m:^ *(\([\d.: -]+\) +\w+ +[\dA-Fa-f]{3,8}#|(\([\d.: -]+\) +)?\w+ +([RT]X [-B] [-E] +)?[\dA-F]{3,8} +\[\d\d?] )))",
        Form)]
    private static partial Regex CanLog();

    // gzip, 7z, RAR, bzip2, xz, Zstandard and tar.
    [GeneratedRegex(@"\A(\x1F\x8B|7z\xBC\xAF|Rar!\x1A|BZh\d1AY&SY|\xFD7zXZ|\(\xB5/\xFD|[\s\S]{256}\0ustar)", Form)]
    private static partial Regex OtherArchive();

    [GeneratedRegex(@"\A\s*(\[\s*\{\s*""|\{\s*\n\s*"")", Form)]
    private static partial Regex JsonDocument();
}
