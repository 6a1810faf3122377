using System.Globalization;
using System.Text;
using SoftSensor.Calibration.Tables;

namespace SoftSensor.Calibration.Tests.Tables;

public class TimeSpellingTests
{
    private const int Rows = 40;
    private static readonly DateTime Start = new(2025, 3, 31, 23, 0, 0);

    [Theory]
    [InlineData("Datum;Uhrzeit", "Datum,Uhrzeit", "dd.MM.yyyy';'HH:mm:ss", 600)]
    [InlineData("Heure;Jour", "heure, jour", "HH:mm';'dd/MM/yyyy", 600)]
    [InlineData("Day;Clock", "Day,Clock", "yyyy-MM-dd'T00:00:00;1900-01-01T'HH:mm:ss", 600)]
    [InlineData("Day;Clock", "Day,Clock", "yyyyMMdd';'Hmmss", 600)]
    [InlineData("Day;Hour", "Day,Hour", "MM/dd/yyyy';'%H", 3600)]
    [InlineData(";", "1,2", "yyyy-MM-dd';'hh:mm tt", 600)]
    [InlineData("Date, time", "Date, time", "yyyy-MM-dd HH:mm", 600)]
    [InlineData("", "1", "yyyy-MM-dd HH:mm", 600)]
    [InlineData("Zeit", "Zeit", "yyyyMMddHHmmss", 600)]
    [InlineData("Zeit", "Zeit", "yyyyMMddHHmmssfff", 0.25)]
    [InlineData("Zeit", "Zeit", "yyMMddHHmmss", 600)]
    [InlineData("Zeit", "Zeit", "yyyyMMddHHmm'.0'", 600)]
    [InlineData("Zeit", "Zeit", "yyyy-MM-dd\u00A0h:mm\u202Ftt", 600)]
    [InlineData("Zeit [UTC]", "Zeit", "yyyyMMddHHmm", 600)]
    [InlineData("Zeit", "Zeit", "yyyyMMddHH", 3600)]
    [InlineData("Zeit", "Zeit", "yyyyMMdd' '", 86_400)]
    [InlineData("Zeit", "Zeit", "yyyyMMdd'T'HHmmss.f'Z'", 0.5)]
    [InlineData("Zeit", "Zeit", "yyyyMMdd_HHmm", 600)]
    [InlineData("Zeit", "Zeit", "yyyyMMdd HH:mm", 600)]
    public void A_date_is_read_however_it_is_spelt(string header, string name, string format, double step)
    {
        DateTime[] times = [.. Enumerable.Range(0, Rows).Select(row => (step < 86_400 ? Start : Start.Date).AddSeconds(row * step))];
        double[] read = Read(header, name, times.Select(time => time.ToString(format, CultureInfo.InvariantCulture)), out _);
        Assert.Equal(times.Select(time => (time - DateTime.UnixEpoch).TotalSeconds), read);
    }

    [Theory]
    [InlineData("Zeit", "F6", 1)]
    [InlineData("Zeit", "F6", 60)]
    [InlineData("Zeit", "F5", 900)]
    [InlineData("Zeit", "R", 3600)]
    [InlineData("Datum", "R", 86_400)]
    public void A_spreadsheets_days_are_dates(string name, string format, double step)
    {
        DateTime[] times = [.. Enumerable.Range(0, Rows).Select(row => Start.AddSeconds(row * step))];
        double[] read = Read(name, name, times.Select(time => time.ToOADate().ToString(format, new CultureInfo("de-DE"))), out string said);
        Assert.All(times.Zip(read), pair => Assert.Equal((pair.First - DateTime.UnixEpoch).TotalSeconds, pair.Second, 0.5));
        Assert.Contains("read as a spreadsheet's count of days", said);
    }

    [Theory]
    [InlineData("time", 45_308, 0.1, null, 1, "may be a spreadsheet's count of days")]
    [InlineData("time", 45_308, 1, null, 1, "may be a spreadsheet's count of days")]
    [InlineData("time", 45_308, 0.0125, null, 1, "may be a spreadsheet's count of days")]
    [InlineData("time", 45_308, 1 / 60.0, null, 1, "may be a spreadsheet's count of days")]
    [InlineData("time", 45_308, 1 / 24.0, "s", 1, "")]
    [InlineData("time_s", 45_308, 1 / 24.0, null, 1, "")]
    [InlineData("time", 20_250_101, 1, null, 1, "")]
    [InlineData("time", 1_701_011_200, 1, null, 1, "")]
    [InlineData("time", 1_701_011_200_000, 100, null, 1000, "")]
    [InlineData("time", 0, 600, null, 1, "")]
    [InlineData("time", 0, 172_800, null, 1, "")]
    [InlineData("time", 0, 3_600_000, null, 1, "may be in milliseconds")]
    [InlineData("Laufzeit", 7_000, 250, null, 1, "may be in milliseconds")]
    [InlineData("Laufzeit", 7_000, 250, "ms", 1000, "")]
    public void A_count_stays_one(string name, double start, double step, string? unit, double perSecond, string doubt)
    {
        double[] counts = [.. Enumerable.Range(0, Rows).Select(row => start + (row * step))];
        double[] read = Read(name, name, counts.Select(count => count.ToString(CultureInfo.InvariantCulture)), out string said, unit);
        Assert.Equal(counts.Select(count => count / perSecond), read);
        Assert.Equal(doubt.Length > 0, said.Length > 0);
        Assert.Contains(doubt, said);
    }

    [Theory]
    [InlineData(3)]
    [InlineData(300)]
    public void A_time_of_day_in_digits_goes_on_past_midnight(int step)
    {
        double[] seconds = [.. Enumerable.Range(-30, Rows).Select(row => 86_400.0 + (row * step))];
        IEnumerable<string> cells = seconds.Select(time => Start.Date.AddSeconds(time).ToString("Hmmss", CultureInfo.InvariantCulture));
        Assert.Equal(seconds, Read("UTC", "UTC", cells, out string said));
        Assert.Contains("HHmmss", said);
    }

    [Fact]
    public void A_date_that_is_written_once_holds_for_its_day() => Assert.Equal(
        [82_800, 84_600, double.NaN, 86_400],
        Read("Date;Time", "Date,Time", ["1970-01-01;23:00", ";23:30", ";", "1970-01-02;00:00"], out _));

    [Fact]
    public void A_pipe_that_is_followed_is_judged_by_its_first_step()
    {
        using TableReader reader = TableReader.Follow(Stream("t\n45308.250000\n45308.250694\n45308.251389\n"), "pipe");
        TableField time = reader.Field("t");
        Assert.Equal([1_705_471_260, 1_705_471_320], Seconds(reader, time)[1..]);
    }

    private static MemoryStream Stream(string text) => new(Encoding.UTF8.GetBytes(text));

    private static double[] Seconds(TableReader reader, TableField time) =>
        [.. Enumerable.Range(0, Rows).TakeWhile(_ => reader.Read()).Select(_ => time.Seconds())];

    /// <summary>Reads the times whole and row by row, which must agree.</summary>
    private static double[] Read(string header, string name, IEnumerable<string> cells, out string said, string unit = null)
    {
        string text = $"{header};Druck;Menge\n" + string.Concat(cells.Select((cell, row) => $"{cell};{row % 7};{row % 5}\n"));
        var options = new TableOptions { Columns = [name, "Druck"], TimeUnit = unit };
        Table table = Table.Read(Stream(text), "t", options);
        using TableReader reader = TableReader.Open(Stream(text), "t", options);
        double[] seconds = Seconds(reader, reader.Field(name));
        Assert.Equal(table.Column(name).ToSeconds(), seconds);
        Assert.Empty(table.Warnings);
        Assert.Equal(table.Column(name).TimeWarnings(), reader.Warnings);
        said = string.Concat(reader.Warnings.Select(warning => warning.Message));
        return seconds;
    }
}
