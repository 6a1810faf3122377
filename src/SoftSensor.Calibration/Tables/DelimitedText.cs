using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using SoftSensor.Storage;
using Sylvan.Data.Csv;

namespace SoftSensor.Calibration.Tables;

/// <summary>Decodes a CSV file and cuts it into rows.</summary>
internal static partial class DelimitedText
{
    private const int LongestRow = 1 << 22;

    public static RawTable Read(ReadOnlyMemory<byte> bytes, string source, TableOptions options)
    {
        Encoding? known = options.Encoding is { } name ? EncodingNamed(name) : InputFile.DetectUnicode(bytes.Span);
        string text = (known ?? EncodingNamed("1252")).GetString(bytes.Span).TrimStart('\uFEFF').TrimEnd('\0', '\u001A')
            .Replace("\r\r\n", "\n", StringComparison.Ordinal).Replace("\r\n", "\n", StringComparison.Ordinal).Replace('\r', '\n');
        if (text.Contains('\0', StringComparison.Ordinal))
        {
            throw new InvalidInputException($"{source} is not a text table or an Excel workbook. Save it as CSV or xlsx.");
        }

        Match declared = SeparatorLine().Match(text);
        text = text[declared.Length..];
        char separator = options.Separator ?? (declared.Success ? declared.Groups[1].Value[0] : SeparatorSniffer.Find(text));
        if (separator == SeparatorSniffer.Blanks)
        {
            text = SpareBlanks().Replace(text.Replace('\t', ' '), "");
        }

        return new RawTable(source, Rows(text, separator, source)) { Separator = separator, GuessedCodePage = known is null };
    }

    private static List<RawRow> Rows(string text, char separator, string source)
    {
        if (!char.IsAscii(separator) || separator is '"' or '\n' or '\r' || char.IsAsciiLetterOrDigit(separator))
        {
            throw new InvalidInputException($"'{separator}' cannot separate cells. Use a comma, a semicolon, a tab, a bar or a space.");
        }

        // Comments are told apart later, because #N/A and a header after a hash are not comments.
        var format = new CsvDataReaderOptions { HasHeaders = false, Delimiter = separator, CsvStyle = CsvStyle.Lax, Comment = '\u0001', MaxBufferSize = LongestRow };
        List<RawRow> rows = [];
        int line = 1;
        try
        {
            using var reader = CsvDataReader.Create(new StringReader(text), format);
            while (reader.Read())
            {
                var cells = new string[reader.RowFieldCount];
                for (int column = 0; column < cells.Length; column++)
                {
                    cells[column] = Unquote(RawRow.Clean(reader.GetFieldSpan(column)));
                }

                ReadOnlySpan<char> record = reader.GetRawRecordSpan().TrimEnd('\n');
                RawTable.Add(rows, new RawRow(line, cells), source);
                line += 1 + InnerLineBreaks(record, source, line);
            }
        }
        catch (Exception error) when (error is CsvFormatException or CsvRecordTooLargeException)
        {
            throw new InvalidInputException($"{source} line {line} cannot be read: a quote is not closed, or the row is over {LongestRow >> 20} MB.", error);
        }

        return rows;
    }

    // An open quote would otherwise swallow every row after it in silence.
    private static int InnerLineBreaks(ReadOnlySpan<char> record, string source, int line)
    {
        int breaks = record.Count('\n');
        return breaks > 0 && record.Count('"') % 2 == 1
            ? throw new InvalidInputException($"{source} line {line} opens a quote that is never closed. Close it or remove it.")
            : breaks;
    }

    // A quote after a space, as in `1, "2"`, is not CSV's own, but means the same.
    private static string Unquote(string cell) => cell is ['"', .. var inner, '"'] && !inner.Contains('"', StringComparison.Ordinal) ? inner.Trim() : cell;

    private static Encoding EncodingNamed(string name)
    {
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        try
        {
            return int.TryParse(name, CultureInfo.InvariantCulture, out int page) ? Encoding.GetEncoding(page) : Encoding.GetEncoding(name);
        }
        catch (Exception error) when (error is ArgumentException or NotSupportedException)
        {
            throw new InvalidInputException($"The encoding '{name}' is unknown. Give a name such as windows-1251 or shift_jis.", error);
        }
    }

    [GeneratedRegex("""\A"?sep=(.)"?[,;\t]*(?=\n)""", RegexOptions.IgnoreCase)]
    private static partial Regex SeparatorLine();

    [GeneratedRegex("^ +|(?<= ) +", RegexOptions.Multiline)]
    private static partial Regex SpareBlanks();
}
