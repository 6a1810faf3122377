using System.Globalization;
using System.IO.Compression;
using System.Text;
using ExcelDataReader;
using ExcelDataReader.Exceptions;

namespace SoftSensor.Calibration.Workbooks;

/// <summary>Opens an Excel workbook of any kind, and chooses its sheet.</summary>
internal static class Workbook
{
    private const long MaxUnpackedBytes = 1L << 30;

    public static bool IsOne(ReadOnlySpan<byte> bytes) => bytes is [(byte)'P', (byte)'K', 3, 4, ..] or [0xD0, 0xCF, 0x11, 0xE0, ..];

    public static Sheet Read(Stream stream, string source, string? wanted, bool percentAsFraction)
    {
        string cause = "it is damaged, or is another kind of archive";
        try
        {
            using ZipArchive? archive = stream.ReadByte() == 'P' ? new ZipArchive(stream, ZipArchiveMode.Read, leaveOpen: true) : null;
            Require.That(
                (archive?.Entries.Sum(entry => entry.Length) ?? 0) <= MaxUnpackedBytes,
                $"{source} unpacks to more than the limit of {MaxUnpackedBytes >> 30} GB. Save the sheet as CSV.");
            string[] parts = [.. archive?.Entries.Select(entry => entry.FullName.Replace('\\', '/')) ?? []];
            if (Array.Find(parts, part => part.EndsWith("/workbook.xml", StringComparison.OrdinalIgnoreCase)) is { } book)
            {
                return Choose(new XmlWorkbook(archive!, book, percentAsFraction).Sheets, source, wanted);
            }

            cause = parts.Contains("xl/workbook.bin") ? "it is a binary workbook (xlsb) of a form that is not supported"
                : parts.Contains("content.xml") ? "it is an OpenDocument file (ods)"
                : parts.Contains("Index/Document.iwa") ? "it is an Apple Numbers file" : cause;
            Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
            stream.Position = 0;
            using IExcelDataReader reader = ExcelReaderFactory.CreateReader(stream, new ExcelReaderConfiguration { LeaveOpen = true });
            Sheet sheet = Choose(BinaryWorkbook.Sheets(reader, percentAsFraction), source, wanted);
            return sheet.Rows.Count > 0 || archive is null ? sheet : throw new InvalidDataException("No cell was found.");
        }
        catch (Exception error) when (error is not (InvalidInputException or OutOfMemoryException))
        {
            // The readers report damage through many unrelated exception types.
            cause = error is InvalidPasswordException ? "it is protected by a password" : cause;
            throw new InvalidInputException($"{source} cannot be read as an Excel workbook: {cause}. Save it again as xlsx or CSV.", error);
        }
    }

    private static Sheet Choose(List<SheetEntry> sheets, string source, string? wanted)
    {
        if (wanted is null)
        {
            return OnlyTable(sheets, source);
        }

        List<string> names = sheets.ConvertAll(sheet => sheet.Name.Trim());
        int index = names.FindIndex(name => name.Equals(wanted.Trim(), StringComparison.OrdinalIgnoreCase));
        index = index < 0 && int.TryParse(wanted, CultureInfo.InvariantCulture, out int number) ? number - 1 : index;
        return index >= 0 && index < names.Count
            ? Filled(sheets[index], $"{source} sheet '{sheets[index].Name}'")
            : throw new InvalidInputException(
                $"{source} has no sheet '{wanted}'.{Spelling.Hint(wanted, names)} Its sheets are: {string.Join(", ", names)}.");
    }

    // A cover sheet or a sheet of notes is passed over, but a choice between two tables is the user's.
    private static Sheet OnlyTable(List<SheetEntry> entries, string source)
    {
        var sheets = entries.Where(entry => entry.IsVisible).Select(entry => (entry.Name, Sheet: Filled(entry, source))).ToList();
        var tables = sheets.FindAll(one => one.Sheet.RowsWithNumbers > 1);
        return tables.Count > 1
            ? throw new InvalidInputException(
                $"{source} has tables on several sheets: {string.Join(", ", tables.Select(one => one.Name))}. "
                + "Choose one with TableOptions.Sheet.")
            : (tables.Count > 0 ? tables : sheets).MaxBy(one => one.Sheet.Rows.Sum(row => row.Cells.Length)).Sheet;
    }

    private static Sheet Filled(SheetEntry entry, string source)
    {
        var sheet = new Sheet(source, []);
        entry.Fill(sheet);
        return sheet;
    }
}
