using System.Text.Json;
using SoftSensor.Mqtt.Serving;

namespace SoftSensor.Mqtt.Tests.Serving.References;

public sealed class ReferenceHealthTests
{
    private const long Start = 1735689600;
    private const string Settings = """ "Readings": "in/+", "Estimates": "out/{1}", "References": "lab/+", "Alerts": "alerts/{1}" """;

    private readonly Random random = new(1);
    private int hour;

    [Theory]
    [InlineData("""{"rpm":1,"load":2,"NOx":1002}""")]
    [InlineData("""{"reset":true}""")]
    public void Five_unused_references_in_a_row_degrade_until_one_is_used_or_a_reset(string remedy)
    {
        using var rig = new PipelineRig(Settings);
        rig.Send("in/a", "[1,2]");
        Published[] Old(int id, string asset = "a") => rig.Send($"lab/{asset}", $$"""{"id":{{id}},"ts":{{Start}},"NOx":1002}""");

        Assert.Empty(Old(1).Concat(Old(2)).Concat(Old(3)).Concat(Old(4)).Concat(Old(4)).Concat(Old(5, "b")));
        Assert.Empty(rig.Pipeline.Troubles());

        Published alert = Assert.Single(Old(5));
        Assert.Equal(("alerts/a", "\"references_unused\"", "null"), (alert.Topic, alert.Raw("verdict"), alert.Raw("measured")));
        Assert.Empty(Old(6));
        Assert.Contains("(a) could not use its last 6 references, the latest because it is over two days", Trouble(rig).Detail);

        Assert.Equal("\"references_sound\"", rig.One("lab/a", remedy).Raw("verdict"));
        Assert.Empty(rig.Pipeline.Troubles());
    }

    [Fact]
    public void Duplicates_and_retained_references_are_no_failures()
    {
        using var rig = new PipelineRig(Settings);
        for (int copy = 0; copy < 20; copy++)
        {
            Assert.Empty(rig.Send("lab/a", """{"id":1,"rpm":1,"load":2,"NOx":1003}""", retained: copy % 2 == 1));
        }

        Assert.Empty(rig.Pipeline.Troubles());
    }

    [Fact]
    public void A_whole_fleet_in_trouble_is_one_sentence()
    {
        using var rig = new PipelineRig(Settings);
        Assert.Equal(100, Enumerable.Range(0, 500).Sum(turn => rig.Send($"lab/{turn % 100}", "{").Length));
        Assert.EndsWith("it is unreadable. So it is for 100 assets.", Trouble(rig).Detail);
    }

    [Fact]
    public void References_that_keep_missing_their_intervals_degrade_until_they_stop()
    {
        using var rig = new PipelineRig(Settings);
        Refer(rig, 50, Normal);

        // Each is wilder than the last, so that no interval can learn to hold them.
        double size = 10;
        Published start = Assert.Single(Refer(rig, 14, () => size *= -1.4), alert => alert.Raw("detail") != "null");
        Assert.Equal(("\"references_outside\"", "\"NOx\""), (start.Raw("verdict"), start.Raw("output")));
        Assert.InRange(start["coverage"], 0.6, 0.85);
        Assert.Equal(TroubleCause.ReferencesOutside, Trouble(rig).Cause);

        Assert.Single(Refer(rig, 40, Normal), alert => alert.Raw("verdict") == "\"references_sound\"");
        Assert.Empty(rig.Pipeline.Troubles());
    }

    [Fact]
    public void A_year_of_sound_hourly_references_stays_healthy()
    {
        using var rig = new PipelineRig(Settings);

        Assert.DoesNotContain(Refer(rig, 365 * 24, Normal), alert => alert.Raw("detail") != "null");
        Assert.InRange(rig.Pipeline.Context.Agreements["NOx"].Rmse, 0.7, 1.4);
    }

    [Fact]
    public void On_request_every_reference_is_reported_with_the_figures_so_far()
    {
        using var rig = new PipelineRig(Settings + """, "AlertEveryReference": true """);
        Published[] alerts = Refer(rig, 40, () => 1 + Normal());
        double[] errors = [.. alerts.Select(alert => alert["estimate"] - alert["measured"])];

        Assert.Equal((40, JsonValueKind.Null), (alerts.Length, alerts[^1].Json.GetProperty("detail").ValueKind));
        Assert.Equal(errors.Average(), alerts[^1]["bias"], 1e-9);
        Assert.Equal(Math.Sqrt(errors.Average(error => error * error)), alerts[^1]["rmse"], 1e-9);
        int inside = alerts.Count(alert => alert["measured"] >= alert["low"] && alert["measured"] <= alert["high"]);
        Assert.Equal(inside / 40.0, alerts[^1]["coverage"], 1e-9);
    }

    private static SensorTrouble Trouble(PipelineRig rig) => Assert.Single(rig.Pipeline.Troubles());

    private double Normal() => Math.Sqrt(-2 * Math.Log(1 - random.NextDouble())) * Math.Cos(Math.Tau * random.NextDouble());

    private Published[] Refer(PipelineRig rig, int count, Func<double> error) =>
    [
        .. Enumerable.Range(0, count).SelectMany(_ => rig.Send(
            "lab/a", JsonSerializer.Serialize(new { ts = Start + (3600 * hour++), rpm = 9, load = 2, NOx = 9002 + error() }))),
    ];
}
