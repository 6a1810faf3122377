using System.Text;
using System.Text.Json;
using SoftSensor.Mqtt.Formats.Sparkplug;
using SoftSensor.Mqtt.Link.Messages;
using SoftSensor.Mqtt.Serving;

namespace SoftSensor.Mqtt.Tests.Serving;

/// <summary>Decode, estimate and encode together, with each kind of model.</summary>
[Trait("Category", "Simd")]
public class OnlinePathTests
{
    public static TheoryData<string> Kinds => ["flow", "auto", "gp", "geostat"];

    [Theory]
    [MemberData(nameof(Kinds))]
    public void A_reading_gets_exactly_the_estimators_answer_and_allocates_nothing(string kind)
    {
        SensorModel model = RealModels.Of(kind);
        using var rig = new PipelineRig(""" "Readings": "in/+", "Estimates": "out/{1}" """, model);
        Estimator estimator = model.CreateEstimator();
        var expected = new Estimate[model.Outputs.Count];
        double[] typical = model.TypicalReading();
        HashSet<Quality> seen = [];
        foreach (double[] inputs in new double[][]
        {
            typical,
            [2 * typical[0], .. typical[1..]],
            [50 * typical[0], .. typical[1..]],
            [double.NaN, .. typical[1..]],
            [.. typical.Select(_ => double.NaN)],
        })
        {
            Quality quality = estimator.Estimate(inputs, expected);
            seen.Add(quality);
            byte[] reading = Reading(model, inputs);

            Published estimate = Assert.Single(rig.Send("in/a", reading));

            Assert.Equal($"\"{quality.Name()}\"", estimate.Raw("quality"));
            Assert.Equal(estimator.Flags.ToArray(), estimate.Json.GetProperty("flags").Deserialize<string[]>());
            Assert.Equal(expected, model.Outputs.Select(output => quality == Quality.Bad
                ? Estimate.None
                : new Estimate(estimate[output.Name], estimate[output.Name + "_low"], estimate[output.Name + "_high"])));
            Assert.Equal(0, rig.AllocatedBy("in/a", reading));
        }

        Assert.Equal(3, seen.Count);
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void Corrections_history_and_discovery_add_no_allocation(string kind)
    {
        SensorModel model = RealModels.Of(kind);
        using var rig = new PipelineRig(""" "References": "lab", "History": 8, "FrozenSeconds": 60, "HomeAssistant": true """, model);
        byte[] reading = Reading(model, model.TypicalReading());
        string output = model.Outputs[0].Name;
        double before = rig.Send("in", reading)[^1][output];
        rig.Send(
            "lab", JsonSerializer.Serialize(new Dictionary<string, object> { ["ts"] = "2026-03-01T10:00:00Z", [output] = 1.001 * before }));

        Assert.True(rig.Send("in", reading)[^1][output] > before);
        Assert.Equal(0, rig.AllocatedBy("in", reading));
    }

    [Fact]
    public void Sparkplug_in_and_out_allocates_nothing()
    {
        using var rig = new PipelineRig(""" "Readings": "spBv1.0/plant/DDATA/+/+", "Estimates": "spBv1.0/soft/DDATA/nox/{1}-{2}" """);
        var payload = new PayloadBuilder();
        rig.Send(
            "spBv1.0/plant/DBIRTH/gw/e1",
            payload.Begin(rig.Clock.GetUtcNow()).Metric("rpm"u8, 1).Double(1).Metric("load"u8, 2).Double(2).Written.ToArray());

        Assert.Equal(
            0,
            rig.AllocatedBy("spBv1.0/plant/DDATA/gw/e1", payload.Begin(rig.Clock.GetUtcNow()).Metric([], 1).Double(3).Written.ToArray()));
        Assert.Equal(1002, rig.Pipeline.Count(SensorCount.Good));
    }

    private static byte[] Reading(SensorModel model, double[] inputs) => Encoding.UTF8.GetBytes(
        $$"""{"id":7,"ts":"2026-03-01T10:00:00.125Z",{{string.Join(',', model.Inputs.Zip(inputs, (input, value) => FormattableString.Invariant($"\"{input.Name}\":{value}")))}}}""");

    [Fact]
    public void Readings_that_the_broker_sends_again_are_not_counted_again()
    {
        using var rig = new PipelineRig(""" "Totals": true """);
        Published[] Send(int second, bool repeated) => rig.During(() => rig.Pipeline.Process(
            new InboundMessage("in", Encoding.UTF8.GetBytes($$"""{"ts":{{1767225600 + second}},"rpm":0,"load":2}"""), default)
            {
                Repeated = repeated,
            }));
        Assert.All(Enumerable.Range(0, 3000), second => Assert.Equal(2 * second, Send(second, repeated: false)[0]["NOx_total"]));

        Assert.All(Enumerable.Range(0, 2999), second => Assert.Equal("2 uncertain out_of_order", Send(second, repeated: true)[0].Summary));

        Published next = Send(3000, repeated: true)[0];
        Assert.Equal((6000, 0), (next["NOx_total"], next["uncounted_seconds"]));
    }
}
