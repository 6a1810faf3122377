using System.Text;
using SoftSensor.Mqtt.Tests.Serving;

namespace SoftSensor.Mqtt.Tests.Formats;

public class LineProtocolTests
{
    private const string Apart = "bad input_missing:load|bad input_missing:rpm";

    [Theory]
    [InlineData("e,host=a rpm=1 #\ne,host=b load=2 #", Apart)]
    [InlineData("e,host=a rpm=1\ne,host=b load=2", Apart)]
    [InlineData("e,host=a rpm=1 #\ne,host=b load=2 1767225601", Apart)]
    [InlineData("e,host=a rpm=1 #\ne load=2 #", Apart)]
    [InlineData("e,a=1,b=2 rpm=1 #\ne,a=2,b=1 load=2 #", Apart)]
    [InlineData("e,code=A rpm=1 #\ne,code=B load=2 #", Apart)]
    [InlineData("e,id=1 rpm=1 #\ne,id=2 load=2 #", Apart)]
    [InlineData("rpm,topic=a/rpm value=1 #\nload,topic=b/load value=2 #", Apart)]
    [InlineData("e,id=ns\\=2;s\\=A.rpm rpm=1 #\ne,id=ns\\=2;s\\=B.load load=2 #", Apart)]
    [InlineData("e,host=a rpm=1 #\ne,host=b rpm=3 #\ne,host=b load=4 #\ne,host=a load=2 #", "1002|3004")]
    [InlineData("e,gear=1 rpm=1,load=2 #\ne,gear=1 rpm=5,load=6 1767225602\ne,gear=2 rpm=3,load=4 1767225601", "1002|3004|5006")]
    [InlineData("e,a=1,b=2 rpm=1 #\ndyno,b=2,a=1 load=2 #", "1002")]
    [InlineData("e,host=a,quality=192 rpm=1 #\ne,host=a,status=Uncertain load=2 #", "1002 uncertain input_uncertain:load")]
    [InlineData("rpm,topic=a/rpm value=1 #\nload,topic=a/load value=2 #", "1002")]
    [InlineData("e,sensor=rpm rpm=1 #\ne load=2 #", "1002")]
    [InlineData("opcua,host=a,id=ns\\=3;i\\=1001 rpm=1 #\nopcua,host=a,id=ns\\=3;i\\=1002 load=2 #", "1002")]
    [InlineData(
        "opcua,id=ns\\=3;i\\=1 rpm=1 #\nopcua,id=ns\\=3;i\\=2 rpm=3 #\nopcua,id=ns\\=3;i\\=3 load=2 #",
        "bad input_missing:rpm input_ambiguous:rpm")]
    public void Lines_make_one_reading_only_if_their_tags_name_one_source(string lines, string expected)
    {
        using var rig = new PipelineRig();

        Assert.Equal(expected, Summaries(rig, lines));
    }

    [Fact]
    public void A_text_input_may_be_a_tag_of_each_line()
    {
        using var rig = new PipelineRig(model: new PlaceValueModel("rpm,load,fuel=gas|oil"));

        Assert.Equal("1002001", Summaries(rig, "e,fuel=oil rpm=1 #\ne,fuel=oil load=2 #"));
        Assert.Equal(Apart, Summaries(rig, "e,fuel=oil rpm=1 #\ne,fuel=gas load=2 #"));
    }

    [Fact]
    public void A_sensor_that_holds_values_takes_all_of_a_topics_lines_for_one_asset()
    {
        using var rig = new PipelineRig(""" "Trigger": "load" """);

        Assert.Equal("1002", Summaries(rig, "modbus,type=coil rpm=1 #\nmodbus,type=holding_register load=2 #"));
    }

    [Fact]
    public void Telling_sources_apart_allocates_nothing()
    {
        using var rig = new PipelineRig();

        Assert.Equal(0, rig.AllocatedBy("in", Encoding.UTF8.GetBytes("e,host=a rpm=1\ne,host=b rpm=3,load=4\ne,host=a load=2")));
    }

    private static string Summaries(PipelineRig rig, string lines) =>
        string.Join('|', rig.Send(lines.Replace("#", "1767225600", StringComparison.Ordinal)).Select(estimate => estimate.Summary));
}
