using System.Text;
using SoftSensor.Mqtt.Link.Messages;

namespace SoftSensor.Mqtt.Tests.Serving.State;

/// <summary>What a killed service leaves is its folder as it stands, so these tests start a second one on a copy.</summary>
public sealed class CrashTests : IDisposable
{
    private const string Fleet = """ "Readings": "in/+", "Estimates": "out/{1}" """, Totals = Fleet + """, "Totals": true """;
    private const string Periods = """, "Periods": { "Seconds": 60, "Topic": "periods/{1}" } """;
    private const string Limits = """, "Limits": ["NOx<=50"], "Alerts": "alerts/{1}" """;

    private readonly TempFolder folder = new(), copy = new();

    [Theory]
    [InlineData(true, "")]
    [InlineData(false, "")]
    [InlineData(true, """, "TrustClock": true""")]
    [InlineData(false, """, "TrustClock": true""")]
    public void A_total_goes_on_from_the_last_that_was_published(bool wasSaved, string clock)
    {
        if (wasSaved)
        {
            using PipelineRig earlier = Start(Totals + clock, folder);
            Send(earlier, "a", 0, 100);
        }

        using (PipelineRig killed = Start(Totals + clock, folder))
        {
            Send(killed, "a", wasSaved ? 100 : 0, 1000);
            Send(killed, "b", 0, 10);
            CopyFolder();
        }

        using PipelineRig next = Start(Totals + clock, copy);
        Assert.All(Send(next, "a", 500, 1000), again => Assert.Equal(2 * 999, again["NOx_total"]));
        Published last = Send(next, "a", 1000, 1010)[^1];
        Assert.Equal((2 * 1009, 0), (last["NOx_total"], last["uncounted_seconds"]));
        Assert.Equal(2 * 9, Send(next, "b", 9, 10)[0]["NOx_total"]);
    }

    [Fact]
    public void Every_asset_of_a_growing_fleet_keeps_its_total_through_two_kills()
    {
        string[] assets = [.. Enumerable.Range(0, 500).Select(asset => $"{asset}")];
        using (PipelineRig killed = Start(Totals, folder))
        {
            Array.ForEach(assets, asset => Send(killed, asset, 0, 3));
            CopyFolder();
        }

        using (PipelineRig killedAgain = Start(Totals, copy))
        {
            Array.ForEach(["new", .. assets[..250]], asset => Send(killedAgain, asset, 3, 4));
            CopyFolder(copy, folder);
        }

        using PipelineRig next = Start(Totals, folder);
        Assert.All(assets, asset => Assert.Equal(2 * 4, Send(next, asset, 4, 5)[0]["NOx_total"]));
    }

    [Fact]
    public void Totals_outlive_a_kill_just_after_a_change_of_outputs()
    {
        var wider = new PlaceValueModel(outputs: "NOx,CO");
        using (PipelineRig killed = Start(Totals, folder))
        {
            Send(killed, "a", 0, 100);
            killed.Pipeline.Swap(wider);
            CopyFolder();
        }

        using var next = new PipelineRig(Totals, wider, copy.Root);
        Assert.Equal(2 * 100, Send(next, "a", 100, 101)[0]["NOx_total"]);
    }

    [Fact]
    public void Damage_anywhere_in_the_totals_costs_one_asset_one_reading_at_most()
    {
        using (PipelineRig killed = Start(Totals, folder))
        {
            Send(killed, "a", 0, 10);
            Send(killed, "b", 0, 10);
            CopyFolder();
        }

        byte[] sound = File.ReadAllBytes(copy.File("engine.totals"));
        HashSet<(double, double)> outcomes = [];
        for (int place = 0; place < 700; place += 13)
        {
            CopyFolder(copy, folder);
            File.WriteAllBytes(folder.File("engine.totals"), [.. sound[..place], (byte)~sound[place], .. sound[(place + 1)..]]);
            using PipelineRig next = Start(Totals, folder);
            outcomes.Add((Send(next, "a", 8, 9)[0]["NOx_total"], Send(next, "b", 8, 9)[0]["NOx_total"]));
        }

        Assert.Equal([(16, 18), (18, 16), (18, 18)], outcomes.Order());
    }

    [Theory]
    [InlineData("noise", 99)]
    [InlineData("cut short", 99)]
    [InlineData("older", 99)]
    [InlineData("without its journal", 0)]
    public void Totals_that_cannot_be_trusted_are_passed_over(string fault, int seconds)
    {
        using (PipelineRig first = Start(Totals, folder))
        {
            Send(first, "a", 0, 50);
            CopyFolder();
            Send(first, "a", 50, 100);
        }

        byte[] bytes = File.ReadAllBytes((fault == "older" ? copy : folder).File("engine.totals"));
        new Random(1).NextBytes(fault == "noise" ? bytes : []);
        File.WriteAllBytes(folder.File("engine.totals"), fault == "cut short" ? bytes[..101] : bytes);
        if (fault == "without its journal")
        {
            File.Delete(folder.File("engine.running.jsonl"));
        }

        using PipelineRig next = Start(Totals, folder);
        Assert.Equal(2 * seconds, Send(next, "a", 99, 100)[0]["NOx_total"]);
    }

    [Fact]
    public async Task Totals_that_cannot_be_kept_are_a_trouble_until_they_can()
    {
        Directory.CreateDirectory(folder.File("engine.totals"));
        using PipelineRig rig = Start(Totals, folder);
        Assert.Equal(2 * 9, Send(rig, "a", 0, 10)[^1]["NOx_total"]);
        Assert.Equal("state_not_saved", Assert.Single(rig.Pipeline.Troubles()).Cause);

        Directory.Delete(folder.File("engine.totals"));
        await Eventually.True(() => rig.Wait(5) is [] && !rig.Pipeline.Troubles().Any());
        Send(rig, "a", 10, 20);
        CopyFolder();

        using PipelineRig next = Start(Totals, copy);
        Assert.Equal(2 * 20, Send(next, "a", 20, 21)[0]["NOx_total"]);
    }

    [Theory]
    [InlineData(Fleet)]
    [InlineData(Totals)]
    public void A_period_goes_on_and_counts_a_redelivered_reading_once(string settings)
    {
        using (PipelineRig killed = Start(settings + Periods, folder))
        {
            Send(killed, "a", 0, 100);
            killed.Wait(0.1);
            CopyFolder();
        }

        using PipelineRig next = Start(settings + Periods, copy);
        Published period = Assert.Single(Send(next, "a", 50, 130), message => message.Topic == "periods/a");
        Assert.Equal((60, 2 * 60, 1), (period["start"], period["NOx_total"], period["NOx_available"]));
    }

    [Fact]
    public void A_period_that_may_not_have_been_sent_is_published_again()
    {
        using (PipelineRig killed = Start(Totals + Periods, folder))
        {
            Send(killed, "a", 0, 60);
            killed.Wait(0.1);
            Send(killed, "a", 60, 61);
            CopyFolder();
        }

        using PipelineRig next = Start(Totals + Periods, copy);
        Published period = Assert.Single(Send(next, "a", 60, 70), message => message.Topic == "periods/a");
        Assert.Equal((0, 1), (period["start"], period["NOx_available"]));
    }

    [Fact]
    public void An_alert_is_not_repeated_and_its_end_is_not_lost()
    {
        using (PipelineRig killed = Start(Fleet + Limits, folder))
        {
            Send(killed, "a", 0, 1, load: 60);
            killed.Wait(0.1);
            CopyFolder();
        }

        using PipelineRig next = Start(Fleet + Limits, copy);
        Published[] all = [.. Send(next, "a", 1, 2, load: 60), .. Send(next, "a", 2, 10)];
        Assert.Equal("\"within\"", Assert.Single(all, message => message.Topic == "alerts/a").Raw("verdict"));
    }

    [Theory]
    [InlineData(Fleet, 0)]
    [InlineData(Totals, 0)]
    [InlineData(Fleet + Periods, 0)]
    [InlineData(Totals, -1000)]
    public void A_memory_from_an_older_save_is_not_good_until_it_is_right(string settings, int setBack)
    {
        var model = SensorModel.Load(Repository.File("config/models/simulated-drive.json"));
        using var unbroken = new PipelineRig(settings, model);
        using (var earlier = new PipelineRig(settings, model, folder.Root))
        {
            Array.ForEach([earlier, unbroken], rig => Drive(rig, 0, 500, fuel: 15));
        }

        // The fuel is higher while nothing is saved, and is back after the kill, so that only the memory could tell.
        using (var killed = new PipelineRig(settings, model, folder.Root))
        {
            Array.ForEach([killed, unbroken], rig => Drive(rig, 500, 1000, fuel: 35, setBack));
            killed.Wait(0.1);
            CopyFolder();
        }

        using var next = new PipelineRig(settings, model, copy.Root);
        (Published[] restored, Published[] right) = (Drive(next, 1000, 1500, 15, setBack), Drive(unbroken, 1000, 1500, 15, setBack));

        Assert.Contains("warming_up", restored[0].Summary);
        Assert.True(IsGood(restored[^1]));
        Assert.All(
            restored.Zip(right).Where(pair => IsGood(pair.First)),
            pair => Assert.InRange(pair.Second["NOx"], pair.First["NOx_low"], pair.First["NOx_high"]));

        static bool IsGood(Published estimate) => estimate.Raw("quality") == "\"good\"";
    }

    [Fact]
    public void A_forgotten_asset_leaves_its_room_to_the_next()
    {
        using PipelineRig rig = Start(Fleet + Limits + """, "MaxAssets": 1""", folder);
        for (int asset = 0; asset < 100; asset++)
        {
            Send(rig, $"{asset}", 0, 1, load: 60);
            rig.Wait(3600);
        }

        Assert.Equal(4096, new FileInfo(folder.File("engine.reports")).Length);
    }

    [Fact]
    public void A_sample_of_the_first_format_is_still_read()
    {
        foreach (string sample in Directory.GetFiles(Repository.File("tests/SoftSensor.Mqtt.Tests/Serving/State/Killed")))
        {
            File.Copy(sample, folder.File(Path.GetFileName(sample)));
        }

        using PipelineRig next = Start(Totals + Periods, folder);
        Published[] all = Send(next, "a", 200, 241);
        Assert.Equal(2 * 200, all[0]["NOx_total"]);
        Assert.Equal(1, Assert.Single(all, message => message.Topic == "periods/a")["NOx_available"]);
    }

    [Fact]
    public void Keeping_the_state_allocates_nothing()
    {
        using PipelineRig rig = Start(Totals + Periods + Limits + """, "References": "lab/+", "History": 1""", folder);
        byte[] reading = Encoding.UTF8.GetBytes("""{"ts":"2026-03-01T10:00:00Z","rpm":0,"load":2}""");

        // The time stands still, and buffers grow once for the flag that says so.
        rig.AllocatedBy("in/a", reading);
        rig.Records = false;
        Assert.Equal(0, Allocations.During(() =>
        {
            rig.Pipeline.Process(new InboundMessage("in/a", reading, rig.Clock.GetUtcNow()));
            rig.Pipeline.Tick(mayPublish: false);
        }));
    }

    public void Dispose()
    {
        folder.Dispose();
        copy.Dispose();
    }

    private static PipelineRig Start(string settings, TempFolder state) => new(settings, stateDirectory: state.Root);

    private static Published[] Send(PipelineRig rig, string asset, int first, int end, int load = 2) =>
    [
        .. Enumerable.Range(first, end - first)
            .SelectMany(second => rig.Send($"in/{asset}", $$"""{"ts":{{second}},"rpm":0,"load":{{load}}}""")),
    ];

    /// <summary>Five readings a second, as the model had.</summary>
    private static Published[] Drive(PipelineRig rig, int first, int end, int fuel, int shift = 0) =>
    [
        .. Enumerable.Range(first, end - first).SelectMany(row =>
        {
            rig.Clock.Advance(TimeSpan.FromSeconds(0.2));
            double seconds = shift + (row / 5.0);
            return rig.Send("in/a", FormattableString.Invariant($$"""{"ts":{{seconds}},"speed":2200,"fuel_mass":{{fuel}},"egr":14}"""));
        }).Where(message => message.Topic == "out/a"),
    ];

    private void CopyFolder(TempFolder from = null, TempFolder to = null)
    {
        foreach (string path in Directory.GetFiles((from ?? folder).Root).Where(path => Path.GetExtension(path) is not (".lock" or ".tmp")))
        {
            File.Copy(path, (to ?? copy).File(Path.GetFileName(path)), overwrite: true);
        }
    }
}
