using System.Text;
using SoftSensor.Mqtt.Assets;
using SoftSensor.Mqtt.Serving;
using SoftSensor.Mqtt.Serving.Assets;

namespace SoftSensor.Mqtt.Tests.Serving.Assets;

public class AssetTests
{
    private const string Fleet = """ "Readings": "in/+", "Estimates": "out/{1}" """;

    [Fact]
    public void A_hundred_thousand_assets_fit()
    {
        using var rig = new PipelineRig(Fleet) { Records = false };
        for (int asset = 0; asset < 100_000; asset++)
        {
            rig.Send($"in/{asset}", "[1,2]");
        }

        Assert.Equal((100_000, 0), (rig.Pipeline.AssetCount, rig.Pipeline.Count(SensorCount.AssetsRefused)));
        Assert.Equal(0, rig.AllocatedBy("in/99999", "[1,2]"u8.ToArray()));
        Assert.Equal(["0", "1"], rig.Pipeline.Assets.Take(2).Select(asset => asset.Name));
    }

    [Theory]
    [InlineData("", "1002")]
    [InlineData(""", "MaxAgeSeconds": 5""", "bad too_many_assets")]
    public void A_full_table_still_serves_whole_readings(string settings, string expected)
    {
        using var rig = new PipelineRig(Fleet + """, "MaxAssets": 1""" + settings);
        rig.Send("in/a", "[1,2]");

        Published extra = rig.One("in/b", "[1,2]");

        Assert.Equal(("out/b", expected), (extra.Topic, extra.Summary));
        Assert.Equal((1, 1), (rig.Pipeline.AssetCount, rig.Pipeline.Count(SensorCount.AssetsRefused)));
        Assert.Contains("Raise MaxAssets", rig.Log);
    }

    [Fact]
    public void An_asset_with_a_huge_name_is_served_but_not_kept()
    {
        using var rig = new PipelineRig(Fleet);

        Assert.Equal(("1002", 0), (rig.One("in/" + new string('x', AssetTable.LongestName + 1), "[1,2]").Summary, rig.Pipeline.AssetCount));
    }

    [Fact]
    public void A_full_table_makes_room_by_forgetting_assets_that_are_long_silent()
    {
        using var rig = new PipelineRig(Fleet + """, "MaxAssets": 2""");
        rig.Send("in/gone", "[1,2]");
        rig.Wait(3600);
        rig.Send("in/alive", "[1,2]");
        rig.Send("in/new", "[1,2]");

        Assert.Equal(["alive", "new"], rig.Pipeline.Assets.Select(asset => asset.Name));
    }

    [Fact]
    public async Task A_snapshot_from_another_thread_is_never_half_of_two_estimates()
    {
        using var rig = new PipelineRig(Fleet) { Records = false };
        byte[][] payloads = [.. new[] { "[1,2]", "[3,null]", "[5,6]" }.Select(Encoding.UTF8.GetBytes)];
        rig.Send("in/a", payloads[0]);
        Task<HashSet<string>> reader = Task.Run(
            () => Enumerable.Range(0, 20_000).Select(_ => Describe(rig.Pipeline.Assets.First().Snapshot())).ToHashSet());

        for (int i = 1; !reader.IsCompleted; i++)
        {
            rig.Send("in/a", payloads[i % 3]);
        }

        Assert.Subset(new HashSet<string> { "1 Good 1 1002 ", "2 Bad 3 NaN input_missing:load", "0 Good 5 5006 " }, await reader);

        static string Describe(AssetSnapshot asset) =>
            FormattableString.Invariant(
                $"{asset.Count % 3} {asset.Quality} {asset.Inputs[0]} {asset.Estimates[0].Value} {string.Join(' ', asset.Flags)}");
    }
}
