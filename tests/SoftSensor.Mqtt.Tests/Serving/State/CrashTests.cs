using System.Text;

namespace SoftSensor.Mqtt.Tests.Serving.State;

/// <summary>What a killed service leaves is its folder as it stands, so these tests start a second one on a copy.</summary>
public sealed class CrashTests : IDisposable
{
    private const string Settings = """ "Readings": "in/+", "Estimates": "out/{1}", "Totals": true """;

    private readonly TempFolder folder = new(), copy = new();

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_total_goes_on_from_the_last_that_was_published(bool wasSaved)
    {
        if (wasSaved)
        {
            using var earlier = new PipelineRig(Settings, stateDirectory: folder.Root);
            Send(earlier, "a", 0, 100);
        }

        using (var killed = new PipelineRig(Settings, stateDirectory: folder.Root))
        {
            Send(killed, "a", wasSaved ? 100 : 0, 1000);
            Send(killed, "b", 0, 10);
            CopyFolder();
        }

        using var next = new PipelineRig(Settings, stateDirectory: copy.Root);
        Assert.All(Send(next, "a", 500, 1000), again => Assert.Equal(2 * 999, again["NOx_total"]));
        Published last = Send(next, "a", 1000, 1010)[^1];
        Assert.Equal(2 * 1009, last["NOx_total"] + (2 * last["uncounted_seconds"]));
        Assert.InRange(last["uncounted_seconds"], 0, 0.5);
        Assert.Equal(2 * 9, Send(next, "b", 9, 10)[0]["NOx_total"]);
    }

    [Theory]
    [InlineData("damaged", 99)]
    [InlineData("older", 99)]
    [InlineData("without its journal", 0)]
    public void A_record_that_cannot_be_trusted_is_passed_over(string fault, int seconds)
    {
        using (var first = new PipelineRig(Settings, stateDirectory: folder.Root))
        {
            Send(first, "a", 0, 50);
            CopyFolder();
            Send(first, "a", 50, 100);
        }

        byte[] record = File.ReadAllBytes((fault == "older" ? copy : folder).File("engine.totals"));
        record.AsSpan(^(fault == "damaged" ? 48 : 0)).Fill(0x41);
        File.WriteAllBytes(folder.File("engine.totals"), record);
        if (fault == "without its journal")
        {
            File.Delete(folder.File("engine.running.jsonl"));
        }

        using var next = new PipelineRig(Settings, stateDirectory: folder.Root);
        Assert.Equal(2 * seconds, Send(next, "a", 99, 100)[0]["NOx_total"]);
    }

    [Fact]
    public void A_sample_of_the_first_format_is_still_read()
    {
        foreach (string sample in Directory.GetFiles(Repository.File("tests/SoftSensor.Mqtt.Tests/Serving/State/Killed")))
        {
            File.Copy(sample, folder.File(Path.GetFileName(sample)));
        }

        using var next = new PipelineRig(Settings, stateDirectory: folder.Root);
        Assert.Equal(2 * 200, Send(next, "a", 200, 201)[0]["NOx_total"]);
    }

    [Fact]
    public void Keeping_the_totals_allocates_nothing()
    {
        using var rig = new PipelineRig(Settings, stateDirectory: folder.Root);
        byte[] reading = Encoding.UTF8.GetBytes("""{"ts":"2026-03-01T10:00:00Z","rpm":0,"load":2}""");

        // The time stands still, and buffers grow once for the flag that says so.
        rig.AllocatedBy("in/a", reading);
        Assert.Equal(0, rig.AllocatedBy("in/a", reading));
    }

    public void Dispose()
    {
        folder.Dispose();
        copy.Dispose();
    }

    private static Published[] Send(PipelineRig rig, string asset, int first, int end) =>
        [.. Enumerable.Range(first, end - first).Select(second => rig.One($"in/{asset}", $$"""{"ts":{{second}},"rpm":0,"load":2}"""))];

    private void CopyFolder()
    {
        foreach (string name in new[] { "engine.totals", "engine.running.jsonl" })
        {
            File.Copy(folder.File(name), copy.File(name));
        }
    }
}
