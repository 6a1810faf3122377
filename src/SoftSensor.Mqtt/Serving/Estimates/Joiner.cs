using SoftSensor.Mqtt.Formats;
using SoftSensor.Mqtt.Serving.Assets;

namespace SoftSensor.Mqtt.Serving.Estimates;

/// <summary>Makes whole readings of signals that come in separate messages, and decides when each asset gets an estimate.</summary>
/// <param name="plan">The sensor's settings.</param>
/// <param name="defaultMaxAge">How long a value lasts where the settings do not say; null if for as long as its source lives.</param>
/// <param name="responder">Answers the whole readings.</param>
/// <param name="context">The sensor.</param>
internal sealed class Joiner(ResolvedSettings plan, TimeSpan? defaultMaxAge, Responder responder, SensorContext context)
{
    private readonly long[] maxAges =
        [.. plan.Inputs.Select(input => (input.MaxAge ?? defaultMaxAge) is { } age ? context.Ticks(age) : HeldFrame.Never)];
    private readonly long? interval = plan.Settings.Interval is { } period ? context.Ticks(period) : null;
    private readonly Reading whole = new(plan.SignalCount);
    private long nextDue = HeldFrame.Never;

    /// <summary>Holds a message's values, and answers it if it is one that triggers an estimate or cannot be used.</summary>
    public void Take(Asset asset, Reading part, DateTimeOffset arrived, bool triggers)
    {
        part.Fault ??= asset.IsListed ? null : Faults.TooManyAssets;
        if (part.Fault is not null)
        {
            responder.Respond(asset, part, arrived);
            return;
        }

        long now = context.Clock.GetTimestamp();
        HeldFrame frame = asset.Frame ??= new HeldFrame(maxAges.Length);
        bool isInOrder = frame.Update(part, maxAges, now);
        if (interval is not null)
        {
            frame.NextPeriodic = Math.Min(frame.NextPeriodic, now + interval.Value);
        }
        else if (plan.Trigger is { } trigger ? part.Samples[trigger].State != SignalState.Absent : triggers)
        {
            (whole.Id, whole.Ts, whole.IsOutOfOrder) = (part.Id, part.Ts, !isInOrder);

            // Signals are stamped one by one, so a frame is as new as its newest.
            whole.Seconds = double.IsNaN(part.Seconds) ? double.NaN : double.MaxNumber(frame.Seconds, part.Seconds);
            Answer(asset, frame, arrived, now);
        }

        nextDue = Math.Min(nextDue, Due(frame));
    }

    /// <summary>Answers, without a message, each asset whose interval has passed or one of whose inputs has gone stale.</summary>
    public void Tick(AssetTable assets)
    {
        long now = context.Clock.GetTimestamp();
        if (now < nextDue)
        {
            return;
        }

        nextDue = HeldFrame.Never;
        (whole.Id, whole.Ts, whole.IsOutOfOrder) = (default, default, false);
        foreach (Asset asset in assets.All)
        {
            if (asset.Frame is not { } frame)
            {
                continue;
            }

            if (now >= Due(frame))
            {
                Answer(asset, frame, context.Clock.GetUtcNow(), now);

                // A silent asset is reported once, and beats that were missed are not made up for.
                frame.NextPeriodic =
                    interval is { } period && frame.HasUsableValue ? now + period - ((now - frame.NextPeriodic) % period) : HeldFrame.Never;
            }

            nextDue = Math.Min(nextDue, Due(frame));
        }
    }

    private long Due(HeldFrame frame) =>
        interval is not null ? frame.NextPeriodic : frame.NextExpiry + (frame.NextExpiry == HeldFrame.Never ? 0 : 1);

    private void Answer(Asset asset, HeldFrame frame, DateTimeOffset time, long now)
    {
        frame.CopyTo(whole.Samples, now);
        responder.Respond(asset, whole, time);
    }
}
