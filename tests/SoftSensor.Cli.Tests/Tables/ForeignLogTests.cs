using System.Globalization;
using System.IO.Compression;
using System.Text;
using System.Text.Json;
using Parquet;
using Parquet.Schema;

namespace SoftSensor.Cli.Tests.Tables;

/// <summary>The kinds of <see cref="LogFileTests"/> once more, with other names, separators and languages.</summary>
[Trait("Category", "Slow")]
public class ForeignLogTests
{
    private const int Count = 60;

    private static readonly CultureInfo Comma = new("") { NumberFormat = { NumberDecimalSeparator = "," } };

    private static readonly Row[] Rows = [.. Enumerable.Range(0, Count).Select(index => new Row(
        index, new DateTime(2025, 2, 28, 20, 0, 0).AddMinutes(15 * index), 5 + Math.Sin(index * 1.3), 7 + Math.Cos(index * 0.7)))];

    [Fact]
    public async Task A_sheet_with_its_time_in_two_columns_is_joined_by_both()
    {
        using var folder = new TempFolder();
        string plant = folder.Write("plant.csv", "t,a\n2025-03-01 23:00,1\n2025-03-02 00:00,2\n2025-03-02 01:00,3\n2025-03-02 02:00,4\n");
        string lab = folder.Write("lab.csv", "y;Datum;Zeit\n10;01.03.2025;23:00\n30;02.03.2025;01:00\n40;02.03.2025;02:00\n");

        ToolRun run = await ToolRun.Succeeds("table", plant, lab, "--join", "--time", "t", "--time", "Datum,Zeit", "--outputs", "y");

        Assert.Equal(["1 10", "2 ", "3 30", "4 40"], run.Rows().Select(row => $"{row["a"]} {row["y"]}"));
    }

    [Theory]
    [InlineData("date-and-time", "Datum,Uhrzeit", Count, "")]
    [InlineData("unnamed-time", "1", Count, "")]
    [InlineData("excel-serial", "Horodatage", Count, "count of days")]
    [InlineData("digit-dates", "Marca", Count, "yyyyMMddHHmm")]
    [InlineData("uptime", "Takt", Count, "milliseconds")]
    [InlineData("quality-columns", "Zeit", Count - 6, "marks 6 value(s) as bad")]
    [InlineData("json-lines", "zeit", Count - 6, "")]
    [InlineData("gzip", "Zeit", Count, "")]
    [InlineData("zip", "Zeit", Count, "")]
    [InlineData("parquet", "Zeit", Count - 6, "")]
    [InlineData("name-in-brackets", "Zeit", Count, "", "Druck (Kessel),Menge [roh]", "Feuchte(Labor)")]
    [InlineData("merged-header", "Zeit", Count, "", "Zulauf Druck,Zulauf Menge", "Ablauf Feuchte")]
    public async Task A_log_is_fitted_in_any_language(
        string kind, string time, int rows, string said, string inputs = "Druck,Menge", string output = "Feuchte")
    {
        using var folder = new TempFolder();
        await File.WriteAllBytesAsync(folder.File("export.dat"), await Make(kind), TestContext.Current.CancellationToken);

        ToolRun run = await ToolRun.Succeeds(
            "fit", folder.File("export.dat"), "--inputs", inputs, "--outputs", output, "--time", time, "--memory", "none",
            "--out", folder.File("m.json"), "--json");

        JsonElement fit = JsonElement.Parse(run.Output).GetProperty("outputs")[0];
        Assert.Equal(rows, fit.GetProperty("rows").GetInt32());
        Assert.InRange(fit.GetProperty("r2").GetDouble(), 0.99, 1);
        Assert.Contains(said, run.Error);
    }

    private static byte[] Csv(string header, Func<Row, FormattableString> line) => Encoding.Latin1.GetBytes(
        string.Concat(Rows.Select(row => line(row).ToString(Comma)).Prepend(header).Select(text => text + "\r\n")));

    private static byte[] Plain(string header) => Csv(header, row => $"{row.Time:dd.MM.yyyy HH:mm};{row.A:F2};{row.B:F2};{row.Y:F2}");

    private static async Task<byte[]> Make(string kind) => kind switch
    {
        "date-and-time" => Csv("Uhrzeit;Datum;Druck;Menge;Feuchte", row => $"{row.Time:H:mm;dd.MM.yy};{row.A:F2};{row.B:F2};{row.Y:F2}"),
        "unnamed-time" => Csv("\tDruck\tMenge\tFeuchte", row => $"{row.Index * 2.5}\t{row.A:F2}\t{row.B:F2}\t{row.Y:F2}"),
        "excel-serial" => Csv("Druck;Menge;Feuchte;Horodatage", row => $"{row.A:F2};{row.B:F2};{row.Y:F2};{row.Time.ToOADate():F4}"),
        "digit-dates" => Csv("Marca|Druck|Menge|Feuchte", row => $"{row.Time:yyyyMMddHHmm}|{row.A:F2}|{row.B:F2}|{row.Y:F2}"),
        "uptime" => Csv("Takt;Druck;Menge;Feuchte", row => $"{81_250 + (500 * row.Index)};{row.A:F2};{row.B:F2};{row.Y:F2}"),
        "quality-columns" => Csv(
            "Zeit;Druck [bar];Qualität;Menge [t/h];Qualität;Feuchte [%];Qualität",
            row => $"{row.Time:s};{row.A:F2};Gut;{row.B:F2};Gut;{(row.IsLost ? 0 : row.Y):F2};{(row.IsLost ? "Schlecht" : "Gut")}"),
        "json-lines" => Encoding.UTF8.GetBytes(string.Join("\r\n", Rows.Select(row => JsonSerializer.Serialize(row.IsLost
            ? new { zeit = row.Time, werte = new { Druck = row.A, Menge = row.B } }
            : (object)new { werte = new { Feuchte = row.Y, Menge = row.B, Druck = row.A }, zeit = row.Time })))),
        "name-in-brackets" => Plain("Zeit;Druck (Kessel) (bar);Menge [roh] [t/h];Feuchte(Labor)[%]"),
        "merged-header" => Plain("Zeit;Zulauf;;Ablauf\r\n;Druck (mbar);Menge (m³/h);Feuchte (%)"),
        _ => await Packed(kind, Plain("Zeit;Druck;Menge;Feuchte")),
    };

    private static async Task<byte[]> Packed(string kind, byte[] text)
    {
        using var file = new MemoryStream();
        if (kind == "gzip")
        {
            await using var gzip = new GZipStream(file, CompressionLevel.Optimal);
            await gzip.WriteAsync(text);
        }
        else if (kind == "zip")
        {
            await using var zip = new ZipArchive(file, ZipArchiveMode.Create);
            Array.ForEach(["Export/", "__MACOSX/Export/._Öfen.txt", "Export/Liesmich.txt"], name => zip.CreateEntry(name));
            await using Stream entry = await zip.CreateEntry("Export/Öfen.txt").OpenAsync();
            await entry.WriteAsync(text);
        }
        else
        {
            await WriteParquet(file);
        }

        return file.ToArray();
    }

    // It is wide enough for its unused columns to be passed over.
    private static async Task WriteParquet(Stream file)
    {
        string[] names = ["Druck", "Feuchte", "Menge", .. Enumerable.Range(1, 9).Select(number => $"Reserve{number}")];
        DataField[] fields = [new DataField<DateTime>("Zeit"), .. names.Select(name => new DataField<double?>(name))];
        await using ParquetWriter writer = await ParquetWriter.CreateAsync(new ParquetSchema(fields), file);
        foreach (Row[] rows in Rows.Chunk(25))
        {
            using ParquetRowGroupWriter group = writer.CreateRowGroup();
            await group.WriteAsync<DateTime>(fields[0], Array.ConvertAll(rows, row => row.Time).AsMemory());
            foreach (DataField field in fields[1..])
            {
                double?[] values = Array.ConvertAll(
                    rows, row => field.Name switch { "Druck" => row.A, "Feuchte" => row.IsLost ? default(double?) : row.Y, _ => row.B });
                await group.WriteAsync<double>(field, values.AsMemory());
            }
        }
    }

    private sealed record Row(int Index, DateTime Time, double A, double B)
    {
        public double Y => (2 * A) + (3 * B);

        public bool IsLost => Index % 10 == 0;
    }
}
