using SoftSensor.Mqtt.Serving;

namespace SoftSensor.Mqtt.Tests.Serving.References;

public class ReferenceTests
{
    private const string Settings = """ "Readings": "in/+", "Estimates": "out/{1}", "References": "lab/+", "Alerts": "alerts/{1}" """;

    [Fact]
    public void References_correct_only_their_own_asset_and_output()
    {
        using var rig = new PipelineRig(Settings, new PlaceValueModel(outputs: "NOx,CO"));
        for (int i = 0; i < 30; i++)
        {
            Assert.Empty(rig.Send("lab/a", """{"rpm":3,"load":4,"nox":3005,"CO":null}"""));
        }

        Published corrected = rig.One("in/a", "[1,2]");

        Assert.Equal(1003, corrected["NOx"], tolerance: 0.05);
        Assert.Equal((2004, "\"good\""), (corrected["CO"], corrected.Raw("quality")));
        Assert.Equal("1002", rig.One("in/b", "[1,2]").Summary);
        Assert.Equal(0, rig.AllocatedBy("in/a", "[1,2]"u8.ToArray()));
    }

    [Fact]
    public void A_reset_clears_one_assets_correction_for_good_and_leaves_the_others()
    {
        using var folder = new TempFolder();
        double corrected;
        using (var rig = new PipelineRig(Settings, stateDirectory: folder.Root))
        {
            rig.Send("lab/a", "[1,2,1003]");
            rig.Send("lab/b", "[1,2,1003]");
            rig.Send("lab/b", """{"reset":true,"button":1}""");
            corrected = rig.One("in/a", "[1,2]")["NOx"];
            Assert.InRange(corrected, 1002.05, 1003);

            Assert.Empty(rig.Send("lab/a", """{"reset":true}"""));

            Published reset = rig.One("in/a", "[1,2]");
            Assert.Equal((1002, 0), (reset["NOx"], reset["NOx_correction"]));
        }

        using var restarted = new PipelineRig(Settings, stateDirectory: folder.Root);
        Assert.Equal((1002, corrected), (restarted.One("in/a", "[1,2]")["NOx"], restarted.One("in/b", "[1,2]")["NOx"]));
    }

    [Fact]
    public void A_surprise_is_reported_at_once_and_followed_only_when_later_references_agree()
    {
        using var rig = new PipelineRig(Settings);

        Published alert = rig.One("lab/a", """{"id":1,"ts":5,"rpm":1,"load":2,"NOx":1050}""");
        Assert.Equal(
            """alerts/a {"id":1,"ts":5,"sensor":"engine","asset":"a","output":"NOx","verdict":"outlier","measured":1050,"estimate":1002,"low":1000,"high":1004,"bias":-48,"rmse":48,"coverage":0,"detail":null}""",
            $"{alert.Topic} {alert.Text}");
        Assert.Contains("likely outlier", rig.Log);
        Assert.Equal("1002", rig.One("in/a", "[1,2]").Summary);

        Assert.Equal("\"outlier\"", rig.One("lab/a", "[1,2,1052]").Raw("verdict"));
        Published doubted = rig.One("in/a", "[1,2]");
        Assert.Equal("1002 uncertain reference_disagrees:NOx", doubted.Summary);
        Assert.InRange(doubted["NOx_high"], 1050, 1060);

        Assert.Equal("\"atypical\"", rig.One("lab/a", "[1,2,1051]").Raw("verdict"));
        Assert.Equal("1051 uncertain atypical_regime:NOx", rig.One("in/a", "[1,2]").Summary);
        Assert.Equal(
            (3, 2, 1),
            (
                rig.Pipeline.Count(SensorCount.References),
                rig.Pipeline.Count(SensorCount.Outliers),
                rig.Pipeline.Count(SensorCount.Regimes)));

        Assert.Equal("\"regime_ended\"", rig.One("lab/a", "[1,2,1002.5]").Raw("verdict"));
        Assert.Equal("1002", rig.One("in/a", "[1,2]").Summary);
    }

    [Fact]
    public void A_late_reference_counts_unless_it_belongs_to_an_earlier_regime()
    {
        using var rig = new PipelineRig(Settings);
        rig.Send(
            "lab/a",
            """[{"ts":"2026-02-20T00:00:00Z","rpm":1,"load":2,"NOx":1050},{"ts":"2099-01-01T00:00:00Z","rpm":1,"load":2,"NOx":1050},[1,2,1050]]""");

        rig.Send("lab/a", """{"ts":"2026-02-19T00:00:00Z","rpm":1,"load":2,"NOx":1002}""");
        Assert.Equal(1050, rig.One("in/a", "[1,2]")["NOx"]);

        rig.Send("lab/a", """{"ts":"2026-02-18T00:00:00Z","rpm":7,"load":8,"NOx":7057}""");
        Assert.InRange(rig.One("in/a", "[1,2]")["NOx"], 1050.1, 1051);
    }

    [Fact]
    public void A_redelivered_or_retained_reference_does_not_count_again()
    {
        const string Reference = """{"id":1,"rpm":1,"load":2,"NOx":1003}""";
        using var rig = new PipelineRig(Settings);
        rig.Send("lab/a", Reference);
        string once = rig.One("in/a", "[1,2]").Text;

        rig.Send("lab/a", Reference);
        rig.Send("lab/a", "[1,2,1003]", retained: true);

        Assert.Equal(once, rig.One("in/a", "[1,2]").Text);
        Assert.Equal((1, 1), (rig.Pipeline.Count(SensorCount.References), rig.Pipeline.Count(SensorCount.ReferencesIgnored)));
    }

    [Theory]
    [InlineData("{", "it is unreadable")]
    [InlineData("""{"rpm":1,"load":2}""", "no usable value")]
    [InlineData("""{"rpm":1,"load":2,"NOx":-9999}""", "no usable value")]
    [InlineData("""{"rpm":1,"load":2,"NOx":{"v":1003,"q":"uncertain"}}""", "no usable value")]
    [InlineData("""{"rpm":1,"NOx":1003}""", "give no estimate (input_missing:load)")]
    [InlineData("""{"ts":"2026-03-01T09:00:00Z","NOx":1003}""", "no reading that old")]
    [InlineData("""{"ts":"2026-02-26T10:00:00Z","NOx":1003}""", "over two days older")]
    [InlineData("""{"ts":"2026-03-01T11:00:00Z","NOx":1003}""", "in the future")]
    [InlineData("""{"rpm":1,"load":2,"NOx":1e300}""", "its value is absurd")]
    public void A_useless_reference_changes_nothing_and_the_log_says_why(string reference, string reason)
    {
        using var rig = new PipelineRig(Settings);
        string before = rig.One("in/a", "[1,2]").Text;

        Assert.Empty(rig.Send("lab/a", reference));

        Assert.Equal(before, rig.One("in/a", "[1,2]").Text);
        Assert.Contains(reason, rig.Log);
    }

    [Fact]
    public void With_a_history_a_reference_without_inputs_is_paired_by_its_time()
    {
        using var rig = new PipelineRig(Settings + """, "History": 3, "Outputs": {"NOx": {"Field": "ppm", "Scale": 2}} """);
        for (int minute = 0; minute < 4; minute++)
        {
            rig.Send("in/a", $$"""{"ts":{{1767225600 + (60 * minute)}},"rpm":{{minute}},"load":0}""");
        }

        Assert.Empty(rig.Send("lab/a", """{"ts":"2026-01-01T00:00:00Z","ppm":9000}"""));
        Assert.Equal(2000, rig.One("lab/a", """{"ts":"2026-01-01T00:02:03Z","ppm":9000}""")["estimate"]);
        rig.Send("in/a", "[5,0]");
        Published bare = rig.One("lab/a", "100");
        Assert.Equal((5000, 200), (bare["estimate"], bare["measured"]));
    }

    [Fact]
    public void Readings_may_be_their_own_references_and_are_answered_first()
    {
        using var rig = new PipelineRig(""" "References": "in" """);

        Assert.Equal("1002", rig.One("""{"rpm":1,"load":2,"NOx":1003}""").Summary);
        Assert.InRange(rig.One("[1,2]")["NOx"], 1002.05, 1002.5);
        Assert.Equal((0, 1), (rig.Pipeline.Count(SensorCount.ReferencesIgnored), rig.Pipeline.Stages.Subscriptions.Length));
    }
}
