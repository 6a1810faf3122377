using System.Diagnostics;
using System.Text.Json;
using SoftSensor.Calibration.Tables;
using SoftSensor.Cli.Serving;

namespace SoftSensor.Cli.Tests.Serving;

public class ReplayTests
{
    [Fact]
    public async Task Rows_are_sent_in_order_as_numbers_with_their_own_times_and_no_faster_than_asked()
    {
        using Mosquitto broker = await Mosquitto.StartAsync();
        using Plant plant = await Plant.CreateAsync(broker.Port);
        using ChildProcess listener = await plant.ListenAsync("bench");
        string table = plant.Folder.Write(
            "rows.csv", "ts;rpm;load;note\n1767225600000000001;1500;0,25;cold\n2026-03-01T10:00:00Z;NA;0,5;warm\n;1700;1;hot\n");
        var clock = Stopwatch.StartNew();

        await ToolRun.Succeeds(
            "replay", table, "--topic", "bench", "--rate", "5", "--Mqtt:Host", "127.0.0.1", "--Mqtt:Port", $"{broker.Port}");

        Assert.True(clock.Elapsed.TotalSeconds >= 0.4);
        await Plant.HearsAll(listener, 3);
        Assert.Equal(
            [
                """{"id":1,"ts":1767225600000000001,"rpm":1500,"load":0.25}""",
                """{"id":2,"ts":"2026-03-01T10:00:00Z","rpm":null,"load":0.5}""",
                """{"id":3,"rpm":1700,"load":1}""",
            ],
            Plant.Estimates(listener));
    }

    [Fact]
    public async Task A_chosen_column_that_is_measured_now_and_then_is_sent_only_then()
    {
        using Mosquitto broker = await Mosquitto.StartAsync();
        using Plant plant = await Plant.CreateAsync(broker.Port);
        using ChildProcess listener = await plant.ListenAsync("bench");
        string table = plant.Folder.Write(
            "rows.csv", "t,rpm,lab\n" + string.Concat(Enumerable.Range(0, 40).Select(row => $"{row},{row},{(row % 8 == 0 ? row : "")}\n")));

        await ToolRun.Succeeds(
            "replay", table, "--topic", "bench", "--columns", "rpm,lab", "--time", "t", "--rate", "1000", $"--Mqtt:Port={broker.Port}");

        await Plant.HearsAll(listener, 40);
        IEnumerable<string> sent = Plant.Estimates(listener).Select(reading => JsonElement.Parse(reading).GetProperty("lab").GetRawText());
        Assert.Equal(["0", "8", "16", "24", "32"], sent.Where(value => value != "null"));
    }

    [Fact]
    public async Task A_configured_sensor_gives_the_topic_and_the_columns()
    {
        using Mosquitto broker = await Mosquitto.StartAsync();
        using Plant plant = await Plant.CreateAsync(broker.Port);
        using ChildProcess listener = await plant.ListenAsync("plant/north/speeds");
        string[] probes = [.. Enumerable.Range(1, 16).Select(probe => $"p{probe:00}")];
        string table = plant.Folder.Write("rows.csv", $"{string.Join(',', probes)},flow\n{string.Join(',', Enumerable.Repeat(2, 17))}\n");

        await ToolRun.Succeeds("replay", table, "--config", plant.Configuration, "--asset", "north");

        await Plant.HearsAll(listener, 1);
        Assert.Equal(["id", .. probes], JsonElement.Parse(Plant.Estimates(listener)[0]).EnumerateObject().Select(field => field.Name));
    }

    [Fact]
    public void Each_lap_of_a_table_with_its_own_times_is_a_later_run()
    {
        SensorModel model = SensorModel.Load(Shipped.EngineModel);
        var rows = new RowEncoder(Table.Read(new MemoryStream("ts,egr\n1,20\n"u8.ToArray()), "t.csv", null), ["egr"], model);
        long Run() => JsonElement.Parse(rows.Encode(0, 1, null)).GetProperty("softsensor_replay").GetInt64();
        long first = Run();

        rows.StartRun();

        Assert.True(Run() > first);
    }

    [Fact]
    public async Task The_columns_of_a_models_conditions_are_sent_too()
    {
        using Mosquitto broker = await Mosquitto.StartAsync();
        using Plant plant = await Plant.CreateAsync(broker.Port);
        using ChildProcess listener = await plant.ListenAsync("plant/north/speeds");
        string table = plant.Folder.Write(
            "rows.csv", "x,y,oil,mode\n" + string.Concat(Enumerable.Range(0, 12).Select(row => $"{row},{row * row},{80 + row},warm\n")));
        await ToolRun.Succeeds(
            "fit", table, "--inputs", "x", "--outputs", "y", "--where", "oil>70", "--where", "mode=warm",
            "--out", plant.Folder.File("pipe.json"), "--force");

        await ToolRun.Succeeds("replay", table, "--config", plant.Configuration, "--asset", "north", "--rate", "1000");

        await Plant.HearsAll(listener, 12);
        Assert.Equal("""{"id":1,"mode":"warm","x":0,"oil":80}""", Plant.Estimates(listener)[0]);
    }

    [Fact]
    public async Task A_log_is_sent_with_its_times_as_seconds_which_rise_through_its_recordings()
    {
        using Mosquitto broker = await Mosquitto.StartAsync();
        using Plant plant = await Plant.CreateAsync(broker.Port);
        using ChildProcess listener = await plant.ListenAsync("bench");
        string table = plant.Folder.Write("rows.csv", "clock [min],rpm\n0,1\n10,2\n0,3\n5,4\n");

        await ToolRun.Succeeds(
            "replay", table, "--topic", "bench", "--columns", "rpm", "--time", "clock", "--speed", "9000", $"--Mqtt:Port={broker.Port}");

        await Plant.HearsAll(listener, 4);
        Assert.Equal(
            [0, 600, 87_000, 87_300], Plant.Estimates(listener).Select(row => JsonElement.Parse(row).GetProperty("ts").GetDouble()));
    }

    [Fact]
    public async Task A_log_is_put_in_order_and_delayed_as_in_other_commands()
    {
        using Mosquitto broker = await Mosquitto.StartAsync();
        using Plant plant = await Plant.CreateAsync(broker.Port);
        using ChildProcess listener = await plant.ListenAsync("bench");
        string table = plant.Folder.Write("rows.csv", "t,rpm,O2\n3,30,5\n2,20,4\n1,10,3\n");

        await ToolRun.Succeeds(
            "replay", table, "--time", "t", "--delay", "O2=1", "--columns", "rpm,O2", "--topic", "bench", $"--Mqtt:Port={broker.Port}");

        await Plant.HearsAll(listener, 3);
        Assert.Equal(
            ["""{"id":1,"ts":1,"rpm":10,"O2":4}""", """{"id":2,"ts":2,"rpm":20,"O2":5}"""], Plant.Estimates(listener).Take(2));
    }

    [Fact]
    public void The_pace_follows_a_logs_steps_and_does_not_wait_through_a_break()
    {
        var clock = new LogClock([5, 7, double.NaN, 8, 0, 4]);

        Assert.Equal([0, 2, 2, 3, 3, 7], Enumerable.Range(0, 6).Select(row =>
        {
            clock.MoveTo(row);
            return clock.Elapsed;
        }));
    }

    [Theory]
    [InlineData("a,b\n1,2\n", "--topic in --speed 2", "name their column with --time")]
    [InlineData("a,b\n1,2\n", "--topic in --time clock", "'clock'")]
    [InlineData("a,b\n1,2\n", "--rate 1", "give --config")]
    [InlineData("a,b\n1,2\n", "--topic in/+", "holds a wildcard")]
    [InlineData("a,b\n1,2\n3,x\n", "--topic in", "line 3, column 'b'")]
    [InlineData("a,b\n1,2\n", "--topic in --columns c", "'c'")]
    public async Task Bad_input_is_refused_before_anything_is_sent(string rows, string arguments, string expected)
    {
        using var folder = new TempFolder();

        Assert.Contains(
            expected,
            await ToolRun.Refuses(["replay", folder.Write("rows.csv", rows), $"--Mqtt:Port={Ports.Free()}", .. arguments.Split(' ')]));
    }

    [Fact]
    public async Task An_absent_broker_is_a_failure_that_says_so()
    {
        using var folder = new TempFolder();

        ToolRun run = await ToolRun.Of("replay", folder.Write("rows.csv", "a,b\n1,2\n"), "--topic", "in", $"--Mqtt:Port={Ports.Free()}");

        Assert.Equal(1, run.Status);
        Assert.Contains("cannot be reached", run.Error);
    }
}
