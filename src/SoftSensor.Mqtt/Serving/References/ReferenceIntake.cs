using SoftSensor.Mqtt.Formats;
using SoftSensor.Mqtt.Formats.Json;
using SoftSensor.Mqtt.Formats.Selection;
using SoftSensor.Mqtt.Link.Messages;
using SoftSensor.Mqtt.Serving.Assets;
using SoftSensor.Mqtt.Serving.Recent;
using SoftSensor.Mqtt.Serving.Records;
using SoftSensor.Mqtt.Serving.State;

namespace SoftSensor.Mqtt.Serving.References;

/// <summary>Takes measured outputs to their asset's sensor, and reports what it made of them.</summary>
internal sealed class ReferenceIntake : IIntake, IReadingReceiver
{
    private const int MaxWaiting = 10_000;
    private static readonly TimeSpan LongestWait = TimeSpan.FromHours(2);

    /// <summary>References that came before their readings, in order.</summary>
    private readonly List<(AssetState State, Reference Reference)> waiting = [];
    private readonly SensorTopics topics;
    private readonly AssetTable assets;
    private readonly SensorStore store;
    private readonly Recorder? recorder;
    private readonly SensorContext context;
    private readonly DecodingSpace space;
    private readonly MessageDecoder decoder;
    private readonly ReferenceReporter reporter;
    private readonly int inputCount;
    private Asset? asset;
    private DateTimeOffset arrived;

    public ReferenceIntake(
        ResolvedSettings plan, SensorTopics topics, AssetTable assets, SensorStore store, Recorder? recorder, SensorContext context)
    {
        (this.topics, this.assets, this.store, this.recorder, this.context) = (topics, assets, store, recorder, context);
        (inputCount, space) = (plan.Inputs.Length, new DecodingSpace(plan.SignalCount));
        SignalSet signals = plan.ReferenceSignals();
        decoder = new MessageDecoder(signals, plan.Outputs.Length == 1 ? signals[inputCount] : null, space, this);
        reporter = new ReferenceReporter(topics.Alerts, plan.Settings.AlertEveryReference is true, context);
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
            Reset(asset, message.Arrived);
        }
        else if (asset is not null)
        {
            arrived = message.Arrived;
            decoder.Decode(message.Payload, arrived, message.Oversized);
        }

        return matched;
    }

    public void Tick() => waiting.RemoveAll(
        early => Offer(early.State, early.Reference, mayWait: context.Clock.GetUtcNow() - early.Reference.Arrived < LongestWait));

    void IReadingReceiver.Receive(Reading reading)
    {
        bool holdsMeasurement = reading.Fault is null
            && Array.FindIndex(reading.Samples, inputCount, sample => sample.State == SignalState.Good) >= 0;
        if (!holdsMeasurement && topics.ReferencesAreReadings)
        {
            return;
        }

        var reference = Reference.Of(reading, inputCount, arrived);
        if (store.Find(asset!, isNeeded: true) is not { } state)
        {
            Count(asset!.Name, "there is no room for another asset (MaxAssets)");
        }
        else if (!holdsMeasurement)
        {
            Conclude(state, reference, reading.Fault is { } fault ? $"it is {string.Join(", ", fault)}"
                : "it holds no usable value of any of the model's outputs");
        }
        else if (!Offer(state, reference, mayWait: waiting.Count < MaxWaiting))
        {
            waiting.Add((state, reference));
        }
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

    private void Reset(Asset source, DateTimeOffset time)
    {
        if (store.Find(source) is { } state)
        {
            waiting.RemoveAll(early => early.State == state);
            state.Sensor.ResetCorrection();
            store.SaveCorrection(state);
            state.Agreements = null;
            reporter.Judge(state, new Reference([], [], double.NaN, time, [], []), objection: null);
        }

        context.Log.CorrectionReset(context.Name, source.Name);
    }

    /// <summary>Returns false if the reference is to wait for its readings.</summary>
    private bool Offer(AssetState state, Reference reference, bool mayWait)
    {
        if (reference.Fingerprint is { } known && state.HasSeen(known))
        {
            Count(state.Name, "it has been applied already");
            return true;
        }

        (Sensor sensor, double arrival) = (state.Sensor, SourceTime.Seconds(reference.Arrived));
        bool isByOwnTime = reference.Inputs is [] && sensor.Fleet.Options.LateReferences;
        double seconds = isByOwnTime ? reference.Seconds : sensor.TimeOf(reference.Seconds, arrival);
        ReadOnlySpan<ReferenceOutcome> outcomes =
            sensor.AddReference(seconds, reference.Inputs, reference.Measured, sensor.TimeOf(double.NaN, arrival));
        if (sensor.IsReferenceEarly && mayWait)
        {
            return false;
        }

        context.Past?.AddReference(state.Name, outcomes.ToArray().Select(one => new ReferenceMark(
            reference.Seconds, arrival, one, one.Verdict == ReferenceVerdict.Unpaired ? sensor.WhyUnpaired : null)));
        recorder?.Add(sensor.Model, state.Name, (reference.Seconds, reference.Arrived), reference.Inputs, [], outcomes);
        if (Array.TrueForAll(outcomes.ToArray(), outcome => outcome.Verdict is ReferenceVerdict.Unpaired or ReferenceVerdict.NoEstimate))
        {
            Conclude(state, reference, sensor.WhyUnpaired ?? $"its inputs give no estimate ({string.Join(", ", sensor.Flags)})");
            return true;
        }

        state.Remember(reference.Fingerprint);
        store.SaveCorrection(state);
        Conclude(state, reference, reporter.Report(state, outcomes, reference)
            ? null
            : "it is set aside or out of date, its inputs are far outside what the model knows, or its value is absurd");
        return true;
    }

    private void Conclude(AssetState state, Reference reference, string? objection)
    {
        Count(state.Name, objection);
        reporter.Judge(state, reference, objection);
    }

    private void Count(string assetName, string? objection)
    {
        context.Counts.Add(objection is null ? SensorCount.References : SensorCount.ReferencesIgnored);
        if (objection is not null)
        {
            context.Log.ReferenceIgnored(context.Name, assetName, objection);
        }
    }
}
