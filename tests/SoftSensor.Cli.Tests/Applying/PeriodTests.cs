using System.Globalization;
using System.Text.Json;
using SoftSensor.Cli.Demo;
using SoftSensor.Cli.Serving;
using SoftSensor.Mqtt;
using SoftSensor.Mqtt.Tests.Link;
using static System.FormattableString;

namespace SoftSensor.Cli.Tests.Applying;

/// <summary>In the model of these tests the output "rate" is the input "x", give or take 1.</summary>
public sealed class PeriodTests : IDisposable
{
    private readonly TempFolder folder = new();

    public PeriodTests() => SensorModel.Load(Repository.File("tests/SoftSensor.Tests/Storage/Samples/ratio-formulas-format-3.json")).Fitted
        .Derive("rate = interval(x, x - 1, x + 1) + 0 * NOx").Save(Model);

    private string Model => folder.File("model.json");

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("yyyy-MM-dd HH:mm:ss", "2026-03-01T11:00:00")]
    [InlineData("dd.MM.yyyy HH:mm", "2026-03-01T11:00:00")]
    [InlineData("yyyy-MM-ddTHH:mm:ss+02:00", "2026-03-01T09:00:00Z")]
    [InlineData("yyyyMMddHHmmss", "2026-03-01T11:00:00")]
    [InlineData("HH:mm:ss", "39600")]
    public async Task Predict_gives_a_row_for_each_period_on_the_tables_clock(string format, string secondStart)
    {
        string log = Log(
            Enumerable.Range(0, 240).Where(minute => minute is < 90 or >= 180),
            minute => new DateTime(2026, 3, 1, 10, 0, 0).AddMinutes(minute).ToString(format, CultureInfo.InvariantCulture),
            minute => $"{2 + (2 * (minute / 60))},");

        ToolRun run = await ToolRun.Succeeds("predict", Model, log, "--time", "time", "--period", "3600", "--limit", "rate<=4.5");

        Assert.StartsWith("start,NOx_mean,NOx_mean_low,NOx_mean_high,NOx_total,NOx_available,NOx_good,rate_mean,", run.Output);
        Assert.Equal(secondStart, run.Rows()[1]["start"]);
        Assert.Equal(
            ["2 1 7200 1 within", "4 3 7200 0.5 near", "  0 0 ", "8 7 28800 1 over"],
            run.Rows().Select(row =>
                $"{row["rate_mean"]} {row["rate_mean_low"]} {row["rate_total"]} {row["rate_good"]} {row["rate_limit"]}"));
    }

    [Theory]
    [InlineData(1, false)]
    [InlineData(1, true)]
    [InlineData(6, false)]
    public async Task Days_stay_on_the_tables_clock_when_summer_time_ends(int daysBefore, bool isNewestFirst)
    {
        // A file is read whole if its first rows need it, and otherwise as it comes.
        DateTime first = new DateTime(2026, 10, 25).AddDays(-daysBefore);
        int back = (daysBefore * 1440) + 180;
        int[] minutes = [.. Enumerable.Range(0, ((daysBefore + 3) * 1440) + 60)];
        DateTime Local(int minute) => first.AddMinutes(minute < back ? minute : minute - 60);
        string log = Log(isNewestFirst ? minutes.Reverse() : minutes, minute => $"{Local(minute):s}", minute => $"{Local(minute).Day},0");

        ToolRun run = await ToolRun.Succeeds("predict", Model, log, "--time", "time", "--period", "86400");
        ToolRun audit = await ToolRun.Succeeds("validate", Model, log, "--time", "time", "--period", "86400", "--json");

        Assert.Equal(
            ["2026-10-24T00:00:00 24 1", "2026-10-25T00:00:00 25 1", "2026-10-26T00:00:00 26 1", "2026-10-27T00:00:00 27 1"],
            run.Rows()[^4..].Select(row => $"{row["start"]} {row["rate_mean"]} {row["rate_available"]}"));
        Assert.Equal(25 * 25 * 3600, run.Column("rate_total")[^3]);
        Assert.Contains($"\"periods\": {daysBefore + 3},", audit.Output);
    }

    [Fact]
    public async Task Recordings_have_periods_of_their_own_and_a_file_of_periods_may_be_written_again()
    {
        string log = folder.Write("runs.csv", "time,run,load,ratio,x\n" + string.Concat(
            Enumerable.Range(0, 40).Select(row => $"{row % 20},{(row < 20 ? "cold" : "=hot")},50,20,{row / 20}\n")));
        string[] command = ["predict", Model, log, "--time", "time", "--run", "run", "--period", "60", "--totals"];

        ToolRun run = await ToolRun.Succeeds(command);
        await ToolRun.Succeeds([.. command, "--out", folder.File("periods.csv")]);
        await ToolRun.Succeeds([.. command, "--out", folder.File("periods.csv")]);

        Assert.Equal([("cold", "20"), ("'=hot", "40")], run.Rows().Select(row => (row["run"], row["rate_total_high"])));
    }

    [Fact]
    public async Task Without_periods_a_limit_judges_each_row()
    {
        ToolRun run = await ToolRun.Succeeds(
            "predict", Model, folder.Write("rows.csv", "load,ratio,x\n50,20,1\n50,20,5\n50,20,9\n50,20,\n"), "--limit", "rate<=5");

        Assert.Equal(["within", "near", "over", ""], run.Rows().Select(row => row["rate_limit"]));
    }

    [Theory]
    [InlineData("--period needs each row's time, so name the column of times with --time", "--period", "60")]
    [InlineData("--period must be from", "--period", "0")]
    [InlineData("--keep cannot be used with --period", "--period", "60", "--time", "time", "--keep", "x")]
    [InlineData("--limit names 'load', which is not one of the outputs", "--limit", "load<5")]
    public async Task A_wrong_option_is_named(string expected, params string[] options) =>
        Assert.Contains(expected, await ToolRun.Refuses(["predict", Model, Log([0, 1], minute => $"{minute}", _ => "1,"), .. options]));

    [Fact]
    public async Task An_audit_compares_the_means_of_the_rows_that_the_reference_measured()
    {
        // Nine runs of 20 minutes. Their differences have the mean 1 and the deviation 1.5, and Student's point for 8 is 2.306004.
        double[] differences = [-1, 3, -1, 3, 0, 2, 1, 1, 1];
        string log = Log(Enumerable.Range(0, 9 * 60), minute => $"{60 * minute}", minute => minute % 60 < 20
            ? Invariant($"{45 + (minute / 60)},{45 + (minute / 60) + differences[minute / 60] + (minute % 2) - 0.5}")
            : "500,");

        ToolRun run = await ToolRun.Succeeds(
            "validate", Model, log, "--time", "time", "--period", "3600", "--json", "--report", folder.File("audit.html"));

        JsonElement audit = Assert.Single(JsonElement.Parse(run.Output).GetProperty("outputs").EnumerateArray());
        Assert.Equal(100 * (1 + (2.306004 * 1.5 / 3)) / 50, audit.GetProperty("relativeAccuracy").GetDouble(), 1e-5);
        Assert.Equal((9, -1), (audit.GetProperty("periods").GetInt32(), audit.GetProperty("bias").GetDouble()));
        Assert.Equal(65 / Math.Sqrt(60 * 88), audit.GetProperty("correlation").GetDouble(), 1e-9);
        Assert.Equal(6 / 9.0, audit.GetProperty("coverage").GetDouble(), 1e-9);
        Assert.Contains("4.31%", await File.ReadAllTextAsync(folder.File("audit.html"), TestContext.Current.CancellationToken));
    }

    [Theory]
    [InlineData(101)]
    [InlineData(102)]
    [InlineData(103)]
    public async Task The_grams_of_a_simulated_cycle_are_within_2_per_cent_and_inside_their_interval(int seed)
    {
        Moment[] cycle = [.. DriveCycle.Drive(seed).Take(3000)];
        static double Exhaust(Moment moment) => moment.Inputs[0] / 40;
        string log = folder.Write("cycle.csv", "time,speed,fuel_mass,egr,exhaust\n" + string.Concat(cycle.Select((moment, row) =>
            Invariant($"{row / DriveCycle.StepsPerSecond},{moment.Inputs[0]},{moment.Inputs[1]},{moment.Inputs[2]},{Exhaust(moment)}\n"))));
        double truth = cycle.Sum(moment => 1.586e-6 * moment.Truth[0] * Exhaust(moment)) / DriveCycle.StepsPerSecond;
        await ToolRun.Succeeds("derive", Shipped.DriveModel, "--define", "mass [g/s] = 1.586e-6 * NOx * exhaust", "--out", Model);

        ToolRun run = await ToolRun.Succeeds("predict", Model, log, "--totals");

        Assert.Equal(truth, run.Column("mass_total")[^1], 0.02 * truth);
        Assert.InRange(truth, run.Column("mass_total_low")[^1], run.Column("mass_total_high")[^1]);
    }

    [Fact]
    public async Task Through_a_broker_restarts_and_redeliveries_the_periods_are_those_of_predict()
    {
        const long midnight = 1767225600;
        int[] minutes = [.. Enumerable.Range(0, 301).Where(minute => minute is < 100 or >= 200)];
        using Mosquitto broker = await Mosquitto.StartAsync(Mosquitto.Roomy);
        string configuration = folder.Write("softsensor.json", $$"""
            {
              "Mqtt": { "Host": "127.0.0.1", "Port": {{broker.Port}} }, "StateDirectory": "state",
              "Sensors": { "burner": {
                "Model": "model.json", "Readings": "in", "Estimates": "out", "Periods": { "Seconds": 3600, "Topic": "hours" } } }
            }
            """);
        using Peer plant = await Peer.ConnectAsync(broker.Port, "out"), office = await Peer.ConnectAsync(broker.Port, "hours");
        int sent = 0;
        foreach (int[] run in minutes.Chunk(45))
        {
            using var host = new ServiceHost(ServiceConfiguration.Load(configuration));
            await host.StartAsync();
            await Eventually.True(() => host.Monitor.IsSubscribed);
            int[] again = [.. minutes.Where(minute => minute < run[0]).TakeLast(30), .. run];
            await plant.PublishAllAsync(
                "in", again.Select(minute => $$"""{"ts":{{midnight + (60 * minute)}},"load":50,"ratio":20,"x":{{minute}}}"""));
            await plant.HasReceived(sent += again.Length);
            await host.StopAsync();
        }

        await office.HasReceived(5);
        string log = Log(minutes, minute => $"{midnight + (60 * minute)}", minute => $"{minute},");
        ToolRun expected = await ToolRun.Succeeds("predict", Model, log, "--time", "time", "--period", "3600");
        Assert.Equal(
            expected.Rows()[..5].Select(row =>
                string.Join(',', row.Where(cell => cell.Value != "").Select(cell => $"\"{cell.Key}\":{cell.Value}"))),
            office.Payloads.Select(text => text[1..text.IndexOf(",\"model\"", StringComparison.Ordinal)]));
    }

    private string Log(IEnumerable<int> minutes, Func<int, string> time, Func<int, string> givenAndMeasured) => folder.Write(
        "log.csv",
        "time,load,ratio,x,rate\n" + string.Concat(minutes.Select(minute => $"{time(minute)},50,20,{givenAndMeasured(minute)}\n")));
}
