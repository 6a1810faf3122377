namespace SoftSensor.Mqtt.Tests.Serving.References;

/// <summary>A plant that is read each minute, and whose estimate is 1000 more than the minute.</summary>
public sealed class LateReferenceTests : IDisposable
{
    private const long Start = 1772300000;
    private const string Settings = """ "Readings": "in/+", "Estimates": "out/{1}", "References": "lab/+", "Alerts": "alerts/{1}" """;

    private readonly TempFolder folder = new();

    private string History => folder.File("engine.history");

    [Fact]
    public void A_reference_that_beats_the_next_reading_waits_for_it_and_counts_once()
    {
        using var rig = new PipelineRig(Settings);
        Read(rig, 0, 10);

        Assert.Empty(rig.Send("lab/a", Reference(9.5)).Concat(rig.Send("lab/a", Reference(9.5))).Concat(rig.Wait(1)));
        Read(rig, 10, 11);

        Assert.Equal(1009.5, Assert.Single(rig.Wait(1))["estimate"]);
        rig.Send("lab/a", Reference(11));
        rig.Wait(3 * 3600);
        Assert.Contains("no reading has reached its time", rig.Log);
    }

    [Fact]
    public async Task Readings_reach_the_disk_without_a_clean_stop_and_are_only_appended()
    {
        using var copy = new TempFolder();
        using PipelineRig running = Open();
        byte[] before = [];
        foreach (int minute in new[] { 0, 100, 200 })
        {
            Read(running, minute, minute + 100);
            await Eventually.True(() => running.Wait(60) is [] && File.Exists(History) && Recalls(minute + 99));
            Assert.Equal(before, File.ReadAllBytes(History)[..before.Length]);
            before = File.ReadAllBytes(History);
        }

        bool Recalls(int minute)
        {
            File.Copy(History, copy.File("engine.history"), overwrite: true);
            using var next = new PipelineRig(Settings, stateDirectory: copy.Root);
            bool recalls = next.Send("lab/a", Reference(minute)) is [var alert] && alert["estimate"] == 1000 + minute;
            next.Send("lab/a", """{"reset":true}""");
            return recalls;
        }
    }

    [Fact]
    [Trait("Category", "Slow")]
    public async Task The_file_does_not_grow_for_ever()
    {
        using PipelineRig rig = Open();
        long largest = 0;
        for (int day = 0; day < 20; day++)
        {
            long before = Size();
            Read(rig, 1440 * day, 1440 * (day + 1));
            await Eventually.True(() => rig.Wait(60) is [] && Size() != before);
            largest = Math.Max(largest, Size());
        }

        Assert.InRange(Size(), 1, largest - 1);

        long Size() => File.Exists(History) ? new FileInfo(History).Length : 0;
    }

    [Fact]
    [Trait("Category", "Slow")]
    public async Task A_stop_while_a_new_file_takes_over_loses_nothing()
    {
        string[] assets = [.. Enumerable.Range(0, 20).Select(asset => $"{asset}")];
        int minutes = 0;
        using (PipelineRig rig = Open())
        {
            for (; !File.Exists(History + ".old"); minutes += 200)
            {
                long before = new FileInfo(History) is { Exists: true } file ? file.Length : 0;
                Array.ForEach(assets, asset => Read(rig, minutes, minutes + 200, asset));
                await Eventually.True(() => rig.Wait(60) is [] && new FileInfo(History) is { Exists: true } now && now.Length != before);
            }
        }

        using (PipelineRig restarted = Open())
        {
            Assert.All(assets, asset => Assert.Equal(1005, restarted.One($"lab/{asset}", Reference(5))["estimate"]));
            Assert.Equal(999 + minutes, restarted.One("lab/19", Reference(minutes - 1, offset: -900))["estimate"]);
            Read(restarted, minutes, minutes + 1);
        }

        Assert.False(File.Exists(History + ".old"));
    }

    [Fact]
    public void Damage_anywhere_costs_one_asset_its_readings_and_never_gives_a_wrong_one()
    {
        using (PipelineRig first = Open())
        {
            Array.ForEach(["a", "b", "c"], asset => Read(first, 0, 3, asset));
        }

        byte[] sound = File.ReadAllBytes(History);
        for (int place = 0; place < sound.Length; place += 7)
        {
            Array.ForEach(Directory.GetFiles(folder.Root), File.Delete);
            File.WriteAllBytes(History, [.. sound[..place], (byte)~sound[place], .. sound[(place + 1)..]]);
            using PipelineRig rig = Open();
            Published[] alerts = [.. "abc".SelectMany(asset => rig.Send($"lab/{asset}", Reference(1)))];

            // Damage to the mark between two entries costs both.
            Assert.InRange(alerts.Length, 1, 2);
            Assert.All(alerts, alert => Assert.Equal(1001, alert["estimate"]));
        }
    }

    [Fact]
    public async Task The_time_of_a_damaged_entry_is_a_gap_between_sound_ones()
    {
        List<long> ends = [0];
        using (PipelineRig first = Open())
        {
            foreach (int minute in new[] { 0, 10, 20 })
            {
                Read(first, minute, minute + 10);
                await Eventually.True(() => first.Wait(60) is [] && File.Exists(History) && new FileInfo(History).Length > ends[^1]);
                ends.Add(new FileInfo(History).Length);
            }
        }

        byte[] bytes = File.ReadAllBytes(History);
        bytes[(ends[1] + ends[2]) / 2] ^= 1;
        File.WriteAllBytes(History, bytes);
        using PipelineRig rig = Open();

        Assert.Empty(rig.Send("lab/a", Reference(15)));
        Assert.Contains("falls in a gap", rig.Log);
        Assert.Equal((1005, 1025), (rig.One("lab/a", Reference(5))["estimate"], rig.One("lab/a", Reference(25))["estimate"]));
    }

    [Fact]
    public void A_sample_of_the_first_format_is_still_read()
    {
        File.Copy(Repository.File("tests/SoftSensor.Mqtt.Tests/Serving/References/format-1.history"), History);
        using PipelineRig rig = Open();

        Assert.Equal(1004.5, rig.One("lab/a", Reference(4.5))["estimate"]);
    }

    [Fact]
    public void A_new_model_is_not_taught_the_old_ones_residual()
    {
        using (PipelineRig rig = Open())
        {
            Read(rig, 0, 10);
            rig.Pipeline.Swap(new PlaceValueModel(shift: 40));
            Read(rig, 10, 20);
            Assert.Empty(rig.Send("lab/a", Reference(9.5)));
            Assert.Equal(1055, rig.One("lab/a", Reference(15))["estimate"]);
        }

        using PipelineRig back = Open();
        Assert.Empty(back.Send("lab/a", Reference(15)));
        Assert.Contains("under this model", back.Log);
    }

    [Fact]
    public async Task A_failing_disk_is_reported_and_nothing_is_lost_when_it_returns()
    {
        Directory.CreateDirectory(History);
        using (PipelineRig rig = Open())
        {
            Read(rig, 0, 10);
            await Eventually.True(() => rig.Wait(60) is [] && rig.Pipeline.Troubles().Any(trouble => trouble.Cause == "state_not_saved"));
            Directory.Delete(History);
        }

        using PipelineRig restarted = Open();
        Assert.Equal(1005, restarted.One("lab/a", Reference(5))["estimate"]);
    }

    [Fact]
    [Trait("Category", "Slow")]
    public void Ten_thousand_assets_all_get_a_correction_from_thinned_readings()
    {
        using var rig = new PipelineRig(Settings) { Records = false };
        string[] assets = [.. Enumerable.Range(0, 10_000).Select(asset => $"{asset}")];
        Array.ForEach(assets, asset => Read(rig, 0, 120, asset));
        Array.ForEach(assets, asset => rig.Send($"lab/{asset}", Reference(9.5, offset: 3)));
        rig.Records = true;

        Assert.All(assets, asset => Assert.InRange(Read(rig, 120, 121, asset)[0]["NOx_correction"], 0.01, 3));
    }

    public void Dispose() => folder.Dispose();

    /// <summary>By default so far off that an alert tells what it was compared with.</summary>
    private static string Reference(double minute, double offset = 500) =>
        FormattableString.Invariant($$"""{"ts":{{Start + (60 * minute)}},"NOx":{{1000 + minute + offset}}}""");

    private static Published[] Read(PipelineRig rig, int first, int end, string asset = "a") =>
    [
        .. Enumerable.Range(first, end - first)
            .SelectMany(minute => rig.Send($"in/{asset}", $$"""{"ts":{{Start + (60 * minute)}},"rpm":1,"load":{{minute}}}""")),
    ];

    private PipelineRig Open() => new(Settings, stateDirectory: folder.Root);
}
