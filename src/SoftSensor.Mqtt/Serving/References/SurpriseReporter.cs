using System.Buffers;
using System.Text.Json;
using SoftSensor.Mqtt.Formats;
using SoftSensor.Mqtt.Link.Messages;
using SoftSensor.Mqtt.Serving.Assets;

namespace SoftSensor.Mqtt.Serving.References;

/// <summary>Reports a surprising reference in the log, in the counts and on the alerts' topic.</summary>
internal sealed class SurpriseReporter(TopicTemplate? alerts, SensorContext context)
{
    /// <summary>Reports the outcomes that were not simply absorbed, and returns whether any value was used.</summary>
    public bool Report(AssetState state, ReadOnlySpan<ReferenceOutcome> outcomes, Reference reference)
    {
        bool isUsed = false;
        foreach (ReferenceOutcome outcome in outcomes)
        {
            isUsed |= outcome.Verdict.IsUsed();
            if (outcome.Verdict.IsSurprise())
            {
                Report(state.Name, state.Sensor.Model.Outputs[outcome.Output].Name, outcome, reference);
            }
        }

        return isUsed;
    }

    private void Report(string asset, string output, ReferenceOutcome outcome, Reference reference)
    {
        (_, ReferenceVerdict verdict, double measured, Estimate expected) = outcome;
        string place = asset.Length == 0 ? context.Name : $"{context.Name} ({asset})";
        switch (verdict)
        {
            case ReferenceVerdict.Outlier:
                context.Counts.Add(SensorCount.Outliers);
                context.Log.Outlier(place, output, measured, expected.Low, expected.High);
                break;
            case ReferenceVerdict.AtypicalRegime:
                context.Counts.Add(SensorCount.Regimes);
                context.Log.AtypicalRegime(place, output, measured, expected.Value);
                break;
            case ReferenceVerdict.RegimeEnded:
                context.Log.RegimeEnded(place, output, measured);
                break;
            default:
                context.Counts.Add(SensorCount.ReferencesSetAside);
                context.Log.ReferenceSetAside(place, output, measured, verdict.Name());
                break;
        }

        if (alerts?.Fill(asset) is { } topic)
        {
            context.Sink.Publish(topic, Alert(asset, output, outcome, reference), Delivery.Ordinary);
        }
    }

    private ReadOnlySpan<byte> Alert(string asset, string output, ReferenceOutcome outcome, Reference reference)
    {
        var json = new ArrayBufferWriter<byte>();
        using var writer = new Utf8JsonWriter(json);
        writer.WriteStartObject();
        if (reference.Id is not [])
        {
            writer.WritePropertyName("id");
            writer.WriteRawValue(reference.Id, skipInputValidation: true);
        }

        Span<byte> now = stackalloc byte[SourceTime.FormatLength];
        writer.WritePropertyName("ts");
        writer.WriteRawValue(reference.Ts is [] ? now[..SourceTime.Format(reference.Arrived, now)] : reference.Ts, true);
        writer.WriteString("sensor", context.Name);
        writer.WriteString("asset", asset);
        writer.WriteString("output", output);
        writer.WriteString("verdict", outcome.Verdict.Name());
        writer.WriteNumber("measured", outcome.Measured);
        writer.WriteNumber("estimate", outcome.Expected.Value);
        writer.WriteNumber("low", outcome.Expected.Low);
        writer.WriteNumber("high", outcome.Expected.High);
        writer.WriteEndObject();
        writer.Flush();
        return json.WrittenSpan;
    }
}
