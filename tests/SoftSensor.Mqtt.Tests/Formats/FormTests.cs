using System.Text;
using SoftSensor.Mqtt.Tests.Serving;

namespace SoftSensor.Mqtt.Tests.Formats;

public class FormTests
{
    private const string NoRpm = "bad input_missing:rpm";

    public static TheoryData<string> Forms =>
    [
        """{"rpm":1,"load":2}""",
        """ { "load" : 2e0, "note": "NaN \" Inf", "rpm" : 1.0, "limits": {"rpm": 9}, "data": [7, 8] } """,
        """{"RPM":"1","Load":" +2.0 "}""",
        "\uFEFF{\"rpm\":1,\"load\":2}\0",
        """{"\u0072pm":"\u0031","load":"2,0"}""",
        """{"rpm":1,"rpm":1,"RPM":5,"load":2,"other":NaN,"more":[-Infinity,nan]}""",
        """[1,2]""",
        """[["1",2]]""",
        """{"values":[1,2]}""",
        """{"name":"engine","fields":{"rpm":1,"load":2},"tags":{"rpm":"9"},"timestamp":1767225600}""",
        """{"metrics":[{"name":"engine","fields":{"rpm":1,"load":2},"tags":{},"timestamp":1767225600}]}""",
        """{"rpm":1,"payload":{"d":{"rpm":9,"load":2}}}""",
        """{"rpm":{"value":1,"quality":"Good"},"load":{"Value":2,"StatusCode":{"Code":0}}}""",
        """{"values":[{"id":"rpm","v":1,"q":true,"t":1767225600000},{"id":"x","v":0},{"id":"load","v":2,"q":192,"t":1767225600007}]}""",
        """{"tags":[{"id":"17","name":"Line1.Engine.RPM","value":"1"},{"name":"Line1.Engine.Load","value":2}]}""",
        """[{"bn":"engine/","n":"rpm","v":1},{"n":"load","v":2}]""",
        """[{"bn":"urn:dev:mac:0024be","bt":1767225600,"bv":1},{"n":"rpm","v":0},{"n":"load","v":1,"t":0.5}]""",
        """[{"bn":"engine/rpm","v":1},{"bn":"engine/load","vs":"2"}]""",
    ];

    [Theory]
    [MemberData(nameof(Forms))]
    public void Each_form_is_read_with_no_settings_and_no_allocation(string payload)
    {
        using var rig = new PipelineRig();

        Assert.Equal("1002", rig.One(payload).Summary);
        Assert.Equal(0, rig.AllocatedBy("in", Encoding.UTF8.GetBytes(payload)));
    }

    [Fact]
    public void An_estimate_has_the_documented_layout()
    {
        using var rig = new PipelineRig();

        Assert.Equal(
            """{"id":7,"ts":"2026-03-01T10:00:00.125Z","NOx":1000.1,"NOx_low":998.1,"NOx_high":1002.1,"quality":"good","flags":[],"""
                + "\"model\":\"61356cb9\"}",
            rig.One("""{"id":7,"rpm":1,"load":0.1}""").Text);
        Assert.Equal(
            """{"ts":5,"quality":"bad","flags":["input_missing:rpm","input_missing:load"],"model":"61356cb9"}""",
            rig.One("""{"ts":5}""").Text);
    }

    [Fact]
    public void An_output_named_model_keeps_its_field()
    {
        using var rig = new PipelineRig(model: new PlaceValueModel(outputs: "model"));

        Assert.EndsWith("""model":1002,"model_low":1000,"model_high":1004,"quality":"good","flags":[]}""", rig.One("[1,2]").Text);
    }

    [Theory]
    [InlineData("utf-16", true)]
    [InlineData("utf-16", false)]
    [InlineData("utf-16BE", true)]
    [InlineData("latin1", false)]
    public void Other_encodings_give_the_same_estimate_in_UTF8(string name, bool marked)
    {
        using var rig = new PipelineRig(model: new PlaceValueModel("débit,load"));
        var encoding = Encoding.GetEncoding(name);

        Published estimate = Assert.Single(
            rig.Send("in", [.. marked ? encoding.Preamble : [], .. encoding.GetBytes("""{"id":"n°1","DÉBIT":1,"load":2}""")]));

        Assert.Equal(("1002", "\"n°1\""), (estimate.Summary, estimate.Raw("id")));
    }

    [Theory]
    [InlineData("null", NoRpm)]
    [InlineData("NaN", NoRpm)]
    [InlineData("-Infinity", NoRpm)]
    [InlineData("\"NaN\"", NoRpm)]
    [InlineData("\"Infinity\"", NoRpm)]
    [InlineData("1e999", NoRpm)]
    [InlineData("\"\"", NoRpm)]
    [InlineData("\"12 rpm\"", NoRpm)]
    [InlineData("\"1,500\"", NoRpm)]
    [InlineData("\"1.500,5\"", NoRpm)]
    [InlineData("\"0,500\"", "502")]
    [InlineData("\"-1,5\"", "-1498")]
    [InlineData("\"\\ud800\"", NoRpm)]
    [InlineData("true", NoRpm)]
    [InlineData("[1]", NoRpm)]
    [InlineData("{}", NoRpm)]
    [InlineData("-9999", NoRpm)]
    [InlineData("\"-9999.0\"", NoRpm)]
    [InlineData("1e308", "bad not_finite")]
    [InlineData("1,\"rpm\":3", NoRpm + " input_ambiguous:rpm")]
    [InlineData("""{"v":1,"q":false}""", NoRpm + " input_bad:rpm")]
    [InlineData("""{"v":1,"q":0}""", NoRpm + " input_bad:rpm")]
    [InlineData("""{"v":1,"quality":"BadSensorFailure"}""", NoRpm + " input_bad:rpm")]
    [InlineData("""{"Value":1,"StatusCode":2147483648}""", NoRpm + " input_bad:rpm")]
    [InlineData("""{"v":1,"q":64}""", "1002 uncertain input_uncertain:rpm")]
    [InlineData("1,\"quality\":\"uncertain\"", "1002 uncertain input_uncertain:rpm input_uncertain:load")]
    [InlineData("1,\"quality\":0.3", "1002")]
    public void A_doubtful_value_is_never_used_in_silence(string rpm, string expected)
    {
        using var rig = new PipelineRig();

        Assert.Equal(expected, rig.One($$"""{"rpm":{{rpm}},"load":2}""").Summary);
    }

    [Theory]
    [InlineData("n,v", """[{"id":"a","n":1,"v":2}]""")]
    [InlineData("v,t", """{"name":"engine","v":1,"t":2}""")]
    [InlineData("n,v", """[{"n":"n","v":1},{"n":"v","v":2}]""")]
    [InlineData("T,p", """{"t":1767225600,"T":1,"p":2}""")]
    [InlineData("TS,ID", """{"ts":1767225600,"id":9,"TS":1,"ID":2}""")]
    [InlineData("time,id", """{"time":1,"id":2}""")]
    [InlineData("values,fields", """{"values":1,"fields":2}""")]
    [InlineData("values,fields", """{"fields":{"values":1,"fields":2}}""")]
    [InlineData("a.b,c[0]", """{"a.b":1,"c[0]":2}""")]
    public void Inputs_may_be_named_like_the_keys_of_an_envelope(string inputs, string payload)
    {
        using var rig = new PipelineRig(model: new PlaceValueModel(inputs));

        Assert.Equal("1002", rig.One(payload).Summary);
    }

    [Theory]
    [InlineData("""[{"id":1,"rpm":1,"load":2},7,{"id":3,"load":2},[3,4]]""", "1002|bad unreadable|" + NoRpm + "|3004")]
    [InlineData("{\"rpm\":1,\"load\":2}\n{\"rpm\":3,\"load\":4}\n", "1002|3004")]
    [InlineData("""{"metrics":[{"fields":{"rpm":1,"load":2},"name":"e"},{"fields":{"rpm":3,"load":4},"name":"e"}]}""", "1002|3004")]
    [InlineData("""[{"bt":1767225600,"n":"rpm","v":3,"t":1},{"n":"rpm","v":1},{"n":"load","v":2},{"n":"load","v":4,"t":1}]""", "1002|3004")]
    [InlineData("""[{"n":"rpm","v":1,"t":-2},{"n":"load","v":4,"t":-1},{"n":"rpm","v":3,"t":-1}]""", "bad input_missing:load|3004")]
    [InlineData("""[{"bn":"a/","n":"rpm","v":1},{"n":"load","v":2},{"bn":"b/","n":"rpm","v":3}]""", NoRpm + " input_ambiguous:rpm")]
    [InlineData("""[{"n":"other","v":1},{"n":"else","v":2}]""", NoRpm + " input_missing:load")]
    [InlineData("""[1,{}]""", "bad input_missing:load")]
    [InlineData("""[null,{"rpm":1,"load":2}]""", "bad unreadable|1002")]
    [InlineData("""{"limits":{"rpm":9},"load":2}""", NoRpm)]
    public void Each_reading_of_a_message_gets_one_estimate_in_order(string payload, string expected)
    {
        using var rig = new PipelineRig();

        Assert.Equal(expected, string.Join('|', rig.Send(payload).Select(estimate => estimate.Summary)));
    }

    [Theory]
    [InlineData("""{"engine":{"speeds":[0,"10"]},"Last":275}""")]
    [InlineData("""[{"n":"engine.speeds[1]","v":10},{"n":"plc/last","v":275}]""")]
    public void An_input_can_be_mapped_to_a_path_and_converted(string payload)
    {
        using var rig = new PipelineRig(
            """ "Inputs": {"RPM": {"Field": "engine.speeds[1]", "Scale": 0.1}, "load": {"Field": "last", "Offset": -273}} """);

        Assert.Equal("1002", rig.One(payload).Summary);
    }

    [Fact]
    public void A_batch_by_its_path_answers_every_element_with_its_own_time()
    {
        using var rig = new PipelineRig(""" "Batch": "d.samples", "Time": "at.s", "Inputs": {"rpm": "e.n"} """);

        Published[] estimates =
            rig.Send("""{"d":{"samples":[{"at":{"s":5},"e":{"n":1},"load":2},7,{"at":{"s":6},"e":{"n":3},"load":4}]}}""");

        Assert.Equal(["1002", "bad unreadable", "3004"], estimates.Select(estimate => estimate.Summary));
        Assert.Equal(("5", "6"), (estimates[0].Raw("ts"), estimates[2].Raw("ts")));
    }

    [Theory]
    [InlineData(""" "Missing": [32767, -999.9] """, "32767", NoRpm)]
    [InlineData(""" "Missing": [32767, -999.9] """, "-999.9000244140625", NoRpm)]
    [InlineData(""" "Missing": "none" """, "-9999", "-9998998")]
    [InlineData(""" "Inputs": {"rpm": {"Missing": 0, "Offset": 5}} """, "0", NoRpm)]
    [InlineData(""" "Inputs": {"rpm": {"Boolean": true}} """, "true", "1002")]
    [InlineData(""" "DecimalComma": true """, "\"1,500\"", "1502")]
    [InlineData(""" "Inputs": {"rpm": {"Hex": true}} """, "\"02E1\"", "737002")]
    [InlineData(""" "Inputs": {"rpm": {"Hex": {"BitOffset": 8, "BitLength": 8, "Signed": true}}} """, "\"01FE07\"", "-1998")]
    [InlineData("", "\"02E1\"", NoRpm)]
    public void Settings_say_what_a_value_means(string settings, string rpm, string expected)
    {
        using var rig = new PipelineRig(settings);

        Assert.Equal(expected, rig.One($$"""{"rpm":{{rpm}},"load":2}""").Summary);
    }

    [Theory]
    [InlineData("""[{"bu":"bar","n":"rpm","v":1},{"n":"load","v":2}]""", "1002")]
    [InlineData("""[{"bu":"kPa","n":"rpm","v":1},{"n":"load","v":2}]""", "bad input_missing:load input_wrong_unit:load")]
    [InlineData("""[{"bu":"kPa"},{"n":"rpm","v":1},{"n":"load","v":2}]""", "bad input_missing:load input_wrong_unit:load")]
    [InlineData("""[{"n":"rpm","v":1},{"bu":"kPa","n":"load","v":2}]""", "bad input_missing:load input_wrong_unit:load")]
    [InlineData("""[{"bu":"kPa","n":"rpm","v":1},{"n":"load","u":"bar","v":2}]""", "1002")]
    [InlineData("""[{"n":"load","v":2},{"bu":"kPa","n":"rpm","v":1}]""", "1002")]
    public void SenMLs_base_unit_holds_for_each_later_record_that_has_none_of_its_own(string pack, string expected)
    {
        using var rig = new PipelineRig(""" "Inputs": {"load": {"Unit": "bar"}} """);

        Assert.Equal(expected, rig.One(pack).Summary);
    }
}
