using SoftSensor.Calibration.Tables;

namespace SoftSensor.Calibration.Tests.Recordings;

/// <summary>Compares the files of other writers with what another reader, mdfreader, found in them.</summary>
[Trait("Category", "Slow")]
public class SampleRecordingTests
{
    private const string Piecewise = "vendor/Vector_PartialConversionLinearIdentityAlgebraic.mf4";

    [Fact]
    public void Every_numeric_channel_matches_the_other_reader()
    {
        Table expected = Table.Read(Sample("expected.csv"));
        string[] titles = ["samples", "first_time", "last_time", "first", "last", "mean"];
        double[][] figures = [.. expected.ColumnsNamed(titles).Select(column => column.ToNumbers())];
        List<string> differing = [];
        for (int row = 0; row < expected.RowCount; row++)
        {
            (string file, string name) = (expected.Column("file").Text(row), expected.Column("channel").Text(row));
            Table table = Table.Read(Sample(file), new() { Columns = [name] });
            (double[] times, double[] values) = (table.Column("time").ToNumbers(), table.Column(name).ToNumbers());
            double[] found = [table.RowCount, times[0], times[^1], values[0], values[^1], values.Average()];
            if (found.Where((figure, index) => !(Math.Abs(figure - figures[index][row]) <= 1e-6 * (1e-3 + Math.Abs(figure)))).Any()
                || (table.Column(name).Quantity.Unit ?? "") != expected.Column("unit").Text(row).TrimStart('-'))
            {
                differing.Add(file);
            }
        }

        Assert.Equal([Piecewise, "vendor/Vector_PartialConversionValueRange2TextRational.mf4"], differing);
    }

    // mdfreader takes the first range's limits, 0.5 and 2.2, for the offset and the factor of a linear conversion.
    [Fact]
    public void Each_range_of_a_piecewise_conversion_has_its_own_formula()
    {
        double[] values = Table.Read(Sample(Piecewise)).Column("Data channel").ToNumbers();
        Assert.Equal([-1, 5.67 + (2.34 * 0.9), 2.7, 4.5 - (4.5 * 4.5), -1], [values[0], values[9], values[27], values[45], values[100]],
            (expected, found) => Math.Abs(expected - found) < 1e-9);
    }

    [Theory]
    [InlineData("css/00000170.MF4", "raw bus frames")]
    [InlineData("vendor/Vector_ArrayWithFixedAxes.MF4", "an array in each sample")]
    [InlineData("vendor/Vector_ByteArrayFixedLength.mf4", "arrays of bytes")]
    public void What_is_not_supported_is_named(string file, string what) =>
        Assert.Contains(what, Assert.Throws<InvalidInputException>(() => Table.Read(Sample(file))).Message);

    [Theory]
    [InlineData("vendor/Vector_FixedLengthStringUTF16_BE.mf4", "one")]
    [InlineData("vendor/Vector_Text2TextConversion.mf4", "Eins")]
    [InlineData("vendor/Vector_Value2TextConversion.mf4", "first gear")]
    public void Words_make_a_text_column(string file, string second)
    {
        TableColumn column = Table.Read(Sample(file)).Column("Data channel");
        Assert.Equal((true, second), (column.IsText, column.Text(1)));
    }

    private static string Sample(string name) => Repository.Shared($"data/recordings/{name}");
}
