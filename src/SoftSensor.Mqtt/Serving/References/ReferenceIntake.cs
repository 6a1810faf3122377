using System.Numerics;
using SoftSensor.Mqtt.Formats;
using SoftSensor.Mqtt.Formats.Json;
using SoftSensor.Mqtt.Formats.Selection;
using SoftSensor.Mqtt.Link.Messages;
using SoftSensor.Mqtt.Serving.Assets;
using SoftSensor.Mqtt.Serving.State;

namespace SoftSensor.Mqtt.Serving.References;

/// <summary>Takes measured outputs to their asset's sensor, and reports what it made of them.</summary>
internal sealed class ReferenceIntake : IIntake, IReadingReceiver
{
    private readonly SensorTopics topics;
    private readonly AssetTable assets;
    private readonly SensorStore store;
    private readonly SensorContext context;
    private readonly DecodingSpace space;
    private readonly MessageDecoder decoder;
    private readonly SurpriseReporter reporter;
    private readonly double[] inputs, measured;
    private Asset? asset;
    private DateTimeOffset arrived;

    public ReferenceIntake(ResolvedSettings plan, SensorTopics topics, AssetTable assets, SensorStore store, SensorContext context)
    {
        (this.topics, this.assets, this.store, this.context) = (topics, assets, store, context);
        (inputs, measured, space) = (new double[plan.Inputs.Length], new double[plan.Outputs.Length], new DecodingSpace(plan.SignalCount));
        SignalSet signals = plan.ReferenceSignals();
        decoder = new MessageDecoder(signals, measured.Length == 1 ? signals[inputs.Length] : null, space, this);
        reporter = new SurpriseReporter(topics.Alerts, context);
    }

    public IEnumerable<Subscription> Subscriptions =>
        topics.ReferencesAreReadings ? [] : [new Subscription(topics.References!.Text, Shareable: false)];

    public bool Process(in InboundMessage message)
    {
        if (message.Retained && topics.ReferencesAreReadings)
        {
            return false;
        }

        bool matched = assets.Match(topics.References!, message, out asset, isReading: false);
        if (asset is not null && AsksForReset(message.Payload))
        {
            Reset(asset);
        }
        else if (asset is not null)
        {
            arrived = message.Arrived;
            decoder.Decode(message.Payload, arrived, message.Oversized);
        }

        return matched;
    }

    void IReadingReceiver.Receive(Reading reading)
    {
        bool holdsMeasurement = reading.Fault is null
            && HasState(reading.Samples.AsSpan(inputs.Length), state => state == SignalState.Good);
        if (!holdsMeasurement && topics.ReferencesAreReadings)
        {
            return;
        }

        string? objection = holdsMeasurement ? TryLearn(asset!, reading)
            : reading.Fault is { } fault ? $"it is {string.Join(", ", fault)}"
            : "it holds no usable value of any of the model's outputs";
        context.Counts.Add(objection is null ? SensorCount.References : SensorCount.ReferencesIgnored);
        if (objection is not null)
        {
            context.Log.ReferenceIgnored(context.Name, asset!.Name, objection);
        }
    }

    private static bool HasState(ReadOnlySpan<SignalValue> samples, Predicate<SignalState> wanted)
    {
        foreach (SignalValue sample in samples)
        {
            if (wanted(sample.State))
            {
                return true;
            }
        }

        return false;
    }

    // It is saved, so it cannot be HashCode, which differs from one process to the next.
    private static uint Fingerprint(Reading reference)
    {
        uint crc = uint.MaxValue;
        foreach (byte letter in (byte[])[.. reference.Id.Span, 0, .. reference.Ts.Span])
        {
            crc = BitOperations.Crc32C(crc, letter);
        }

        return reference.Samples.Aggregate(
            crc,
            (sum, sample) => BitOperations.Crc32C(sum, double.IsNaN(sample.Value) ? 1 : BitConverter.DoubleToUInt64Bits(sample.Value)));
    }

    /// <summary>Whether the message is just <c>{"reset":true}</c>. With other fields, that key may be a device's own.</summary>
    private bool AsksForReset(ReadOnlySpan<byte> payload)
    {
        if (payload.IndexOf("eset\""u8) < 0)
        {
            return false;
        }

        space.Tree.Parse(payload);
        return space.Tree.Values is { IsComplete: true, First: { IsObject: true, Count: 1 } message }
            && message.Child("reset"u8)?.Type == System.Text.Json.JsonTokenType.True;
    }

    private void Reset(Asset source)
    {
        if (store.Find(source) is { } state)
        {
            state.Sensor.ResetCorrection();
            store.SaveCorrection(state);
        }

        context.Log.CorrectionReset(context.Name, source.Name);
    }

    /// <summary>Returns why the reference is of no use, if it is not.</summary>
    private string? TryLearn(Asset source, Reading reference)
    {
        if (store.Find(source, isNeeded: true) is not { } state)
        {
            return "there is no room for another asset (MaxAssets)";
        }

        // With neither an id nor a time, a repeat cannot be told from a second measurement that agrees.
        uint? fingerprint = reference.Id.IsEmpty && reference.Ts.IsEmpty ? null : Fingerprint(reference);
        if (fingerprint is { } known && state.HasSeen(known))
        {
            return "it has been applied already";
        }

        for (int place = 0; place < reference.Samples.Length; place++)
        {
            (double value, SignalState sampleState) = reference.Samples[place];
            (place < inputs.Length ? ref inputs[place] : ref measured[place - inputs.Length]) =
                place < inputs.Length || sampleState == SignalState.Good ? value : double.NaN;
        }

        bool hasInputs = HasState(reference.Samples.AsSpan(0, inputs.Length), sampleState => sampleState != SignalState.Absent);
        (Sensor sensor, double arrival) = (state.Sensor, SourceTime.Seconds(arrived));
        ReadOnlySpan<ReferenceOutcome> outcomes = sensor.AddReference(
            sensor.TimeOf(reference.Seconds, arrival), hasInputs ? inputs : [], measured, sensor.TimeOf(double.NaN, arrival));
        if (outcomes[0].Verdict is ReferenceVerdict.Unpaired or ReferenceVerdict.NoEstimate)
        {
            return Refusal(outcomes[0].Verdict, state.Sensor);
        }

        state.Remember(fingerprint);
        store.SaveCorrection(state);
        return reporter.Report(state, outcomes, reference, arrived)
            ? null
            : "it is set aside or out of date, its inputs are far outside what the model knows, or its value is absurd";
    }

    private static string Refusal(ReferenceVerdict verdict, Sensor sensor) =>
        verdict == ReferenceVerdict.NoEstimate ? $"its inputs give no estimate ({string.Join(", ", sensor.Flags)})"
        : sensor.Model.HasMemory ? "no settled estimate is remembered from near its time, or the clock is suspect. "
            + "Raise History if references come late"
        : sensor.Fleet.Options.History == 0 ? "it holds none of the inputs. Send them with it, or set History to pair it with a reading"
        : "it holds none of the inputs, and no remembered reading is near its time";
}
