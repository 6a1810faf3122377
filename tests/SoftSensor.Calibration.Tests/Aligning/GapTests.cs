using SoftSensor.Calibration.Aligning;
using SoftSensor.Calibration.Fitting;
using SoftSensor.Calibration.Tables;
using static SoftSensor.Calibration.Tests.Aligning.Written;

namespace SoftSensor.Calibration.Tests.Aligning;

public class GapTests
{
    private const int Length = 900;

    [Theory]
    [InlineData(Between.Line, Between.Line, 1, false)]
    [InlineData(Between.Line, Between.Line, 10, true)]
    [InlineData(Between.Hold, Between.Hold, 1, true)]
    [InlineData(Between.Hold, Between.Hold, 10, false)]
    [InlineData(Between.Line, Between.Hold, 4, false)]
    public void Compressed_history_is_read_as_the_output_bears_out(Between wayOfA, Between wayOfB, double lag, bool isLong)
    {
        (History a, History b) = (new(seed: 1, wayOfA), new(seed: 2, wayOfB));
        Table table = LogAlignment.Align(Compressed(a, b, lag, isLong), Log("t"));

        Assert.Equal(a.Truth, table.Column("a").ToNumbers(), (one, other) => Math.Abs(one - other) < 1e-3);
        Assert.Equal(b.Truth, table.Column("b").ToNumbers(), (one, other) => Math.Abs(one - other) < 1e-3);
        Assert.Equal(wayOfA == wayOfB ? 1 : 2, table.Notes.Count(note => note.Contains("which suits the data best")));
    }

    [Theory]
    [InlineData(Between.Hold)]
    [InlineData(Between.Line)]
    public void The_option_overrides_the_data(Between chosen)
    {
        Between other = chosen == Between.Hold ? Between.Line : Between.Hold;
        Table table = LogAlignment.Align(Compressed(new(1, other), new(2, other), 1, isLong: false), Log("t") with { Between = chosen });

        Assert.Equal(new History(1, chosen).Truth, table.Column("a").ToNumbers(), (one, next) => Math.Abs(one - next) < 1e-3);
        Assert.Empty(table.Notes);
    }

    [Fact]
    public void Without_an_output_it_is_held_and_called_a_guess_unless_a_model_remembers()
    {
        (History a, History b) = (new(1, Between.Line), new(2, Between.Line));
        var options = new FitOptions(["a", "b"], ["y"]) { Time = "t", Memory = FitMemory.None, Method = FitMethod.Gp };
        Table measured =
            Read("t,a,b,y", Rows(Length, row => [row, a.Kept(row), b.Kept(row), row % 20 == 0 ? a.Truth[row] + b.Truth[row] : null]));
        SensorModel model = ModelFitter.Fit(measured, options, TestContext.Current.CancellationToken).Model;
        Table later = Read("t,a,b", Rows(Length, row => [row, a.Kept(row), b.Kept(row)]));
        Table remembered = LogAlignment.Align(later, new() { Model = model });

        Assert.Contains(
            "held from each sample to the next, although the data do not", Assert.Single(LogAlignment.Align(later, Log("t")).Notes));
        Assert.Equal(a.Truth, remembered.Column("a").ToNumbers(), (one, other) => Math.Abs(one - other) < 1e-3);
    }

    [Fact]
    public void A_bad_value_is_missing_until_the_next_sample()
    {
        int[] changes = [0, 7, 30, 41, 70];
        Table written =
            Read("t,a,a Quality", Rows(80, row => changes.Contains(row) ? [row, A(row), row == 30 ? "Bad" : "Good"] : [row, null, null]));
        double[] a = LogAlignment.Align(written, Log("t")).Column("a").ToNumbers();

        Assert.Equal(Enumerable.Range(30, 11), Enumerable.Range(0, 80).Where(row => double.IsNaN(a[row])));
    }

    [Theory]
    [InlineData("now and then")]
    [InlineData("an outage")]
    [InlineData("a slow rate")]
    public void The_blanks_of_a_regular_column_stay(string why)
    {
        bool IsBlank(int row) => why switch { "now and then" => row % 17 == 5, "an outage" => row is > 100 and < 250, _ => row % 5 > 0 };
        Table written = Read("t,a,b,y", Rows(300, row => [row, IsBlank(row) ? null : A(row), B(row), Y(row)]));
        Table table = LogAlignment.Align(written, Log("t"));

        Assert.Equal(written.Column("a").ToNumbers(), table.Column("a").ToNumbers());
        Assert.Empty(table.Notes);
    }

    [Fact]
    public void A_gear_is_not_interpolated()
    {
        Table gears = Read("t,a,b", Rows(200, row => [row, row / 10 % 5, row < 100 ? "cold" : "warm"]));
        Table joined = LogAlignment.Join([gears, Read("t,y", Rows(19, row => [(10 * row) + 9.5, Y(row)]))], Log("t"));

        Assert.Equal([0, 1, 2, 3, 4], joined.Column("a").ToNumbers().Distinct());
        Assert.DoesNotContain(joined.Column("b").ToLevelIndices(["cold", "warm"]), double.IsNaN);
    }

    private static Table Compressed(History a, History b, double lag, bool isLong)
    {
        (var random, double y) = (new Random(3), a.Truth[0] + b.Truth[0]);
        object[][] rows = [.. Rows(Length, row =>
            [row, a.Kept(row), b.Kept(row), (y += (a.Truth[row] + b.Truth[row] - y) / lag) + random.NextDouble()])];
        return !isLong ? Read("t;a;b;y", rows)
            : Read("t\tKanal\tWert", rows.SelectMany(row => Rows(3, tag => [row[0], "aby"[tag], row[tag + 1]]))
                .Where(row => row[2] is not null));
    }

    /// <summary>A signal that steps or turns at random times, which are all that a historian keeps of it.</summary>
    private sealed class History
    {
        private readonly HashSet<int> corners = [0];

        public History(int seed, Between way)
        {
            var random = new Random(seed);
            for ((int from, double value) = (0, Truth[0] = 50); from < Length - 1;)
            {
                (int to, double next) = (Math.Min(Length - 1, from + random.Next(4, 50)), random.Next(20, 80));
                for (int row = from + 1; row < to; row++)
                {
                    Truth[row] = way == Between.Hold ? value : double.Lerp(value, next, (double)(row - from) / (to - from));
                }

                (from, value) = (to, Truth[to] = next);
                corners.Add(to);
            }
        }

        public double[] Truth { get; } = new double[Length];

        public double? Kept(int row) => corners.Contains(row) ? Truth[row] : null;
    }
}
