using SoftSensor.Calibration.Recordings;
using SoftSensor.Calibration.Workbooks;
using SoftSensor.Storage;

namespace SoftSensor.Calibration.Tables;

/// <summary>Tells by its first bytes what a file is, and reads as much as gives the names of its columns.</summary>
internal sealed class TableFile
{
    // For a workbook, and for a recording that comes through a pipe: both are read out of order.
    private const int MaxMegabytesInMemory = 256;
    private const int SignatureBytes = 8;

    private readonly TableOptions options;
    private readonly RecordingTable? recording;
    private readonly LongForm? longForm;

    public TableFile(Stream stream, string source, TableOptions options)
    {
        ArgumentNullException.ThrowIfNull(stream);
        options.Validate();
        this.options = options;
        byte[] start = ReadStart(stream, SignatureBytes);
        if (Workbook.IsOne(start))
        {
            Sheet sheet = Workbook.Read(FromStart(stream, start, source), source, options.Sheet, options.PercentAsFraction);
            Rows = new DataRows(new SheetRows(sheet), options);
        }
        else if (options.Sheet is not null)
        {
            throw new InvalidInputException(
                $"{source} is not a workbook, so it has no sheet '{options.Sheet}'. Leave out TableOptions.Sheet.");
        }
        else if (Recording.IsOne(start))
        {
            recording = new RecordingTable(new Recording(FromStart(stream, start, source), source), source);
            return;
        }
        else
        {
            Rows = new DataRows(
                new DelimitedText(new TextDecoder(start, stream, source, options.Encoding), source, options, false), options);
        }

        longForm = LongForm.Find(Rows);
        if (longForm is null && options.Every is not null)
        {
            throw new InvalidInputException($"TableOptions.Every is for recordings and long tables, but {source} has its rows already.");
        }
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

    private static Stream FromStart(Stream stream, byte[] start, string source)
    {
        if (stream.CanSeek && stream.Position == start.Length)
        {
            stream.Position = 0;
            return stream;
        }

        return new MemoryStream([.. start, .. InputFile.Read(stream, source, MaxMegabytesInMemory).Span]);
    }

    private sealed class SheetRows(Sheet sheet) : RawTable(sheet.Source)
    {
        private int next;

        public override bool Read(RowCells row)
        {
            while (next < sheet.Rows.Count)
            {
                (int line, string[] cells) = sheet.Rows[next++];
                row.Load(new RawRow(line, Array.ConvertAll(cells, cell => RawRow.Clean(cell).ToString())));
                if (row.Width > 0)
                {
                    return true;
                }
            }

            return false;
        }
    }
}
