using System.Globalization;
using System.Text;
using SoftSensor.Calibration.Tables;

namespace SoftSensor.Calibration.Tests.Tables;

public class TableReaderTests
{
    // More than the first rows on which the layout is judged.
    private const int ManyRows = 3000;

    [Theory]
    [InlineData("2026-01-02 03:04:05,diesel,1500.25,-3e-2\n")]
    [InlineData("\"12:00:01.5\",\"a \"\"b\"\"\",\"1,500.25\",-0.030000000000000000\r\n")]
    public void A_row_allocates_nothing(string line)
    {
        using TableReader reader =
            TableReader.Open(Stream("time,fuel,a,b\n" + string.Concat(Enumerable.Repeat(line, 4 * ManyRows))), "t", null);
        IReadOnlyList<TableField> fields = reader.FieldsNamed(["time", "fuel", "a", "b"]);
        string[] levels = ["diesel"];
        double sum = 0;
        Enumerable.Range(0, ManyRows).ToList().ForEach(_ => ReadRow());
        Assert.Equal(0, Allocations.During(ReadRow));
        Assert.Equal(1500.22, sum, 1e-9);

        void ReadRow()
        {
            Assert.True(reader.Read());
            sum = fields[2].Number() + fields[3].Number() + (0 * fields[0].Seconds() * fields[1].LevelIndex(levels));
        }
    }

    [Theory]
    [InlineData("\n")]
    [InlineData("\r\n")]
    public void Following_asks_for_no_line_before_the_last_was_answered(string end)
    {
        var pipe = new Pipe();
        pipe.Lines.Enqueue("a;b" + end);
        using TableReader reader = TableReader.Follow(pipe, "pipe");
        TableField b = reader.Field("b");
        (string, double)[] answers = [("1;2,5", 2.5), (";", double.NaN), ("3;Bad Input", double.NaN), ("Max;1,250", 1.25)];
        foreach ((string line, double expected) in answers)
        {
            pipe.Lines.Enqueue(line + end);
            Assert.True(reader.Read());
            Assert.Equal(expected, b.Number());
        }

        Assert.Equal(5, reader.Line);
    }

    [Fact]
    public void What_the_first_rows_leave_open_is_settled_by_later_ones()
    {
        using var folder = new TempFolder();
        string rows = string.Concat(Enumerable.Repeat("01/02/2026;1.500\n", ManyRows));
        using TableReader reader = TableReader.Open(folder.Write("t.csv", $"day;a\n{rows}02/02/2026;1.500\n13/02/2026;2,5\n"));
        (TableField day, TableField a) = (reader.Field("day"), reader.Field("a"));
        var read = Enumerable.Range(0, 2 * ManyRows).TakeWhile(_ => reader.Read()).Select(_ => (Time: day.Seconds(), A: a.Number()))
            .ToArray();
        Assert.Equal((1500, 2.5, 12 * 86_400), (read[0].A, read[^1].A, read[^1].Time - read[0].Time));
    }

    [Fact]
    public void A_late_decimal_comma_is_refused_where_points_were_assumed()
    {
        using TableReader reader =
            TableReader.Open(Stream($"a\tb\n{string.Concat(Enumerable.Repeat("1.500\t1\n", ManyRows))}2,5\t1\n"), "t", null);
        TableField a = reader.Field("a");
        var refusal =
            Assert.Throws<InvalidInputException>(() => Enumerable.Range(0, 2 * ManyRows).Sum(_ => reader.Read() ? a.Number() : 0));
        Assert.Contains($"line {ManyRows + 2}, column 'a': '2,5' has a different decimal mark", refusal.Message);
    }

    [Theory]
    [InlineData("utf-8")]
    [InlineData("utf-16")]
    [InlineData("iso-8859-1")]
    public void Cells_are_whole_wherever_the_blocks_of_a_long_file_end(string encoding)
    {
        var random = new Random(5);
        (string Note, double Value)[] rows =
            [.. Enumerable.Range(0, 20_000).Select(row => ($"é°\n{row}", Math.Round(random.NextDouble() * 1e4, row % 14)))];
        string text = "note,x\r\n" + string.Concat(
            rows.Select(row => string.Create(CultureInfo.InvariantCulture, $"\"{row.Note}\",{row.Value}\r\n")));
        Table table = Table.Read(new MemoryStream(Encoding.GetEncoding(encoding).GetBytes(text)), "t", null);
        Assert.Equal(rows.Select(row => row.Value), table.Column("x").ToNumbers());
        Assert.Equal(rows.Select(row => row.Note), Enumerable.Range(0, rows.Length).Select(table.Column("note").Text));
        Assert.Equal(2 * rows.Length, table.LineOf(rows.Length - 1));
    }

    private static MemoryStream Stream(string text) => new(Encoding.UTF8.GetBytes(text));

    /// <summary>Throws where a real pipe would wait.</summary>
    private sealed class Pipe : MemoryStream
    {
        public Queue<string> Lines { get; } = [];

        public override int Read(Span<byte> buffer) => Encoding.UTF8.GetBytes(Lines.Dequeue(), buffer);
    }
}
