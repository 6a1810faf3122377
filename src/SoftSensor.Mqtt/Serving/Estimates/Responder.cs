using SoftSensor.Mqtt.Formats;
using SoftSensor.Mqtt.Serving.Assets;
using SoftSensor.Mqtt.Serving.State;

namespace SoftSensor.Mqtt.Serving.Estimates;

/// <summary>Gives each whole reading its one estimate, and publishes it.</summary>
internal sealed class Responder(
    ResolvedSettings plan, SensorStore store, IEstimatePublisher publisher, EstimateObservers observers, SensorContext context)
{
    private static readonly TimeSpan BetweenWarnings = TimeSpan.FromSeconds(10);

    private readonly double[] inputs = new double[plan.Inputs.Length];
    private readonly Estimate[] estimates = new Estimate[plan.Outputs.Length];
    private readonly double[] corrections = new double[plan.Settings.References is null ? 0 : plan.Outputs.Length];
    private readonly FlagList flags = new();
    private readonly string?[][] stateFlags =
        [.. plan.Inputs.Select(input => Enum.GetValues<SignalState>().Select(state => FlagFor(state, input.Name)).ToArray())];

    private long? lastWarning;

    public void Respond(Asset asset, Reading reading, DateTimeOffset arrived)
    {
        AssetState? state = store.Find(asset);
        Sensor sensor = state?.Sensor ?? store.Shared;
        string[]? fault = reading.Fault ?? (state is null && store.Fleet.FollowsTime ? Faults.TooManyAssets : null);
        Quality quality = Update(state, sensor, reading, arrived, isUsable: fault is null);
        quality = fault is null ? AddSourceFlags(quality, reading) : Refuse(fault);
        for (int output = 0; output < corrections.Length; output++)
        {
            corrections[output] = quality == Quality.Bad ? double.NaN : sensor.Corrections[output];
        }

        if (!reading.Ts.IsEmpty)
        {
            asset.TimeSpelling = asset.TimeSpelling.After(reading.Ts.Span, arrived, plan.Payload.TimeUnitsPerSecond);
        }

        var answer = new Answer
        {
            Id = reading.Id.Span,
            Ts = reading.Ts.Span,
            Time = arrived,
            TimeSpelling = asset.TimeSpelling,
            Quality = quality,
            Estimates = estimates,
            Flags = flags.Span,
            Corrections = corrections,
            Totals = state is null ? [] : sensor.Totals,
            UncountedSeconds = sensor.UncountedSeconds,
        };
        Publish(asset, answer, sensor.Model);
    }

    // The sensor itself flags an input that it does not get; these say why.
    private static string? FlagFor(SignalState state, string input) => state switch
    {
        SignalState.Uncertain => QualityFlags.InputUncertain + input,
        SignalState.Bad => QualityFlags.InputBad + input,
        SignalState.Ambiguous => QualityFlags.InputAmbiguous + input,
        SignalState.Stale => QualityFlags.InputStale + input,
        SignalState.WrongUnit => QualityFlags.InputWrongUnit + input,
        _ => null,
    };

    // A reading that cannot be used still passes through the sensor, whose totals must count its time as lost.
    private Quality Update(AssetState? state, Sensor sensor, Reading reading, DateTimeOffset arrived, bool isUsable)
    {
        for (int i = 0; i < inputs.Length; i++)
        {
            inputs[i] = isUsable ? reading.Samples[i].Value : double.NaN;
        }

        double seconds = state?.TimeReading(reading, arrived) ?? double.NaN;
        double received = state is null ? double.NaN : (double)context.Clock.GetTimestamp() / context.Clock.TimestampFrequency;

        // A long run of old readings would pass for a clock set back, and be counted twice. Here the broker says what they are.
        bool isCounted = context.IsRedelivery && seconds < sensor.LatestSeconds;
        Quality quality = sensor.Update(isCounted ? double.NaN : seconds, inputs, estimates, received);
        flags.Reset(sensor.Flags);
        if (isCounted)
        {
            flags.Add(QualityFlags.OutOfOrder);
            quality = quality == Quality.Good ? Quality.Uncertain : quality;
        }

        if (state is not null)
        {
            store.Advanced(state);
        }

        return quality;
    }

    private Quality AddSourceFlags(Quality quality, Reading reading)
    {
        int before = flags.Span.Length;
        for (int i = 0; i < inputs.Length; i++)
        {
            if (reading.Samples[i].State != SignalState.Sound && stateFlags[i][(int)reading.Samples[i].State] is { } flag)
            {
                flags.Add(flag);
            }
        }

        if (reading.IsOutOfOrder && !flags.Span.Contains(QualityFlags.OutOfOrder))
        {
            flags.Add(QualityFlags.OutOfOrder);
        }

        return quality == Quality.Good && flags.Span.Length > before ? Quality.Uncertain : quality;
    }

    private Quality Refuse(string[] fault)
    {
        estimates.AsSpan().Fill(Estimate.None);
        flags.Reset(fault);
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
            context.Log.NoEstimate(context.Name, asset.Topic, string.Join(", ", flags.Span));
        }
    }
}
