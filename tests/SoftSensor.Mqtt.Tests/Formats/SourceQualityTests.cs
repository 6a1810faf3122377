using SoftSensor.Mqtt.Tests.Serving;

namespace SoftSensor.Mqtt.Tests.Formats;

/// <summary>A value that its source marks as failed is never used, wherever the mark stands.</summary>
public class SourceQualityTests
{
    private const string Good = "1002", Doubted = "1002 uncertain input_uncertain:rpm", Failed = "bad input_missing:rpm input_bad:rpm";
    private const string AllFailed = "bad input_missing:rpm input_missing:load input_bad:rpm input_bad:load";

    [Theory]
    [InlineData(""" "Status":2156658688 """, Failed)]
    [InlineData(""" "Status":{"Code":1083113472} """, Doubted)]
    [InlineData(""" "Status":{"Symbol":"BadSensorFailure"} """, Failed)]
    [InlineData(""" "Status":"0x808C0000" """, Failed)]
    [InlineData(""" "status":-2138308608 """, Failed)]
    [InlineData(""" "status":"running" """, Good)]
    [InlineData(""" "status_code":2156658688 """, Failed)]
    [InlineData(""" "qualityCode":24 """, Failed)]
    [InlineData(""" "quality_code":192 """, Good)]
    [InlineData(""" "quality_code":0 """, Failed)]
    [InlineData(""" "qc":0 """, Failed)]
    [InlineData(""" "qc":1 """, Doubted)]
    [InlineData(""" "qc":2 """, Good)]
    [InlineData(""" "is_valid":false """, Failed)]
    [InlineData(""" "Good":true,"Questionable":true """, Doubted)]
    [InlineData(""" "s":false """, Failed)]
    [InlineData(""" "s":0 """, Good)]
    [InlineData(""" "code":503 """, Failed)]
    public void A_mark_beside_a_value_counts_by_name_by_path_and_in_a_list(string mark, string expected)
    {
        using PipelineRig plain = new(), byPath = new(""" "Inputs": {"rpm": "a.rpm.Value.Body"} """);

        Assert.Equal(expected, plain.One($$"""{"rpm":{"value":1,{{mark}}},"load":2}""").Summary);
        Assert.Equal(expected, plain.One($$"""[{"id":"rpm","v":1,{{mark}}},{"id":"load","v":2}]""").Summary);
        Assert.Equal(expected, byPath.One($$$"""{"a":{"rpm":{"Value":{"Type":11,"Body":1},{{{mark}}}}},"load":2}""").Summary);
    }

    [Theory]
    [InlineData("", """ "quality":"Bad" """, Failed)]
    [InlineData("", """ "status":"fault" """, Good)]
    [InlineData(""" ,"Quality":"status" """, """ "status":"running" """, Good)]
    public void A_mark_further_up_a_path_counts_as_beside_a_whole_reading(string setting, string mark, string expected)
    {
        using var rig = new PipelineRig($$""" "Inputs": {"rpm": {"Field": "device.list[1].v" {{setting}} } } """);

        Assert.Equal(Good, rig.One("""{"device":{"list":[{},{"v":1}]},"load":2}""").Summary);
        Assert.Equal(expected, rig.One($$"""{"device":{ {{mark}},"list":[{},{"v":1}]},"load":2}""").Summary);
    }

    [Theory]
    [InlineData("rig,quality=Good rpm=1,load=2", Good)]
    [InlineData("rig,site=a,quality=Bad rpm=1,load=2", AllFailed)]
    [InlineData("rig rpm=1,load=2,valid=false", AllFailed)]
    public void A_line_is_judged_by_its_tags_and_its_fields(string line, string expected)
    {
        using var rig = new PipelineRig();

        Assert.Equal(expected, rig.One(line).Summary);
    }

    [Theory]
    [InlineData(""" "Quality": "none" """, """{"rpm":{"v":1,"q":0},"load":2}""", Good)]
    [InlineData(""" "Quality": "health" """, """{"rpm":{"v":1,"health":"bad"},"load":2}""", Failed)]
    [InlineData(""" "Quality": "health" """, """{"rpm":{"v":1,"q":0},"load":2}""", Good)]
    [InlineData(""" "Quality": "st", "GoodQuality": ["0"] """, """{"rpm":{"v":1,"st":1},"load":{"v":2,"st":0}}""", Failed)]
    [InlineData(""" "Inputs": {"rpm": {"Quality": "rpm_q"}} """, """{"rpm":1,"rpm_q":"Bad","load":2}""", Failed)]
    public void A_setting_names_another_key_or_none(string settings, string payload, string expected)
    {
        using var rig = new PipelineRig(settings);

        Assert.Equal(expected, rig.One(payload).Summary);
    }
}
