namespace SoftSensor.Mqtt.Tests.Serving.State;

[Trait("Category", "Slow")]
public sealed class SavedStateTests : IDisposable
{
    private const string Settings = """ "Readings": "in/+", "Estimates": "out/{1}", "References": "lab/+" """;

    private readonly TempFolder folder = new();

    private string StateFile => Assert.Single(Directory.GetFiles(folder.Root, "*.jsonl"));

    [Fact]
    public void A_restart_continues_exactly_and_remembers_what_was_applied()
    {
        using var unbroken = new PipelineRig(Settings);
        foreach ((int id, int measured) in new[] { (1, 1003), (1, 1003), (2, 1050), (3, 1051), (4, 1052), (5, 1050), (6, 1002) })
        {
            using PipelineRig restarted = Start();
            Assert.Equal(unbroken.One("in/a", "[1,2]").Text, restarted.One("in/a", "[1,2]").Text);
            Assert.All([unbroken, restarted], rig => rig.Send("lab/a", $$"""{"id":{{id}},"rpm":1,"load":2,"NOx":{{measured}}}"""));
        }
    }

    [Fact]
    public async Task A_reference_reaches_the_disk_without_a_tick_or_a_clean_stop()
    {
        using PipelineRig running = Replica();
        Teach(running, "a");

        await Eventually.True(() =>
        {
            using PipelineRig successor = Replica();
            return Estimate(successor, "a") == 1050;
        });
    }

    [Fact]
    public void A_sample_of_the_first_format_is_still_read()
    {
        string sample = Assert.Single(Directory.GetFiles(Repository.File("tests/SoftSensor.Mqtt.Tests/Serving/State/Samples")));
        File.Copy(sample, folder.File(Path.GetFileName(sample)));

        using PipelineRig rig = Start();

        Assert.Equal("1050 uncertain atypical_regime:NOx", rig.One("in/a", "[1,2]").Summary);
        Assert.Equal(1002.1031390134529, Estimate(rig, "b"), 1e-9);
        Assert.Equal("", rig.Log);
    }

    [Theory]
    [InlineData("a changed digit")]
    [InlineData("a line cut short")]
    [InlineData("binary")]
    public void Damage_costs_only_its_own_lines_and_the_file_is_kept(string damage)
    {
        TeachAndStop("a");
        TeachAndStop("b");
        Start().Dispose();
        string[] lines = File.ReadAllLines(StateFile);
        lines[2] = damage switch
        {
            "a changed digit" => lines[2].Replace("[48,", "[49,", StringComparison.Ordinal),
            "a line cut short" => lines[2][..40],
            _ => "\0\0\u0001",
        };
        File.WriteAllLines(StateFile, lines);

        using PipelineRig rig = Start();

        Assert.Equal((1050, 1002), (Estimate(rig, "a"), Estimate(rig, "b")));
        Assert.Contains("is damaged, first at line 3", rig.Log);
        Assert.Equal(lines, File.ReadAllLines(Assert.Single(Directory.GetFiles(folder.Root, "*.damaged-*"))));
    }

    [Fact]
    public void A_file_from_a_newer_release_is_refused_and_left_alone()
    {
        const string Newer = "{\"formatVersion\":2}\nsomething else\n";
        TeachAndStop();
        File.WriteAllText(StateFile, Newer);

        Assert.Contains("newer than this release", Assert.Throws<InvalidInputException>(Start).Message);
        Assert.Equal(Newer, File.ReadAllText(StateFile));
    }

    [Fact]
    public void A_state_directory_that_cannot_be_made_is_refused() => Assert.Contains(
        "Set StateDirectory",
        Assert.Throws<InvalidInputException>(() => new PipelineRig(Settings, stateDirectory: folder.Write("file", ""))).Message);

    [Fact]
    public async Task A_failing_disk_is_logged_and_estimates_go_on_and_nothing_is_lost_when_it_returns()
    {
        using (PipelineRig rig = Start())
        {
            string path = StateFile;
            File.Delete(path);
            Directory.CreateDirectory(path);
            Teach(rig, "a");
            await Eventually.True(() => rig.Log.Contains("cannot save", StringComparison.Ordinal));
            Assert.Equal(1050, Estimate(rig, "a"));
            Directory.Delete(path);
        }

        using PipelineRig restarted = Start();
        Assert.Equal(1050, Estimate(restarted, "a"));
    }

    [Fact]
    public void Corrections_belong_to_their_model_and_return_with_it()
    {
        using PipelineRig rig = Start();
        Teach(rig, "a");

        rig.Pipeline.Swap(new PlaceValueModel());
        Assert.Equal(1050, Estimate(rig, "a"));
        rig.Pipeline.Swap(new PlaceValueModel(shift: 40));
        Assert.Equal(1042, Estimate(rig, "a"));
        rig.Pipeline.Swap(new PlaceValueModel(outputs: "NOx,CO"));
        Assert.Equal(1002, Estimate(rig, "a"));
        rig.Pipeline.Swap(new PlaceValueModel());
        Assert.Equal(1050, Estimate(rig, "a"));
    }

    [Fact]
    public void Replicas_that_share_a_folder_take_turns_to_write_it()
    {
        using (PipelineRig first = Replica(), second = Replica())
        {
            Assert.Contains("another instance", second.Log);
            first.Dispose();
            Teach(second, "a");
        }

        using PipelineRig restarted = Start();
        Assert.Equal(1050, Estimate(restarted, "a"));
    }

    [Theory]
    [InlineData(false, false)]
    [InlineData(false, true)]
    [InlineData(true, false)]
    public void A_second_service_is_refused_the_same_state_until_the_first_stops(bool firstInGroup, bool secondInGroup)
    {
        using (PipelineRig first = firstInGroup ? Replica() : Start())
        {
            Teach(first, "a");

            // Another model has another file of corrections, but would share the rest.
            string refusal = Assert.Throws<InvalidInputException>(
                () => new PipelineRig(Settings, new PlaceValueModel(shift: 1), folder.Root, secondInGroup)).Message;

            Assert.Contains("Give each its own StateDirectory", refusal);
        }

        using PipelineRig second = secondInGroup ? Replica() : Start();
        Assert.Equal(1050, Estimate(second, "a"));
    }

    [Fact]
    public void The_file_does_not_grow_for_ever()
    {
        using (PipelineRig rig = Start())
        {
            for (int i = 0; i < 20_000; i++)
            {
                rig.Send($"lab/{i % 100}", "[1,2,1003]");
            }
        }

        Assert.InRange(File.ReadAllLines(StateFile).Length, 101, 1400);
    }

    public void Dispose() => folder.Dispose();

    private static double Estimate(PipelineRig rig, string asset) => rig.One("in/" + asset, "[1,2]")["NOx"];

    private static void Teach(PipelineRig rig, string asset) => rig.Send("lab/" + asset, "[[1,2,1050],[1,2,1050],[1,2,1050]]");

    private PipelineRig Start() => new(Settings, stateDirectory: folder.Root);

    private PipelineRig Replica() => new(Settings, stateDirectory: folder.Root, shared: true);

    private void TeachAndStop(params string[] assets)
    {
        using PipelineRig rig = Start();
        Array.ForEach(assets, asset => Teach(rig, asset));
    }
}
