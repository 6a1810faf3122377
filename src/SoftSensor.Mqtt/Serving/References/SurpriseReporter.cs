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
    public bool Report(AssetState state, ReadOnlySpan<ReferenceOutcome> outcomes, Reading reference, DateTimeOffset arrived)
    {
        bool isUsed = false;
        foreach (ReferenceOutcome outcome in outcomes)
        {
            isUsed |= outcome.Verdict.IsUsed();
            if (outcome.Verdict.IsSurprise())
            {
                Report(state.Name, state.Sensor.Model.Outputs[outcome.Output].Name, outcome, reference, arrived);
            }
        }

        return isUsed;
    }

    private void Report(string asset, string output, ReferenceOutcome outcome, Reading reference, DateTimeOffset arrived)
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
            context.Sink.Publish(topic, Alert(asset, output, outcome, reference, arrived), Delivery.Ordinary);
        }
    }

    private ReadOnlySpan<byte> Alert(string asset, string output, ReferenceOutcome outcome, Reading reference, DateTimeOffset arrived)
    {
        var json = new ArrayBufferWriter<byte>();
        using var writer = new Utf8JsonWriter(json);
        writer.WriteStartObject();
        if (!reference.Id.IsEmpty)
        {
            writer.WritePropertyName("id");
            writer.WriteRawValue(reference.Id.Span, skipInputValidation: true);
        }

        Span<byte> now = stackalloc byte[SourceTime.FormatLength];
        writer.WritePropertyName("ts");
        writer.WriteRawValue(reference.Ts.IsEmpty ? now[..SourceTime.Format(arrived, now)] : reference.Ts.Span, skipInputValidation: true);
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
