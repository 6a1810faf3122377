using SoftSensor.Mqtt.Formats;
using SoftSensor.Mqtt.Serving.Assets;
using SoftSensor.Mqtt.Serving.Recent;
using SoftSensor.Mqtt.Serving.Records;
using SoftSensor.Mqtt.Serving.State;

namespace SoftSensor.Mqtt.Serving.Estimates;

/// <summary>Gives each whole reading its one estimate, and publishes it.</summary>
internal sealed class Responder(
    ResolvedSettings plan, SensorStore store, IEstimatePublisher publisher, EstimateObservers observers, Recorder? recorder,
    FigureReporter? figures, SensorContext context)
{
    private static readonly TimeSpan BetweenWarnings = TimeSpan.FromSeconds(10);

    private readonly double[] inputs = new double[plan.Inputs.Length];
    private readonly Estimate[] estimates = new Estimate[plan.Outputs.Length];
    private readonly double[] corrections = new double[plan.Settings.References is null ? 0 : plan.Outputs.Length];
    private readonly SignalState[] states = new SignalState[plan.Inputs.Length];
    private readonly Quality[] allBad = [.. plan.Outputs.Select(_ => Quality.Bad)];
    private long? lastWarning;

    /// <summary>Hears which replay the asset's next reading is of, or 0 for none, and returns whether a later one has begun.</summary>
    public bool IsSuperseded(Asset asset, long replay, bool isJoined)
    {
        AssetState? state = store.Find(asset, isNeeded: isJoined);
        long before = state?.Replay.Number ?? replay;

        // A run's number is its start in milliseconds. One from a clock that was ahead must not shut out the runs after it.
        bool isLater = replay > before || (replay > 0 && replay < before && before > context.Clock.GetUtcNow().ToUnixTimeMilliseconds());

        // Only a replay makes way for another, so that one sent by mistake cannot restart the clock of a real asset.
        if (isLater && before > 0)
        {
            state!.Sensor.StartRecording();
            asset.Frame = null;
        }

        state?.Replay = isLater || replay == 0 ? (replay, replay > 0) : state.Replay;
        return replay > 0 && replay < before && !isLater;
    }

    public void Respond(Asset asset, Reading reading, DateTimeOffset arrived, bool isSuperseded = false)
    {
        AssetState? state = store.Find(asset);
        Sensor sensor = state?.Sensor ?? store.Shared;
        string[]? fault = reading.Fault ?? (state is null && store.Fleet.FollowsTime ? Faults.TooManyAssets : null);
        figures?.Expect(state, reading.Ts.Span);
        Quality quality = Update(state, sensor, reading, arrived, isUsable: fault is null, isSuperseded);
        quality = fault is null ? quality : Refuse(fault);
        for (int output = 0; output < corrections.Length; output++)
        {
            corrections[output] = double.IsNaN(estimates[output].Value) ? double.NaN : sensor.Corrections[output];
        }

        if (!reading.Ts.IsEmpty)
        {
            asset.TimeSpelling = asset.TimeSpelling.After(reading.Ts.Span, arrived, plan.Payload.SecondsPerTimeUnit);
        }

        var answer = new Answer
        {
            Id = reading.Id.Span,
            Ts = reading.Ts.Span,
            Time = arrived,
            TimeSpelling = asset.TimeSpelling,
            Model = sensor.Model.ShortFingerprint,
            Quality = quality,
            Qualities = fault is null ? sensor.Qualities : allBad,
            Estimates = estimates,
            Flags = fault ?? sensor.Flags,
            Corrections = corrections,
            Totals = state is null ? [] : sensor.Totals,
            UncountedSeconds = sensor.UncountedSeconds,
        };
        if (context.Past is { } past && asset.IsListed)
        {
            KeepForPage(past, asset, answer, state, reading);
        }

        Publish(asset, answer, sensor.Model);
        figures?.Estimated(state, reading, answer);
        if (fault is null)
        {
            recorder?.Add(sensor.Model, asset.Name, (reading.Seconds, arrived), inputs, estimates, []);
        }
    }

    private void KeepForPage(RecentPast past, Asset asset, in Answer answer, AssetState? state, Reading reading)
    {
        if (asset.Pulse is null)
        {
            past.Unheard.TryRemove(asset.Name, out _);
            (asset.Pulse, asset.Trace) = (new Pulse(context.Clock), past.TraceOf(asset.Name));
        }

        bool followsGap = asset.Pulse.Beat(answer.Time, past.Connections);
        asset.Trace?.Add(answer, state is null ? double.NaN : reading.Seconds, followsGap);
        asset.PeriodVerdict = figures?.OfLastPeriod(state) ?? LimitVerdict.None;
    }

    // A reading that cannot be used still passes through the sensor, whose totals must count its time as lost.
    private Quality Update(AssetState? state, Sensor sensor, Reading reading, DateTimeOffset arrived, bool isUsable, bool isSuperseded)
    {
        for (int i = 0; i < inputs.Length; i++)
        {
            (inputs[i], states[i]) = isUsable ? reading.Samples[i] : SignalValue.Absent;
        }

        // An asset without state needs no time, and reading one has a cost.
        var taken = new SensorReading(inputs) { States = states, IsOutOfOrder = reading.IsOutOfOrder || isSuperseded };
        if (state is null || isSuperseded)
        {
            return sensor.Take(taken, estimates);
        }

        Quality quality = sensor.Take(
            taken with
            {
                Seconds = reading.Seconds,
                IsTimeUnitKnown = plan.Payload.SecondsPerTimeUnit is not null || SourceTime.IsDate(reading.Ts.Span),
                ArrivedSeconds = SourceTime.Seconds(arrived),
                SteadySeconds = (double)context.Clock.GetTimestamp() / context.Clock.TimestampFrequency,
                IsRedelivered = context.IsRedelivery,
            },
            estimates);
        store.Advanced(state);
        if (state.Replay.IsNew)
        {
            // The alarms forget the last recording's times. The number is saved at once, or a crash would start the recording again.
            state.Alarms = state.Alarms?.ToDictionary(alarm => alarm.Key, alarm => new LimitAlarm(alarm.Value.Announced));
            state.Replay = (state.Replay.Number, false);
            store.SaveSoon(state);
        }

        return quality;
    }

    private Quality Refuse(string[] fault)
    {
        estimates.AsSpan().Fill(Estimate.None);
        if (fault[0] == QualityFlags.Unreadable)
        {
            context.Counts.Add(SensorCount.Unreadable);
        }

        return Quality.Bad;
    }

    private void Publish(Asset asset, in Answer answer, SensorModel model)
    {
        asset.Latest.Write(answer, inputs);
        context.Counts.Add(answer.Quality);
        context.Activity.Answered(answer.Quality);
        publisher.Publish(asset, answer);
        observers.Notify(asset, model, answer);

        // Limited here as well as by the service, because wording the message allocates.
        if (answer.Quality == Quality.Bad && (lastWarning is not { } last || context.Clock.GetElapsedTime(last) >= BetweenWarnings))
        {
            lastWarning = context.Clock.GetTimestamp();
            context.Log.NoEstimate(context.Name, asset.Topic, string.Join(", ", answer.Flags));
        }
    }
}
