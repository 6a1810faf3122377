using SoftSensor.Mqtt.Tests.Serving;

namespace SoftSensor.Mqtt.Tests.Formats;

public class OpcUaTests
{
    private const string Bad = "bad input_missing:rpm input_missing:load input_bad:rpm input_bad:load";
    private const string Uncertain = "1002 uncertain input_uncertain:rpm input_uncertain:load";
    private const string Batch = """ "Batch": "Messages" """;
    private const string Paths = """ "Inputs": {"rpm": "Messages[0].Payload.rpm", "load": "Messages[0].Payload.load"} """;

    [Theory]
    [InlineData("""{"DataSetWriterId":1,"SequenceNumber":9,"MessageType":"ua-keepalive"}""")]
    [InlineData("""{"DataSetWriterId":1,"SequenceNumber":9}""")]
    [InlineData("""{"MessageType":"ua-data","Messages":[{"MessageType":"ua-keepalive","Payload":{}},{"DataSetWriterId":2}]}""")]
    [InlineData("""{"MessageType":"ua-data","Messages":{"MessageType":"ua-keepalive"}}""")]
    [InlineData("""{"MessageType":"ua-metadata","DataSetWriterId":1,"MetaData":{"Fields":[{"Name":"rpm"},{"Name":"load"}]}}""")]
    [InlineData("""{"MessageType":"ua-status","PublisherId":"p","Status":2}""")]
    public void A_message_without_data_gets_no_estimate(string message) => Assert.All(["", Batch, Paths], settings =>
    {
        using var rig = new PipelineRig(settings);

        Assert.Empty(rig.Send(message));
    });

    [Theory]
    [InlineData("""{"Messages":[{"MessageType":"ua-keepalive"},{"Payload":{"rpm":1,"load":2}},{"MessageType":"ua-keepalive"}]}""", "1002")]
    [InlineData("""{"MessageType":"ua-keyframe","Payload":{"other":1}}""", "bad input_missing:rpm input_missing:load")]
    [InlineData("""{"DataSetWriterId":1,"Payload":{"other":1}}""", "bad input_missing:rpm input_missing:load")]
    [InlineData("""{"DataSetWriterId":1,"Status":32768}""", "bad input_missing:rpm input_missing:load")]
    [InlineData("""{"Status":32768,"rpm":1,"load":2}""", "1002")]
    [InlineData("""{"Payload":{"rpm":{"Value":1,"Status":32768},"load":2}}""", "1002")]
    public void Other_messages_and_statuses_keep_their_meaning(string message, string expected)
    {
        using var rig = new PipelineRig();

        Assert.Equal(expected, rig.One(message).Summary);
    }

    [Theory]
    [InlineData("0", "1002")]
    [InlineData("150", "1002")]
    [InlineData("16384", Uncertain)]
    [InlineData("32768", Bad)]
    [InlineData("32908", Bad)]
    [InlineData("-32768", Bad)]
    [InlineData("""{"Code":32768}""", Bad)]
    [InlineData("9830400", "1002")]
    [InlineData("1073741824", Uncertain)]
    [InlineData("2147483648", Bad)]
    public void A_data_sets_status_may_have_16_bits_or_32(string status, string expected) =>
        Assert.All(["", Batch, Paths, """ "Quality": "Status" """], settings =>
        {
            using var rig = new PipelineRig(settings);

            Assert.Equal(expected, rig.One($$"""{"Messages":[{"Status":{{status}},"Payload":{"rpm":1,"load":2} }]}""").Summary);
        });
}
