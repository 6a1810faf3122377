using System.Globalization;
using System.Text;
using SoftSensor.Mqtt.Formats;
using SoftSensor.Mqtt.Formats.Json;
using SoftSensor.Mqtt.Serving;
using SoftSensor.Mqtt.Tests.Serving;

namespace SoftSensor.Mqtt.Tests.Formats;

/// <summary>A reading's id and time, and what becomes of them when the rest cannot be used.</summary>
public sealed class LabelTests : IDisposable
{
    private const string Arrival = "\"2026-03-01T10:00:00.125Z\"";

    private readonly PipelineRig rig = new(""" "MaxBatch": 3 """);

    [Theory]
    [InlineData("1767225600123456789")]
    [InlineData("1.50E+3")]
    [InlineData("1e999")]
    [InlineData("null")]
    [InlineData("false")]
    [InlineData("\"\"")]
    [InlineData("\"a\\\"\\u00e9\\ud800 é NaN </b>\"")]
    [InlineData("{ \"\\u0061\" : [1, {\"rpm\": 9}] }")]
    public void Id_and_ts_come_back_byte_for_byte(string json)
    {
        Published estimate = rig.One($$"""{"rpm":1,"ts":{{json}},"load":2,"id":{{json}}}""");

        Assert.StartsWith($$"""{"id":{{json}},"ts":{{json}},"NOx":1002,""", estimate.Text);
    }

    [Theory]
    [InlineData("""{"fields":{"rpm":1,"load":2},"timestamp":1767225600}""", null, "1767225600")]
    [InlineData("""{"timestamp":1,"ts":2,"ID":"a","rpm":1,"load":2}""", "\"a\"", "2")]
    [InlineData("""{"time":"2026-01-01 00:00:00","rpm":1,"load":2}""", null, "\"2026-01-01 00:00:00\"")]
    [InlineData("""{"time":12.5,"t":3,"id":NaN,"rpm":1,"load":2}""", "null", Arrival)]
    [InlineData("""{"id":1,"ts":2,"data":[{"id":3,"rpm":1,"load":2}]}""", "3", "2")]
    [InlineData("""{"values":[{"id":"rpm","v":1,"t":1767225600007},{"id":"load","v":2,"t":1767225600000}]}""", null, "1767225600007")]
    [InlineData("""{"id":4,"timestamp":5,"values":[{"id":"rpm","v":1,"t":1767225600007},{"id":"load","v":2}]}""", "4", "5")]
    [InlineData("""[{"bt":1.7672256e9,"n":"rpm","v":1},{"n":"load","v":2}]""", null, "1.7672256e9")]
    [InlineData("""[{"bt":1767225600,"n":"rpm","v":1},{"n":"load","v":2,"t":1.5}]""", null, "\"2026-01-01T00:00:01.500Z\"")]
    [InlineData("""[{"n":"rpm","v":1,"t":-60},{"n":"load","v":2,"t":-60}]""", null, "\"2026-03-01T09:59:00.125Z\"")]
    public void Each_form_has_its_own_place_for_them(string payload, string? id, string ts)
    {
        Published estimate = rig.One(payload);

        Assert.Equal(("1002", id, ts), (estimate.Summary, estimate.Raw("id"), estimate.Raw("ts")));
    }

    [Theory]
    [InlineData("1767225600.25")]
    [InlineData("1767225600250")]
    [InlineData("\"1767225600250000\"")]
    [InlineData("1767225600250000000")]
    [InlineData("1.76722560025e9")]
    [InlineData("\"2026-01-01T00:00:00.25Z\"")]
    [InlineData("\"2026-01-01t00:00:00.250000000z\"")]
    [InlineData("\"2026-01-01 00:00:00,25\"")]
    [InlineData("\"2026-01-01T01:00:00.25+01:00\"")]
    [InlineData("\"2025-12-31T18:30:00.25-0530\"")]
    [InlineData("\"2026-01-01T01:00:00.25+01\"")]
    public void Every_spelling_of_a_time_is_understood(string json) =>
        Assert.Equal(
            DateTimeOffset.Parse("2026-01-01T00:00:00.25Z", CultureInfo.InvariantCulture), SourceTime.Parse(Encoding.UTF8.GetBytes(json)));

    [Theory]
    [InlineData("", null, "")]
    [InlineData("hello", null, "")]
    [InlineData("12", null, "")]
    [InlineData("null", null, "")]
    [InlineData("[]", null, "")]
    [InlineData("[1,2,3]", null, " wrong_length")]
    [InlineData("""{"id":7,"rpm":1,"load":""", "7", "")]
    [InlineData("""{"id":7,"rpm":1,"load":2} and more""", "7", "")]
    [InlineData("""{"rpm":1,"load":2,"id":[7,""", null, "")]
    [InlineData("""{"rpm":1,"load":2,"id":7""", null, "")]
    [InlineData("""[{"id":7,"rpm":1,"load":2},{"rpm""", null, "")]
    public void An_unreadable_message_gets_one_bad_estimate_and_the_next_is_served(string payload, string? id, string flag)
    {
        Published estimate = rig.One(payload);

        Assert.Equal(("bad unreadable" + flag, id, Arrival), (estimate.Summary, estimate.Raw("id"), estimate.Raw("ts")));
        Assert.Equal("1002", rig.One("[1,2]").Summary);
        Assert.Equal(
            (1, 1, 1),
            (rig.Pipeline.Count(SensorCount.Unreadable), rig.Pipeline.Count(SensorCount.Bad), rig.Pipeline.Count(SensorCount.Good)));
    }

    [Theory]
    [InlineData(JsonTree.MaxDepth - 1, "1002")]
    [InlineData(JsonTree.MaxDepth, "bad unreadable too_deep")]
    [InlineData(200_000, "bad unreadable too_deep")]
    public void Nesting_has_a_limit_beyond_which_the_labels_are_still_read(int depth, string expected)
    {
        string nest = new string('[', depth) + new string(']', depth);

        Published estimate = rig.One($$"""{"rpm":1,"load":2,"data":{{nest}},"id":7,"ts":8}""");

        Assert.Equal((expected, "7", "8"), (estimate.Summary, estimate.Raw("id"), estimate.Raw("ts")));
        Assert.Equal(expected, rig.One($$"""{"rpm":1,"load":2,"id":{{nest}}}""").Summary);
        Assert.Single(rig.Send(nest));
    }

    [Fact]
    public void An_oversized_message_is_answered_from_its_start()
    {
        Published estimate = Assert.Single(rig.Send("in", """{"id":7,"rpm":1,"load":2,"blob":"AAA"""u8.ToArray(), oversized: true));

        Assert.Equal(("bad unreadable too_large", "7"), (estimate.Summary, estimate.Raw("id")));
    }

    [Fact]
    public void A_batch_is_served_to_its_limit_and_one_estimate_refuses_the_rest()
    {
        Published[] estimates = rig.Send(
            $"[{string.Join(',', Enumerable.Range(1, 9).Select(id => $$"""{"id":{{id}},"rpm":1,"load":2}"""))}]");

        Assert.Equal(
            ["1 1002", "2 1002", "3 1002", "4 bad unreadable batch_too_large"],
            estimates.Select(estimate => $"{estimate.Raw("id")} {estimate.Summary}"));
    }

    [Fact]
    public void A_batch_inherits_an_id_but_a_huge_one_is_not_multiplied()
    {
        Assert.Equal(["7", "7", "7"], Ids("7"));
        Assert.Equal([5000, null, null], Ids(new string('7', 5000)).Select(id => id?.Length));

        IEnumerable<string> Ids(string id) =>
            rig.Send($$"""{"id":{{id}},"data":[[1,2],[1,2],[1,2]]}""").Select(estimate => estimate.Raw("id"));
    }

    [Fact]
    public void A_flood_of_bad_readings_is_logged_once()
    {
        for (int i = 0; i < 100; i++)
        {
            rig.Send("""{"rpm":1}""");
        }

        Assert.Equal("Sensor engine has no estimate for out: input_missing:load.", rig.Log);
    }

    public void Dispose() => rig.Dispose();
}
