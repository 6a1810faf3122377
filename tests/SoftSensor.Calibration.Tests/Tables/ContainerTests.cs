using System.IO.Compression;
using System.Text;
using SoftSensor.Calibration.Tables;
using SoftSensor.Calibration.Tests.Recordings;

namespace SoftSensor.Calibration.Tests.Tables;

public class ContainerTests
{
    private static readonly byte[] Small = "a,b\n1,2\n3,4\n"u8.ToArray();

    [Fact]
    public void Any_table_is_read_out_of_either_archive()
    {
        byte[][] tables =
            [Bytes("speed\n1000\n"), Bytes("{\"speed\":1000}"), Xlsx.Of(("s", "speed\n1000")).ToArray(), MadeRecordings.Of("sorted")];
        Assert.All(
            tables.SelectMany(table => new[] { Gzip(table), Zip(("t", table)) }),
            archive => Assert.Equal(1000, Read(archive).Column("speed").ToNumbers()[0]));
    }

    [Fact]
    public void Gzip_files_that_were_joined_are_one_table() =>
        Assert.Equal([1, 3, 1, 3], Read([.. Gzip(Small), .. Gzip(Small)]).Column("a").ToNumbers());

    [Fact]
    public void A_gzip_file_that_is_cut_short_is_refused()
    {
        byte[] whole = Gzip(Bytes(string.Concat(Enumerable.Range(0, 60).Select(row => $"{row},{row * row}\n"))));

        // The last byte of so small a file's length is 0, and loses nothing.
        Assert.All(Enumerable.Range(3, whole.Length - 4), length => Assert.Contains("cut short", Refusal(whole[..length])));
    }

    [Fact]
    public void One_of_several_files_in_a_zip_archive_must_be_chosen()
    {
        byte[] archive = Zip(("day/one.csv", Small), ("day/two.csv", Bytes("a\n7\n")), ("notes.pdf", Small));
        Assert.Contains("several files: day/one.csv, day/two.csv. Choose one with TableOptions.Sheet", Refusal(archive));
        Assert.Equal([7], Read(archive, new() { Sheet = "Two.csv" }).Column("a").ToNumbers());
    }

    [Fact]
    [Trait("Category", "Slow")]
    public void A_small_archive_that_unpacks_past_the_limit_is_refused_near_its_start()
    {
        byte[] blank = [.. Enumerable.Repeat((byte)' ', 1 << 20), (byte)'\n'], member = Gzip(blank);
        using var bomb = new MemoryStream([.. Gzip(Small), .. Enumerable.Repeat(member, 2000).SelectMany(bytes => bytes)]);

        Assert.Contains("limit of 250 times", Assert.Throws<InvalidInputException>(() => Table.Read(bomb, "t", null)).Message);
        Assert.InRange(bomb.Position, 0, bomb.Length / 10);
        Assert.Contains("limit of 250 times", Refusal(Zip(("t.csv", new byte[70 << 20]))));
    }

    [Fact]
    public void Json_lines_give_a_column_for_each_key_wherever_it_first_comes()
    {
        string early = string.Concat(Enumerable.Repeat("{\"a\":1.234,\"note\":\"1,5\"}\n", 1500));
        Table table = Read(Bytes("\uFEFF" + early + "\n{\"lab\":{\"value\":7,\"q\":\"Good\"},\"a\":NaN,\"p\":[1,2]}\n{\"a\":3"));

        Assert.Equal(["a", "note", "lab.value", "lab.q", "p.0", "p.1"], table.ColumnNames);
        Assert.Equal([1.234, double.NaN], table.Column("a").ToNumbers()[^2..]);
        Assert.Equal([double.NaN, 7], table.Column("lab").ToNumbers()[^2..]);
        Assert.Equal(1502, table.LineOf(1500));
        Assert.Contains("1 line(s) that are not JSON objects, the first on line 1503", Assert.Single(table.Notes));
    }

    [Fact]
    public void Json_lines_may_be_a_long_table() => Assert.Equal(
        [1, 3],
        Read(Bytes("""
            {"time":0,"tag":"a","value":1}
            {"time":1,"tag":"b","value":2}
            {"time":2,"tag":"a","value":3}
            """), new() { Columns = ["a"] }).Column("a").ToNumbers());

    [Theory]
    [InlineData("{\"logger\":\"L2\"}\nPAR1,b\n1,2\n3,4\n")]
    [InlineData("PAR1,b\n1,2\n3,4\n")]
    [InlineData("TDSm,b\n1,2\n3,4\n")]
    [InlineData("LOGGER 1\nMATLAB,b\n1,2\n3,4\n")]
    public void Text_that_only_starts_like_another_format_is_text(string text) =>
        Assert.Equal([2, 4], Read(Bytes(text)).Column("b").ToNumbers());

    [Theory]
    [InlineData("MATLAB 7.3 MAT-file, Platform: GLNXA64\0\0", "MATLAB file (MAT-file). Save its table as CSV")]
    [InlineData("TDSm\u000e\0\0\0", "TDMS file of LabVIEW or DIAdem. Export it as CSV")]
    [InlineData("LOGG\u0090\0\0\0", "CAN log (Vector BLF)")]
    [InlineData("date Mit Jun 12 10:00:00 2024\r\nbase hex  timestamps absolute\r\n 0.004 1 1A0 Rx d 2 4A 5B\r\n", "CAN log (Vector ASC)")]
    [InlineData(";$FILEVERSION=2.1\n;$STARTTIME=45455.41\n 1 4.139 DT 1 01A0 Rx - 2 4A 5B\n", "CAN log (PEAK trace)")]
    [InlineData(";#####\r\n;   C:\\bus.trc\r\n     1)      1841  0001  2  4A 5B \r\n", "CAN log (PEAK trace)")]
    [InlineData("(0.004139) vcan1 18FEF100##14A5B\n", "CAN log (candump)")]
    [InlineData(" (2024-06-12 10:00:00.004139)  can0  1A0   [2]  4A 5B\n", "CAN log (candump)")]
    [InlineData("  slcan0  18FEF100   [2]  4A 5B\n", "CAN log (candump)")]
    [InlineData("Time;ID;DLC;Data\n0.1;1A0;2;4A5B\n0.2;2B4;2;E30A\n", "seems to be a CAN log of raw frames")]
    [InlineData("Time Stamp,ID,LEN,D1,D2,D8\n1660,21A,8,FE,36,AD\n1670,21A,8,FE,37,AD\n", "seems to be a CAN log of raw frames")]
    [InlineData("   0.010000 1  18FEF100x       Rx   d 2 4A 5B\n", "CAN log (Vector ASC)")]
    [InlineData("7z\u00BC\u00AF\u0027\u001C", "neither gzip nor zip")]
    [InlineData("[\n {\"speed\": 1},\n {\"speed\": 2}\n]", "one JSON document")]
    [InlineData("PAR1\u0015\0\u0015", "cannot be read as Parquet")]
    public void A_format_that_is_not_read_is_named(string start, string expected) =>
        Assert.Contains(expected, Refusal(Encoding.Latin1.GetBytes(start)));

    private static byte[] Bytes(string text) => Encoding.UTF8.GetBytes(text);

    private static Table Read(byte[] file, TableOptions options = null) => Table.Read(new MemoryStream(file), "t", options);

    private static string Refusal(byte[] file) => Assert.Throws<InvalidInputException>(() => Read(file).Column("speed")).Message;

    private static byte[] Gzip(byte[] content)
    {
        using var file = new MemoryStream();
        using (var gzip = new GZipStream(file, CompressionLevel.Optimal))
        {
            gzip.Write(content);
        }

        return file.ToArray();
    }

    private static byte[] Zip(params (string Name, byte[] Content)[] entries)
    {
        using var file = new MemoryStream();
        using (var zip = new ZipArchive(file, ZipArchiveMode.Create))
        {
            foreach ((string name, byte[] content) in entries)
            {
                using Stream entry = zip.CreateEntry(name).Open();
                entry.Write(content);
            }
        }

        return file.ToArray();
    }
}
