namespace SoftSensor.Mqtt.Tests.Serving.State;

/// <summary>When the state is written, and how much of it.</summary>
public sealed class WearTests : IDisposable
{
    private const string Settings = """
        "Readings": "in/+", "Estimates": "out/{1}", "Totals": true, "References": "lab/+", "Limits": ["NOx<=1"], "Alerts": "alerts/{1}"
        """;

    private readonly TempFolder folder = new();

    private string Journal => folder.File("engine.running.jsonl");

    [Fact]
    public async Task An_idle_service_writes_nothing_even_when_it_stops()
    {
        using PipelineRig rig = Start();
        Read(rig, "a");
        rig.Wait(0.1);
        await Eventually.True(() => Lines() == 1);
        rig.Wait(300);
        await Eventually.True(() => rig.Wait(0) is [] && Lines() == 2 && File.Exists(folder.File("engine.history")));
        string[] before = Files();

        Assert.Empty(Enumerable.Range(0, 1000).SelectMany(_ => rig.Wait(10)));
        rig.Dispose();

        Assert.Equal(before, Files());
    }

    [Fact]
    public void The_empty_periods_of_a_silent_asset_do_not_save_its_whole_state()
    {
        const string Periods = """, "Periods": { "Seconds": 60, "Topic": "periods/{1}" }, "SaveSeconds": 1""";
        using (PipelineRig rig = Start(Periods))
        {
            Read(rig, "a");
            Assert.Equal(100, Enumerable.Range(0, 100).SelectMany(_ => rig.Wait(60)).Count(message => message.Topic == "periods/a"));
        }

        // One line for its name, one for the reading, and one for the alert on its period.
        Assert.InRange(Lines(), 1, 3);
    }

    [Fact]
    public void Only_the_assets_that_changed_are_written()
    {
        using (PipelineRig first = Start())
        {
            Array.ForEach([.. Enumerable.Range(0, 100)], asset => Read(first, $"{asset}"));
        }

        byte[] before = File.ReadAllBytes(folder.File("engine.totals"));
        using (PipelineRig second = Start())
        {
            second.Clock.Advance(TimeSpan.FromSeconds(1));
            Read(second, "7");
        }

        Assert.Equal(101, Lines());
        Assert.InRange(File.ReadAllBytes(folder.File("engine.totals")).Zip(before).Count(pair => pair.First != pair.Second), 1, 200);
    }

    [Fact]
    public void The_totals_do_not_grow_with_each_restart()
    {
        List<long> lengths = [];
        for (int start = 0; start < 6; start++)
        {
            using PipelineRig rig = Start();
            Array.ForEach([.. Enumerable.Range(0, 200)], asset => Read(rig, $"{asset}"));
            lengths.Add(new FileInfo(folder.File("engine.totals")).Length);
        }

        Assert.InRange(lengths[^1], lengths[0], 1.2 * lengths[0]);
    }

    [Theory]
    [InlineData("", 300, 60)]
    [InlineData(""", "SaveSeconds": 0.5, "FlushSeconds": 0.25""", 0.5, 0.25)]
    public async Task Files_are_written_at_the_pace_that_is_set(string settings, double save, double flush)
    {
        using PipelineRig rig = Start(settings);
        Read(rig, "a");
        rig.Wait(flush - 0.01);
        Assert.False(File.Exists(folder.File("engine.history")));

        rig.Wait(0.01);
        await Eventually.True(() => File.Exists(folder.File("engine.history")));
        rig.Wait(save - flush - 0.01);
        await Eventually.True(() => Lines() == 1);
        Assert.Contains("\"revision\":0", File.ReadAllText(Journal));

        rig.Wait(0.01);
        await Eventually.True(() => rig.Wait(0) is [] && Lines() == 2);
    }

    [Theory]
    [InlineData("SaveSeconds")]
    [InlineData("FlushSeconds")]
    public void A_pace_of_zero_is_refused(string key) => Assert.Contains(
        $"{key} is '0', but must be a number from 0.1", Assert.Throws<InvalidInputException>(() => Start($""", "{key}": 0""")).Message);

    public void Dispose() => folder.Dispose();

    private static void Read(PipelineRig rig, string asset) => rig.Send($"in/{asset}", "[0,20]");

    private PipelineRig Start(string more = "") => new(Settings + more, stateDirectory: folder.Root);

    /// <summary>The assets' lines, after the header.</summary>
    private int Lines() => File.ReadAllText(Journal).Count('\n') - 1;

    private string[] Files() =>
    [
        .. new DirectoryInfo(folder.Root).GetFiles().Select(file => $"{file.Name} {file.Length} {file.LastWriteTimeUtc:O}").Order(),
    ];
}
