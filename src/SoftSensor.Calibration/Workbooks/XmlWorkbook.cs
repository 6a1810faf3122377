using System.Globalization;
using System.IO.Compression;
using System.Text;
using System.Xml;

namespace SoftSensor.Calibration.Workbooks;

/// <summary>Reads xlsx, transitional or strict. It visits only the cells that exist, where libraries walk the whole grid.</summary>
internal sealed class XmlWorkbook
{
    private const int MaxColumns = 16_384;
    private readonly ZipArchive archive;
    private readonly List<string> sharedTexts = [];
    private readonly List<CellFormat> styles = [];
    private bool countsFrom1904;

    public XmlWorkbook(ZipArchive archive, string bookPath, bool percentAsFraction)
    {
        this.archive = archive;
        string folder = bookPath[..(bookPath.LastIndexOf('/') + 1)];
        Dictionary<string, string> parts = [];
        foreach (XmlReader link in Elements($"{folder}_rels/{bookPath[folder.Length..]}.rels"))
        {
            if (link["Target"] is { } target)
            {
                parts[link["Id"] ?? ""] = parts[link["Type"]?.Split('/')[^1] ?? ""] = target is ['/', ..] ? target[1..] : folder + target;
            }
        }

        foreach (XmlReader element in Elements(bookPath))
        {
            countsFrom1904 |= element.LocalName == "workbookPr" && element["date1904"] is "1" or "true";
            if (element.LocalName == "sheet")
            {
                (string name, bool isVisible) = (element["name"] ?? "", element["state"] is null or "visible");
                while (element.MoveToNextAttribute() && element.LocalName != "id")
                {
                }

                string part = parts.GetValueOrDefault(element.Value, "");
                Sheets.Add(new SheetEntry(name, isVisible, sheet => Fill(sheet, part)));
            }
        }

        sharedTexts.AddRange(Elements(parts.GetValueOrDefault("sharedStrings", folder + "sharedStrings.xml"))
            .Where(element => element.LocalName == "si").Select(InnerText));
        ReadStyles(parts.GetValueOrDefault("styles", folder + "styles.xml"), percentAsFraction);
    }

    public List<SheetEntry> Sheets { get; } = [];

    public static ZipArchiveEntry? Part(ZipArchive archive, string path) =>
        archive.Entries.FirstOrDefault(entry => entry.FullName.Replace('\\', '/').Equals(path, StringComparison.OrdinalIgnoreCase));

    private static int? Whole(string? text) => int.TryParse(text, CultureInfo.InvariantCulture, out int number) ? number : null;

    // The text of a value or of a string's runs, without formulas and phonetic guides.
    private static string InnerText(XmlReader element)
    {
        (int depth, string text, StringBuilder? runs) = (element.Depth, "", null);
        (bool isText, int guideDepth) = (false, int.MaxValue);
        for (bool isOpen = !element.IsEmptyElement; isOpen && element.Read() && element.Depth > depth;)
        {
            if (element.NodeType == XmlNodeType.Element)
            {
                guideDepth = element.LocalName == "rPh" ? element.Depth : element.Depth <= guideDepth ? int.MaxValue : guideDepth;
                isText = element.LocalName is "v" or "t" && element.Depth < guideDepth && !element.IsEmptyElement;
            }
            else if (!(isText &= element.NodeType != XmlNodeType.EndElement))
            {
                continue;
            }
            else if (text.Length == 0)
            {
                text = element.Value;
            }
            else
            {
                (runs ??= new StringBuilder(text)).Append(element.Value);
            }
        }

        text = runs?.ToString() ?? text;
        return text.Contains("_x00", StringComparison.Ordinal) ? XmlConvert.DecodeName(text) : text;
    }

    private static int ColumnOf(string reference)
    {
        int column = 0;
        for (int index = 0; index < reference.Length && char.IsAsciiLetter(reference[index]) && column <= MaxColumns; index++)
        {
            column = (column * 26) + char.ToUpperInvariant(reference[index]) - 'A' + 1;
        }

        return column - 1;
    }

    private IEnumerable<XmlReader> Elements(string path)
    {
        if (Part(archive, path) is not { } entry)
        {
            yield break;
        }

        using var reader = XmlReader.Create(entry.Open(), new XmlReaderSettings { CloseInput = true, CheckCharacters = false });
        while (reader.Read())
        {
            if (reader.NodeType == XmlNodeType.Element)
            {
                yield return reader;
            }
        }
    }

    private void ReadStyles(string path, bool percentAsFraction)
    {
        Dictionary<int, string?> codes = [];
        string list = "";
        foreach (XmlReader element in Elements(path))
        {
            list = element.Depth == 1 ? element.LocalName : list;
            int id = Whole(element["numFmtId"]) ?? 0;
            if (list == "numFmts" && element.LocalName == "numFmt")
            {
                codes[id] = element["formatCode"];
            }
            else if (list == "cellXfs" && element.LocalName == "xf")
            {
                styles.Add(new CellFormat(id, codes.GetValueOrDefault(id), percentAsFraction));
            }
        }
    }

    private void Fill(Sheet sheet, string part)
    {
        List<string> cells = [];
        (int line, int column, bool isHidden) = (0, -1, false);
        foreach (XmlReader element in Elements(part))
        {
            if (element.LocalName == "row")
            {
                sheet.Add(line, cells, isHidden);
                cells.Clear();
                (line, column, isHidden) = (Math.Max(line + 1, Whole(element["r"]) ?? 0), -1, element["hidden"] is "1" or "true");
            }
            else if (element.LocalName == "c")
            {
                column = element["r"] is { } reference ? ColumnOf(reference) : column + 1;
                if (Text(element["t"], Whole(element["s"]) ?? 0, InnerText(element)) is { Length: > 0 } text)
                {
                    ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(column, MaxColumns);
                    cells.AddRange(Enumerable.Repeat("", Math.Max(0, column + 1 - cells.Count)));
                    cells[column] = text;
                }
            }
        }

        sheet.Add(line, cells, isHidden);
    }

    private string Text(string? type, int style, string value) => type switch
    {
        _ when value.Length == 0 => "",
        "s" => sharedTexts[int.Parse(value, CultureInfo.InvariantCulture)],
        "b" => value is "1" or "true" ? bool.TrueString : bool.FalseString,
        "e" => "#N/A",
        null or "n" when double.TryParse(value, NumberStyles.Float, CultureInfo.InvariantCulture, out double number) =>
            (styles.ElementAtOrDefault(style) ?? CellFormat.General).Text(number, countsFrom1904),
        _ => value,
    };
}
