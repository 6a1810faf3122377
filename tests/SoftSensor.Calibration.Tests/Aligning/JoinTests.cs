using SoftSensor.Calibration.Aligning;
using SoftSensor.Calibration.Fitting;
using SoftSensor.Calibration.Tables;
using static SoftSensor.Calibration.Tests.Aligning.Written;

namespace SoftSensor.Calibration.Tests.Aligning;

public class JoinTests
{
    private const int Step = 600, PlantRows = 800, Samples = 40;

    private static readonly double[] Sampled =
        [.. Enumerable.Range(0, Samples).Select(sample => 30 + (18.7 * sample) + (sample % 3 * 2.5))];

    [Fact]
    public void A_laboratory_value_pairs_once_with_the_inputs_of_its_time()
    {
        Table joined = LogAlignment.Join([Plant(), Laboratory()], Log("Zeit", "Prélevé"));

        AssertPaired(joined, Samples, 0.05);
        Assert.Equal(Samples, joined.Column("y").ToNumbers().Count(double.IsFinite));
        Assert.Contains("a, b were interpolated between samples", Assert.Single(joined.Notes));
    }

    [Fact]
    public void The_files_and_their_rows_may_come_in_any_order_and_a_file_in_parts()
    {
        Table shuffled =
            Read("Prélevé\ty", Sampled.OrderBy(step => step * 7 % 13).Select(step => new object[] { Date(step * Step), Y(step) }));
        Table[] files = [Plant(PlantRows / 2, PlantRows / 2), shuffled, Plant(0, PlantRows / 2)];

        AssertPaired(LogAlignment.Join(files, Log("Zeit", "Prélevé")), Samples, 0.05);
    }

    [Fact]
    public void Two_analyses_of_one_sample_both_count_at_its_time()
    {
        Table twice = Read("t,y", Sampled.SelectMany(step => Rows(2, again => [Date(step * Step), Y(step) + (again / 100.0)])));

        AssertPaired(LogAlignment.Join([Plant(), twice], Log("Zeit", "t")), 2 * Samples, 0.06);
    }

    [Fact]
    public void A_laboratory_may_list_one_result_to_a_row()
    {
        IEnumerable<object[]> rows =
            Sampled.SelectMany((step, at) => Rows(2, test => [1000 + at, Date(step * Step), "yz"[test], test == 0 ? Y(step) : 1.5]));
        Table results = Read("Sample,Taken,Analysis,Result", rows, "lab.csv", "y", "Taken");

        AssertPaired(LogAlignment.Join([Plant(), results], Log("Zeit", "Taken")), Samples, 0.05);
    }

    [Fact]
    public void No_line_is_drawn_across_an_outage()
    {
        Table joined = LogAlignment.Join([Plant(0, 200), Plant(400, 400), Laboratory()], Log("Zeit", "Prélevé"));

        AssertPaired(joined, Sampled.Count(step => step is < 199 or > 400), 0.05);
    }

    [Fact]
    public void Each_machine_is_joined_apart()
    {
        Table plant = Read("t,unit,a,b", Rows(400, row => [row / 2, $"P{row % 2}", A((row / 2) + (row % 2 * 90)), B(row / 2)]));
        Table laboratory = Read("t,unit,y", Rows(20, row =>
            [(9 * row) + 0.5, $"P{row % 2}", A((9 * row) + 0.5 + (row % 2 * 90)) + (2 * B((9 * row) + 0.5))]));
        Table joined = LogAlignment.Join([plant, laboratory], Log("t") with { Run = "unit" });

        AssertPaired(joined, 20, 0.05);
        Assert.Equal(["P0", "P1"], joined.Column("unit").ToLevels());
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_laboratorys_own_rows_pair_wherever_they_stand(bool atTheEnd)
    {
        object[][] rows = [.. Rows(PlantRows, row => [(double)row, A(row), B(row), null]),
            .. Sampled.Select(step => new object[] { step, null, null, Y(step) })];
        Table table = LogAlignment.Align(Read("t,a,b,y", atTheEnd ? rows : rows.OrderBy(row => (double)row[0])), Log("t"));

        AssertPaired(table, Samples, 0.05);
        Assert.Equal(rows.Length, table.RowCount);
    }

    [Theory]
    [InlineData(2, "2 hour(s) earlier")]
    [InlineData(-5, "5 hour(s) later")]
    public void A_laboratorys_other_zone_shows_in_its_values_and_can_be_removed(int hours, string expected)
    {
        Table[] files = [Plant(), Laboratory(hours * 3600)];
        LogOptions log = Log("Zeit", "Prélevé");

        Assert.Contains(LogAlignment.Join(files, log).Notes, note => note.Contains(expected) && note.Contains($"lab.csv={hours * 3600}"));
        AssertPaired(
            LogAlignment.Join(files, log with { Delay = new Dictionary<string, double> { ["lab.csv"] = hours * 3600 } }), Samples, 0.05);
    }

    [Theory]
    [InlineData(0.75, 0)]
    [InlineData(1.5, 0)]
    [InlineData(3, 0)]
    [InlineData(6, 0)]
    [InlineData(0.1, 1)]
    [InlineData(0.5, 2)]
    [InlineData(1.5, 6)]
    [InlineData(1.5, -3)]
    public void A_plants_own_lag_is_told_from_another_zone(double lagHours, int zoneHours)
    {
        Random random = new(1);
        (double a, double b, double y) = (0, 0, 0);
        double Moved(double from) => random.NextDouble() < 0.04 ? random.NextDouble() : from;
        (double A, double B, double Y)[] plant = [.. Enumerable.Range(0, 3000).Select(_ =>
            (a = Moved(a), b = Moved(b), y += (a + b - y) * (1 - Math.Exp(-Step / (3600 * lagHours)))))];
        Table history = Read("t,a,b", Rows(plant.Length, row => [Date(row * Step), plant[row].A, plant[row].B]));
        Table laboratory = Read("t,y", Rows(110, sample =>
            [Date((((25 * sample) + 100) * Step) + (3600 * zoneHours)), plant[(25 * sample) + 100].Y + (0.05 * random.NextDouble())]));

        Table joined = LogAlignment.Join([history, laboratory], Log("t"));

        Assert.Equal(zoneHours != 0, joined.Notes.Any(note => note.Contains("time zones")));
    }

    [Fact]
    public void A_joined_cell_is_found_in_its_own_file()
    {
        Table march = Read("t,a,b", Rows(100, row => [row, A(row), B(row)]), "march.csv");
        Table april = Read("t,a,b", Rows(100, row => [100 + row, A(row), B(row)]), "april.csv");
        Table laboratory = Read("t,y", Rows(10, sample => [20 * (9 - sample), 1.5 * sample]), "lab.csv");

        Table joined = LogAlignment.Join([march, april, laboratory], Log("t"));

        Assert.Equal([("lab.csv", 4), ("april.csv", 42)], [joined.OriginOf("y", 140), joined.OriginOf("a", 140)]);
        Assert.Equal([("lab.csv", 10), ("march.csv", 22)], [joined.OriginOf("Y", 20), joined.OriginOf("b", 20)]);
    }

    [Theory]
    [InlineData(3600, "look 1 hour(s) apart")]
    [InlineData(5000, "Check LogOptions.Time")]
    public void Files_that_do_not_overlap_are_refused(int offset, string expected)
    {
        Table[] files = [Read("t,a,b", Rows(600, row => [Date(row), A(row), B(row)])),
            Read("t,y", Rows(190, row => [Date(offset + 20 + (3 * row)), Y(row)]))];
        string refusal = Assert.Throws<InvalidInputException>(() => LogAlignment.Join(files, Log("t"))).Message;

        Assert.Contains("do not overlap", refusal);
        Assert.Contains(expected, refusal);
    }

    [Theory]
    [InlineData("*", "a,b")]
    [InlineData("*,ash", "a,b,ash")]
    public void A_pattern_takes_no_inputs_from_a_laboratorys_sheet(string asked, string taken)
    {
        Table plant = Read("t,a,b", Rows(300, row => [row, A(row), B(row)]));
        Table laboratory = Read("No,t,y,ash", Rows(30, row => [row, row * 10, Y(row * 10), row % 4]));
        var fit = new FitOptions(asked.Split(','), ["y"]) { Time = "t", Memory = FitMemory.None, Method = FitMethod.Gp };

        Table joined = LogAlignment.Join([plant, laboratory], fit.ToLogOptions());
        SensorModel model = ModelFitter.Fit(joined, fit, TestContext.Current.CancellationToken).Model;

        Assert.Equal(taken.Split(','), model.Inputs.Select(input => input.Name));
        Assert.Contains(joined.Notes, note => note.Contains("not used as inputs unless you name them: No"));
    }

    [Theory]
    [InlineData("Zeit [s];a;Zeit [s];b;Zeit [s];y", "Zeit")]
    [InlineData("Time,a,Time.1,b,Time.2,y", "Time")]
    [InlineData("tiempo a\ta\ttiempo b\tb\ttiempo y\ty", "tiempo b")]
    [InlineData("t_n [s],a,t_M [s],b,t_gas [s],y", "t_n")]
    [InlineData("a,a_t,b,b_t,y,y_t", "y_t")]
    public void Each_channel_goes_by_its_own_times(string header, string time) =>
        AssertPaired(LogAlignment.Align(Channels(header, time), Log(time)), 100, 0.05);

    [Theory]
    [InlineData("Zeit;a;Zeit;b;Zeit;y", "Zeit")]
    [InlineData("t_n,a,t_M,b,t_gas,y", "t_n")]
    public void Times_that_carry_their_unit_are_clocks_too(string header, string time)
    {
        object[] Pair(int row, int count, double at, Func<double, double> signal) => row >= count ? [null, null]
            : [at < 1 ? $"{Math.Round(at * 1000)} ms" : $"{at:0.00} s".Replace('.', header.Contains(';') ? ',' : '.'), signal(at)];
        IEnumerable<object[]> rows = Rows(
            900, row => [.. Pair(row, 900, row * 0.25, A), .. Pair(row, 300, row * 0.75, B), .. Pair(row, 100, (row * 2.2) + 1, Y)]);

        AssertPaired(LogAlignment.Align(Read(header, rows, columns: ["a", "b", "y", time]), Log(time)), 100, 0.05);
    }

    [Theory]
    [InlineData("time", "time_on", false)]
    [InlineData("time_log", "time_on", true)]
    public void An_hour_meter_is_no_clock(string time, string meter, bool isInput)
    {
        Table table = Read($"{time},a,{meter},b,y", Rows(300, row => [row, A(row), row / 2, B(row), Y(row)]));

        AssertPaired(LogAlignment.Align(table, Log(time) with { Inputs = isInput ? ["a", "b", meter] : ["a", "b"] }), 300, 0.001);
    }

    [Fact]
    public void Clocks_that_are_named_apart_are_pointed_out_and_can_be_named()
    {
        const string header = "ECU [s],a,Dyno [s],b,Gas [s],y";

        Assert.Contains("further times in column 'Dyno [s]'", Assert.Single(LogAlignment.Align(Channels(header, "ECU"), Log("ECU")).Notes));
        AssertPaired(LogAlignment.Align(Channels(header, "ECU", "Dyno", "Gas"), Log("ECU", "Dyno", "Gas")), 100, 0.05);
    }

    [Fact]
    public void A_temperature_that_rises_is_no_clock()
    {
        Table table = Read("t,a,T_oil,b,y", Rows(300, row => [row, A(row), 20 + (row / 9.0), B(row), Y(row)]));

        AssertPaired(LogAlignment.Align(table, Log("t")), 300, 0.001);
    }

    [Theory]
    [InlineData("y", 7.5, 292)]
    [InlineData("a", 4, 296)]
    [InlineData("a", 4.6, 295)]
    public void A_delayed_column_is_moved_earlier(string column, double delay, int paired)
    {
        Table table =
            Read("t,a,b,y", Rows(300, row => [row, A(row - (column == "a" ? delay : 0)), B(row), Y(row - (column == "y" ? delay : 0))]));

        AssertPaired(
            LogAlignment.Align(table, Log("t") with { Delay = new Dictionary<string, double> { [column] = delay } }), paired, 0.05);
    }

    [Fact]
    public void A_delay_for_no_column_is_refused() => Assert.Contains("LogOptions.Delay names 'NOx'", Assert.Throws<InvalidInputException>(
        () => LogAlignment.Align(Plant(), Log("Zeit") with { Delay = new Dictionary<string, double> { ["NOx"] = 1 } })).Message);

    private static Table Plant(int first = 0, int count = PlantRows) =>
        Read("Zeit;a [K];b [bar]", Enumerable.Range(first, count)
            .Select(row => new object[] { Date(row * Step, "dd.MM.yyyy HH:mm"), A(row), B(row) }));

    private static Table Laboratory(int ahead = 0) =>
        Read("Prélevé\ty", Sampled.Select(step => new object[] { Date((step * Step) + ahead), Y(step) }), "lab.csv");

    private static Table Channels(string header, params string[] times)
    {
        object[] Pair(int row, int count, double time, Func<double, double> signal) =>
            row >= count ? [null, null] : header[0] == 'a' ? [signal(time), time] : [time, signal(time)];
        return Read(
            header,
            Rows(900, row => [.. Pair(row, 900, row * 0.25, A), .. Pair(row, 300, (row * 0.75) + 0.1, B),
                .. Pair(row, 100, (row * 2.2) + 1, Y)]),
            columns: ["a", "b", "y", .. times]);
    }
}
