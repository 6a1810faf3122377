using SoftSensor.Calibration.Tables;
using static SoftSensor.Calibration.Tests.Recordings.Mdf4Builder;

namespace SoftSensor.Calibration.Tests.Recordings;

public class RecordingTests
{
    private const double None = double.NaN;

    public static TheoryData<string> Forms => [.. MadeRecordings.Forms];

    [Theory]
    [MemberData(nameof(Forms))]
    public void Groups_at_their_own_rates_are_joined_on_time(string form)
    {
        Table table = Read(MadeRecordings.Of(form));
        Assert.Equal([new("time", "s"), new("speed", "rpm"), new Quantity("NOx", "ppm")],
            table.ColumnNames.Select(name => table.Column(name).Quantity));
        Assert.Equal([0, 0.5, 1, 2, 2.5, 3, 4, 4.5, 5], table.Column("t").ToSeconds());
        Assert.Equal([1000, 1000, 1100, 1200, 1200, 1300, 1400, 1400, 1500], table.Column("speed").ToNumbers());
        Assert.Equal([None, 50, 50, 50, None, None, None, 70, 70], table.Column("NOx").ToNumbers());
        Assert.Equal([None, 50, None, None, None, None, None, 70, None], table.Column("NOx").ToSamples());
        Assert.Empty(table.Warnings);
    }

    [Theory]
    [MemberData(nameof(Forms))]
    public void A_recording_that_was_never_finalised_gives_just_what_it_holds(string form)
    {
        byte[] bytes = [.. "UnFinMF "u8, .. MadeRecordings.Of(form)[8..], .. new byte[100]];

        // The flags say that counts and lengths were never written, and each block of data is left as it was opened.
        bytes[60] = 1 | 4;
        for (int at = 0; form != "listed" && bytes.AsSpan(at).IndexOf("##DT"u8) is >= 0 and int gap; at += gap + 1)
        {
            Bytes(24L).CopyTo(bytes, at + gap + 8);
        }

        Table table = Read(bytes);
        Assert.Equal([1000, 1000, 1100, 1200, 1200, 1300, 1400, 1400, 1500], table.Column("speed").ToNumbers());
        Assert.Equal([None, 50, None, None, None, None, None, 70, None], table.Column("NOx").ToSamples());
        Assert.Contains("never finalised", Assert.Single(table.Notes));
    }

    [Fact]
    public void The_formula_that_CANape_writes_in_place_of_a_word_is_applied()
    {
        var file = new Mdf4Builder();
        long conversion = file.Conversion(8, [255, 255], file.Text("Error"), file.Text("{LINEAR_CONV \"0.5*{X}-30\"}"));
        long group = file.Group(0, file.Time(file.Channel(0, "oil", Unsigned, 64, 8, conversion)), 2, 9);
        byte[] bytes = file.Finish(file.DataGroup(0, group, file.Data(Bytes(0.0, (byte)100, 1.0, (byte)255))));
        Assert.Equal([20, None], Read(bytes).Column("oil").ToNumbers());
    }

    [Fact]
    public void One_channel_gives_exactly_its_samples_and_an_invalid_one_is_missing()
    {
        Table table = Read(MadeRecordings.Of("unsorted"), new() { Columns = ["N*"], Missing = ["none"] });
        Assert.Equal(["time", "NOx"], table.ColumnNames);
        Assert.Equal([0.5, 2.5, 4.5], table.Column("time").ToSeconds());
        Assert.Equal([50, None, 70], table.Column("NOx").ToNumbers());
    }

    [Fact]
    public void Rows_can_come_at_a_fixed_step()
    {
        Table table = Read(MadeRecordings.Of("sorted"), new() { Every = 1.5 });
        Assert.Equal([0, 1.5, 3, 4.5], table.Column("time").ToSeconds());
        Assert.Equal([1000, 1100, 1300, 1400], table.Column("speed").ToNumbers());
    }

    [Theory]
    [InlineData(Unsigned, 3, 9, 0x122)]
    [InlineData(Signed, 3, 9, 0x122 - 0x200)]
    [InlineData(UnsignedBigEndian, 0, 16, 0x12F9)]
    [InlineData(SignedBigEndian, 2, 6, 4)]
    [InlineData(SignedBigEndian, 8, 16, 0xF980 - 0x10000)]
    public void Bits_are_taken_from_anywhere_in_a_record(int type, int firstBit, int bits, double expected)
    {
        var file = new Mdf4Builder();
        long group = file.Group(0, file.Time(file.Channel(0, "x", type, 64 + firstBit, bits)), 1, 11);
        Table table = Read(file.Finish(file.DataGroup(0, group, file.Data([.. Bytes(0.0), 0x12, 0xF9, 0x80]))));
        Assert.Equal([expected], table.Column("x").ToNumbers());
    }

    [Theory]
    [InlineData(2, new double[] { 1, 0, 2, 0, 1, 1 }, null, new[] { 2, 1.5, 4.5 - 0.9 })]
    [InlineData(3, new double[0], "-X^2 + pow(2, X) * (1e-1 + sqrt(X))", new[] { 0.1, 1.2, 17.6 })]
    [InlineData(4, new double[] { 0.5, 10, 2.5, 30 }, null, new[] { 10, 15, 30.0 })]
    [InlineData(5, new double[] { 0, 10, 2, 30, 5, 50 }, null, new[] { 10, 10, 50.0 })]
    [InlineData(6, new double[] { 0, 1, 7, 2, 3, 8, 9 }, null, new[] { 7, 7, 9.0 })]
    public void Raw_values_are_converted(int type, double[] parameters, string? formula, double[] expected) => Assert.Equal(
        expected,
        Converted(file => file.Conversion(type, parameters, file.Text(formula))).Column("x").ToNumbers(),
        (wanted, found) => Math.Abs(wanted - found) < 1e-12);

    [Fact]
    public void Words_are_levels_where_every_value_has_one_and_otherwise_may_mark_a_failure()
    {
        Table gears = Converted(file => file.Conversion(7, [0, 1], file.Text("N"), file.Text("D"), file.Text("other")));
        Assert.Equal(["D", "N", "other"], gears.Column("x").ToLevels());
        Assert.Equal([0, 1, None], Converted(file => file.Conversion(7, [4], file.Text("Sensor error"), 0)).Column("x").ToNumbers());
    }

    [Fact]
    public void A_formula_that_is_not_understood_is_named() => Assert.Contains(
        "formula 'gamma(X)'",
            Assert.Throws<InvalidInputException>(() => Converted(file => file.Conversion(3, [], file.Text("gamma(X)")))).Message);

    [Fact]
    public void A_few_channels_of_a_wide_recording_cost_no_more_than_their_samples()
    {
        const int channels = 2000, records = 4000, width = 8 + (4 * channels);
        var file = new Mdf4Builder();
        long list = Enumerable.Range(0, channels)
            .Aggregate(0L, (next, index) => file.Channel(next, $"c{index}", Signed, 64 + (32 * index), 32));
        var data = new byte[records * width];
        for (int record = 0; record < records; record++)
        {
            Bytes(record * 0.1).CopyTo(data, record * width);
            Bytes(record).CopyTo(data, (record * width) + width - 4);
        }

        using var stream =
            new MemoryStream(file.Finish(file.DataGroup(0, file.Group(0, file.Time(list), records, width), file.Data(data))));
        long before = GC.GetAllocatedBytesForCurrentThread();
        Table table = Table.Read(stream, "wide.mf4", new() { Columns = ["c199?"] });
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, data.Length / 2);
        Assert.Equal(Enumerable.Range(0, records).Select(record => (double)record), table.Column("c1999").ToNumbers());
    }

    private static Table Read(byte[] bytes, TableOptions options = null) => Table.Read(new MemoryStream(bytes), "r.mf4", options);

    // The raw values are 0, 1 and 4.
    private static Table Converted(Func<Mdf4Builder, long> conversion)
    {
        var file = new Mdf4Builder();
        long group = file.Group(0, file.Time(file.Channel(0, "x", Unsigned, 64, 8, conversion(file))), 3, 9);
        return Read(file.Finish(file.DataGroup(0, group, file.Data(Bytes(0.0, (byte)0, 1.0, (byte)1, 2.0, (byte)4)))));
    }
}
