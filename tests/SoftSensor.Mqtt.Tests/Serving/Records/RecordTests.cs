using System.Text;
using System.Text.Json;
using SoftSensor.Calibration.Tables;
using SoftSensor.Memory;
using SoftSensor.Mqtt.Serving;
using SoftSensor.Mqtt.Serving.Records;
using SoftSensor.Regression;

namespace SoftSensor.Mqtt.Tests.Serving.Records;

public sealed class RecordTests : IDisposable
{
    /// <summary>The start of 2026-03-01.</summary>
    private const long Midnight = 1_772_323_200;

    private readonly TempFolder folder = new();

    private string Record => folder.File("record");

    private string[] Files => [.. Directory.GetFiles(Record).Order(StringComparer.Ordinal)];

    public void Dispose() => folder.Dispose();

    [Fact]
    public void A_late_reference_goes_to_its_own_time_with_its_inputs_even_after_midnight_and_a_restart()
    {
        using (PipelineRig rig = Rig())
        {
            Send(rig, from: -600, count: 610);
        }

        using (PipelineRig rig = Rig())
        {
            Send(rig, from: 10, count: 5);
            rig.Send("lab/a", Reference(-500, 7));
            rig.Send("lab/a", Reference(-400.25, 8));
            rig.Send("lab/a", Reference(-500, 7));
        }

        Assert.Equal(["2026-02-28", "2026-03-01"], Files.Select(file => Path.GetFileName(file)[..10]));
        string[] lines = File.ReadAllLines(Files[0]);
        Assert.Equal(("time,rpm,load,NOx,NOx_estimate", 602), (lines[0], lines.Length));
        Assert.Equal(lines[1..].Order(StringComparer.Ordinal), lines[1..]);
        Assert.Equal(
            ["2026-02-28T15:40:00.000000Z,-500,2,7,-499998", "2026-02-28T17:19:45.000000Z,-400.25,2,8,"],
            lines[1..].Where(line => line.Split(',')[3] != ""));
        Assert.Equal(16, File.ReadAllLines(Files[1]).Length);
    }

    [Fact]
    public void A_reference_in_a_gap_and_a_bad_input_have_no_inputs_made_up()
    {
        using (PipelineRig rig = Rig())
        {
            Send(rig, from: 0, count: 30);
            Send(rig, from: 100, count: 30);
            rig.Send("in/a", $$$"""{"ts":{{{Time(130)}}},"rpm":{"value":5,"quality":"bad"},"load":2}""");
            rig.Send("in/a", "not a reading");
            rig.Send("lab/a", Reference(60, 7));
        }

        string[] lines = File.ReadAllLines(Assert.Single(Files));
        Assert.Equal(("2026-03-01T01:00:00.000000Z,,,7,", "2026-03-01T02:10:00.000000Z,,2,,"), (lines[31], lines[^1]));
    }

    [Fact]
    public void References_among_the_readings_share_their_rows_and_those_set_aside_are_left_out()
    {
        SensorModel model = SensorModel.Load(Repository.File("config/models/simulated-engine.json"));
        string inputs = string.Join(',', model.Inputs.Zip(model.GetTypicalReading(), (input, value) => $"\"{input.Name}\":{value}"));
        using (var rig = new PipelineRig($""" "References": "in", "Record": {JsonSerializer.Serialize(Record)} """, model))
        {
            foreach ((int minute, double measured) in new[] { 300.0, 65535, 310 }.Index())
            {
                rig.Send($$"""{"ts":{{Time(minute)}},{{inputs}},"NOx":{{measured}},"CO":{{150 + minute}}}""");
            }
        }

        Table table = Table.Read(Assert.Single(Files));
        Assert.Equal([300, double.NaN, 310], table.Column("NOx").ToNumbers());
        Assert.Equal([150, 151, 152], table.Column("CO").ToNumbers());
    }

    [Fact]
    public void Each_asset_has_its_own_file_in_the_folder_whatever_its_name()
    {
        string[] names = ["a", "A", "..", "../../x", "CON", "a.csv", "c:\\x", "é", "ü", new('x', 400), new string('x', 400) + "y"];
        using (PipelineRig rig = Rig(filter: "#"))
        {
            Array.ForEach(names, name => Send(rig, from: 0, count: 2, asset: name));
        }

        Assert.Equal(Files, Directory.GetFiles(folder.Root, "*", SearchOption.AllDirectories).Order(StringComparer.Ordinal));
        Assert.Equal(names.Length, Files.Distinct(StringComparer.OrdinalIgnoreCase).Count());
        Assert.All(Files, file => Assert.Matches(@"^2026-03-01\.000000\.[A-Za-z0-9-]{1,48}\.[0-9a-f]{24}\.csv$", Path.GetFileName(file)));
        Assert.All(Files, file => Assert.Equal(3, File.ReadAllLines(file).Length));
    }

    [Fact]
    public void Text_stays_text_in_a_spreadsheet_and_reads_back_as_it_was()
    {
        var model = new PlaceValueModel("+5V,fuel=@SUM(1)|a \"b\"");
        using (PipelineRig rig = Rig(model: model))
        {
            rig.Send("in/a", $$"""{"ts":{{Time(0)}},"+5V":1,"fuel":"a \"b\""}""");
            rig.Send("in/a", $$"""{"ts":{{Time(1)}},"+5V":2,"fuel":"@SUM(1)"}""");
        }

        Assert.Matches("""(?s)^time,'\+5V,fuel,.*,"a ""b""[\"],.*,'@SUM\(1\),""", File.ReadAllText(Files[0]));
        Table table = Table.Read(Files[0]);
        Assert.Equal([1, 2], table.Column("+5V").ToNumbers());
        Assert.Equal([1, 0], table.Column("fuel").ToLevelIndices(model.Inputs[1].Levels));
    }

    [Fact]
    public void A_model_with_other_inputs_starts_a_new_file_and_one_with_the_same_does_not()
    {
        using (PipelineRig rig = Rig())
        {
            Send(rig, from: 0, count: 1);
            rig.Pipeline.Swap(new PlaceValueModel(shift: 1));
            Send(rig, from: 1, count: 1);
            rig.Pipeline.Swap(new PlaceValueModel("load"));
            Send(rig, from: 2, count: 1);
        }

        Assert.Equal(
            [("time,load,NOx,NOx_estimate", 2), ("time,rpm,load,NOx,NOx_estimate", 3)],
            Files.Select(File.ReadAllLines).Select(lines => (lines[0], lines.Length)).Order());
    }

    [Fact]
    public void A_model_of_a_log_finds_its_own_column_of_times()
    {
        RegressionModel present = ((MemoryModel)RealModels.Of("memory")).Present;
        var header = new ModelHeader(present.Inputs, present.Outputs, []) { TimeColumn = "t_ms", RunColumn = "test" };
        var columns = new RecordColumns(new RegressionModel(header, present.Columns, [present.Compiled[0].Stored]));
        string text = $"{columns.Header}\n{string.Join(',', columns.Cells([Midnight + 0.2, 1, 2, 3, 4, 5]))}\n";

        Table table = Table.Read(new MemoryStream(Encoding.UTF8.GetBytes(text)), "record", null);

        Assert.Equal(Midnight + 0.2, table.Column("t_ms").ToSeconds()[0], 5);
        Assert.Equal("", table.Column("test").Text(0));
    }

    [Fact]
    public void The_oldest_go_first_and_other_files_stay()
    {
        Directory.CreateDirectory(Record);
        string[] others = ["notes.csv", $"2020-01-01.000000.pump.{new string('0', 24)}.csv"];
        Array.ForEach(others, name => File.WriteAllBytes(Path.Combine(Record, name), new byte[1 << 20]));
        using (PipelineRig rig = Rig(""" "MaxRecordMegabytes": 1, """))
        {
            for (int second = 0; second < 40_000; second++)
            {
                rig.Send("in/a", $$"""{"ts":{{Midnight + second}},"rpm":{{second}},"load":2}""");
            }
        }

        string[] own = [.. Files.Where(file => !others.Contains(Path.GetFileName(file)))];
        double[] kept = [.. own.SelectMany(file => Table.Read(file).Column("rpm").ToNumbers())];
        Assert.Equal(own.Length + others.Length, Files.Length);
        Assert.InRange(own.Sum(file => new FileInfo(file).Length), 800_000, 1 << 20);
        Assert.Equal(Enumerable.Range(40_000 - kept.Length, kept.Length).Select(second => (double)second), kept);
    }

    [Fact]
    public void What_a_kill_left_half_written_is_cleared_away()
    {
        using (PipelineRig rig = Rig())
        {
            Send(rig, from: 0, count: 300);
        }

        string file = Assert.Single(Files);
        File.AppendAllText(file, "2026-03-01T05:00:00.000000Z,3");
        File.WriteAllText($"{file}.abcdefgh.ijk.tmp", "time,");
        using (PipelineRig rig = Rig())
        {
            Send(rig, from: 300, count: 1);
        }

        Assert.Equal(Enumerable.Range(0, 301).Select(minute => (double)minute), Table.Read(Assert.Single(Files)).Column("rpm").ToNumbers());
    }

    [Fact]
    public async Task A_folder_that_cannot_be_written_is_a_trouble_until_it_can_and_stops_no_estimate()
    {
        File.WriteAllText(Record, "in the way");
        using PipelineRig rig = Rig();

        Assert.Equal("1002", rig.One("in/a", Reading(1)).Summary);
        await Eventually.True(() => rig.Log.Contains("cannot write its record"));
        Assert.Equal(TroubleCause.RecordNotSaved, Assert.Single(rig.Pipeline.Troubles()).Cause);
        Assert.Equal(1, rig.Pipeline.Count(SensorCount.RecordsDropped));
        File.Delete(Record);
        Assert.Equal("2002", rig.One("in/a", Reading(2)).Summary);

        await Eventually.True(() => !rig.Pipeline.Troubles().Any());
        Assert.Equal([2], Table.Read(Assert.Single(Files)).Column("rpm").ToNumbers());
    }

    [Fact]
    public void A_reading_allocates_nothing_and_a_full_queue_counts_what_it_drops()
    {
        using PipelineRig rig = Rig();
        Assert.Equal(0, rig.AllocatedBy("in/a", Encoding.UTF8.GetBytes(Reading(1))));

        using var unstarted = new Recorder(new RecordFolder(folder.File("other"), "engine", 1 << 20), rig.Pipeline.Context);
        for (int row = 0; row < Recorder.MaxRows + 3; row++)
        {
            unstarted.Add(rig.Pipeline.Model, "a", (Midnight, default), [1, 2], [], []);
        }

        Assert.Equal(3, rig.Pipeline.Count(SensorCount.RecordsDropped));
    }

    [Fact]
    public void Replicas_cannot_keep_a_record() => Assert.Contains(
        "keeps a Record", Assert.Throws<InvalidInputException>(() => new PipelineRig(""" "Record": "record" """, shared: true)).Message);

    private static double Time(double minute) => Midnight + (60 * minute);

    private static string Reading(int minute) => $$"""{"ts":{{Time(minute)}},"rpm":{{minute}},"load":2}""";

    private static string Reference(double minute, double value) => $$"""{"ts":{{Time(minute)}},"NOx":{{value}}}""";

    private static void Send(PipelineRig rig, int from, int count, string asset = "a")
    {
        for (int minute = from; minute < from + count; minute++)
        {
            rig.One($"in/{asset}", Reading(minute));
        }
    }

    private PipelineRig Rig(string settings = "", string filter = "+", SensorModel model = null) => new(
        $""" {settings} "Readings": "in/{filter}", "References": "lab/{filter}", "Record": {JsonSerializer.Serialize(Record)} """, model);
}
