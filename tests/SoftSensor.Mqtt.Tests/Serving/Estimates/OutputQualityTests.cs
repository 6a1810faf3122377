namespace SoftSensor.Mqtt.Tests.Serving.Estimates;

public class OutputQualityTests
{
    private const string Reading = """{"rpm":1,"load":2}""";

    private static readonly PlaceValueModel Model = new(outputs: "NOx,CO,HC");

    [Fact]
    public void An_output_with_a_large_correction_does_not_cost_the_others_their_quality()
    {
        using var rig = new PipelineRig(""" "References": "lab" """, Model);
        Assert.Equal("good: good good good", Qualities(rig.One(Reading)));
        double co = rig.One(Reading)["CO"];
        for (int id = 0; id < 12; id++)
        {
            rig.Send("lab", $$"""{"id":{{id}},"rpm":1,"load":2,"CO":{{co + 300 + (id % 3)}}}""");
        }

        Assert.Equal("""["large_correction:CO"]""", rig.One(Reading).Raw("flags"));
        Assert.Equal("uncertain: good uncertain good", Qualities(rig.One(Reading)));
        Assert.Equal([Quality.Good, Quality.Uncertain, Quality.Good], rig.Pipeline.Assets.Single().Snapshot().Qualities);
    }

    [Theory]
    [InlineData("""{"rpm":{"v":1,"q":64},"load":2}""", "uncertain: uncertain uncertain uncertain")]
    [InlineData("""{"rpm":1}""", "bad: bad bad bad")]
    [InlineData("{", "bad: bad bad bad")]
    public void A_flag_on_the_reading_counts_for_every_output(string reading, string expected)
    {
        using var rig = new PipelineRig(model: Model);
        Assert.Equal(expected, Qualities(rig.One(reading)));
    }

    [Theory]
    [InlineData("NOx")]
    [InlineData("NOx,NOx_quality")]
    public void There_is_none_for_one_output_or_where_the_name_is_taken(string outputs)
    {
        using var rig = new PipelineRig(model: new PlaceValueModel(outputs: outputs));
        Assert.DoesNotContain("_quality\":\"", rig.One(Reading).Text);
    }

    [Fact]
    public void Sparkplug_and_Home_Assistant_have_them_too()
    {
        using PipelineRig node = new(""" "Estimates": "spBv1.0/soft/NDATA/nox" """, Model);
        using PipelineRig home = new(""" "HomeAssistant": true """, Model);
        byte[] birth = Assert.Single(node.During(node.Pipeline.Connected)).Payload;

        Assert.True(birth.AsSpan().IndexOf("HC_quality"u8) > 0);
        Assert.Equal(4, Assert.Single(node.Send(Reading)).Payload.AsSpan().Count("good"u8));
        Assert.Single(home.Send(Reading), message => message.Raw("name") == "\"HC_quality\"");
    }

    private static string Qualities(Published estimate) =>
        $"{estimate.Raw("quality")}: {estimate.Raw("NOx_quality")} {estimate.Raw("CO_quality")} {estimate.Raw("HC_quality")}"
            .Replace("\"", "", StringComparison.Ordinal);
}
