using System.Globalization;
using ExcelDataReader;

namespace SoftSensor.Calibration.Workbooks;

/// <summary>Reads xls and xlsb.</summary>
internal static class BinaryWorkbook
{
    // The library walks every cell up to the farthest, at some tens of millions a second.
    private const long MaxGridCells = 100_000_000;

    public static List<SheetEntry> Sheets(IExcelDataReader reader, bool percentAsFraction)
    {
        List<SheetEntry> sheets = [];
        do
        {
            int index = sheets.Count;
            sheets.Add(new(reader.Name, reader.VisibleState is null or "visible", sheet => Fill(sheet, reader, index, percentAsFraction)));
        }
        while (reader.NextResult());
        return sheets;
    }

    private static void Fill(Sheet sheet, IExcelDataReader reader, int index, bool percentAsFraction)
    {
        reader.Reset();
        for (int skipped = 0; skipped < index; skipped++)
        {
            reader.NextResult();
        }

        Require.That(
            (long)reader.RowCount * reader.FieldCount <= MaxGridCells,
            $"{sheet.Source} has a cell as far out as row {reader.RowCount}, column {reader.FieldCount}. Delete it, or save as xlsx.");
        Dictionary<int, CellFormat> formats = [];
        for (int line = 1; reader.Read(); line++)
        {
            sheet.Add(line, [.. Enumerable.Range(0, reader.FieldCount).Select(Text)], isHidden: reader.RowHeight == 0);
        }

        string Text(int column) => reader.GetValue(column) switch
        {
            double number => Format(column).Text(number),
            int number => Format(column).Text(number),
            TimeSpan span => Format(column).Text(span.TotalDays),
            DateTime time => CellFormat.Date(time),
            var other => Convert.ToString(other, CultureInfo.InvariantCulture) ?? "",
        };

        CellFormat Format(int column) => reader.GetNumberFormatIndex(column) is var id && formats.TryGetValue(id, out CellFormat? known)
            ? known
            : formats[id] = new CellFormat(id, reader.GetNumberFormatString(column), percentAsFraction);
    }
}
