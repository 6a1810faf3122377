using System.Text;
using SoftSensor.Calibration.Containers;
using SoftSensor.Calibration.Recordings;
using SoftSensor.Calibration.Workbooks;
using SoftSensor.Storage;

namespace SoftSensor.Calibration.Tables;

/// <summary>Tells by its first bytes what a file is, and reads as much as gives the names of its columns.</summary>
internal sealed class TableFile
{
    // For a file that is read out of order or twice, but comes through a pipe or out of an archive.
    private const int MaxMegabytesInMemory = 256;
    private const int SignatureBytes = 4096;

    // A long table has no more columns of floating-point numbers than this, and needs them without being asked.
    private const int MeasurementsAlwaysRead = 8;

    private readonly TableOptions options;
    private readonly RecordingTable? recording;
    private readonly LongForm? longForm;

    public TableFile(Stream stream, string source, TableOptions options)
    {
        ArgumentNullException.ThrowIfNull(stream);
        options.Validate();
        byte[] start = ReadStart(stream, SignatureBytes);
        if (Archive.IsGzip(start))
        {
            start = ReadStart(stream = Archive.Gunzip(start, stream, source), SignatureBytes);
        }

        if (Archive.IsZip(start))
        {
            stream = FromStart(stream, start, source);
            (Stream Content, bool IsChosen)? entry = Archive.Unzip(stream, source, options.Sheet);
            options = entry is { IsChosen: true } ? options with { Sheet = null } : options;
            start = ReadStart(stream = entry?.Content ?? Rewound(stream), SignatureBytes);
        }

        this.options = options;
        Require.That(
            options.Sheet is null || Workbook.IsOne(start),
            $"{source} is not a workbook, so it has no sheet '{options.Sheet}'. Leave out TableOptions.Sheet.");
        if (Recording.IsOne(start))
        {
            recording = new RecordingTable(new Recording(FromStart(stream, start, source), source), source);
            return;
        }

        Rows = new DataRows(RowsOf(stream, start, source), options);
        longForm = LongForm.Find(Rows);
        Rows.Qualities = longForm is null ? Rows.Qualities : null;
        Require.That(
            longForm is not null || options.Every is null,
            $"TableOptions.Every resamples recordings and long tables, but {source} is an ordinary table. Leave it out.");
    }

    /// <summary>Null for a recording.</summary>
    public DataRows? Rows { get; }

    /// <summary>Whether each line is a row of the table, so that it can be read as it comes.</summary>
    public bool IsPlainText => Rows?.Rules.Separator is not null && longForm is null;

    public static DataRows Follow(Stream stream, string source, TableOptions options)
    {
        ArgumentNullException.ThrowIfNull(stream);
        options.Validate();

        // Two bytes are the shortest header, and a byte-order mark.
        var decoder = new TextDecoder(ReadStart(stream, 2), stream, source, options.Encoding);
        return new DataRows(new DelimitedText(decoder, source, options, follows: true), options, follows: true);
    }

    /// <summary>Whether a column answers to the name, as far as the start of the file shows.</summary>
    public bool Names(string name) => longForm?.HasTag(name) ?? (recording?.Headings ?? Rows!.Headings).Matches(name).Length > 0;

    public TableContent ReadAll() =>
        recording?.Read(options) ?? longForm?.Read() ?? TableContent.Of(Rows!);

    private static byte[] ReadStart(Stream stream, int atLeast)
    {
        var start = new byte[SignatureBytes];
        return start[..stream.ReadAtLeast(start, atLeast, throwOnEndOfStream: false)];
    }

    private static Stream FromStart(Stream stream, byte[] start, string source) => stream.CanSeek && stream.Position == start.Length
        ? Rewound(stream)
        : new MemoryStream([.. start, .. InputFile.Read(stream, source, MaxMegabytesInMemory).Span]);

    private static Stream Rewound(Stream stream)
    {
        stream.Position = 0;
        return stream;
    }

    private RawTable RowsOf(Stream stream, byte[] start, string source)
    {
        if (Workbook.IsOne(start))
        {
            Sheet sheet = Workbook.Read(FromStart(stream, start, source), source, options.Sheet, options.PercentAsFraction);
            return options.SkipHidden
                ? new StoredRows(sheet.Source, sheet.Rows.ExceptBy(sheet.Hidden, row => row.Line))
                : new StoredRows(sheet.Source, sheet.Rows) { Remark = sheet.HiddenRemark };
        }

        if (ParquetFile.IsOne(start))
        {
            var parquet = new ParquetFile(FromStart(stream, start, source), source, TableContent.MaxRows);
            int[] asked = new Headings(source, Array.ConvertAll(parquet.Names, Heading.OfPath)).Kept(options.Columns);
            int[] skipped = parquet.Measurements.Length <= MeasurementsAlwaysRead
                ? [] : [.. parquet.Measurements.Except(asked).Where(column => !RowText.NamesTime(parquet.Names[column]))];
            return new StoredRows(source, parquet.Rows(skipped)) { Names = parquet.Names, Remark = parquet.Remark };
        }

        // The start may end within a character of UTF-8, so that is taken byte by byte, as a binary format is.
        Encoding encoding = InputFile.DetectUnicode(start) is { } wide and not UTF8Encoding ? wide : Encoding.Latin1;
        string text = encoding.GetString(start.AsSpan(start.StartsWith(Encoding.UTF8.Preamble) ? Encoding.UTF8.Preamble.Length : 0))
            .TrimStart('\uFEFF');
        OtherFormats.Refuse(text, source);
        if (JsonLines.IsOne(text))
        {
            var json = new JsonLines(FromStart(stream, start, source), source, RawTable.MaxColumns);
            return new StoredRows(source, json.Rows()) { Names = json.Names, Remark = json.Remark };
        }

        return new DelimitedText(new TextDecoder(start, stream, source, options.Encoding), source, options, follows: false);
    }
}
