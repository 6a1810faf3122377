using System.Buffers;
using System.Globalization;
using System.Text;
using System.Text.Json;
using SoftSensor.Mqtt.Formats;
using SoftSensor.Mqtt.Link.Messages;
using SoftSensor.Mqtt.Serving.Assets;
using SoftSensor.Mqtt.Serving.Recent;
using SoftSensor.Mqtt.Serving.State;

namespace SoftSensor.Mqtt.Serving.Estimates;

/// <summary>Publishes periods as they end, and alerts on limits: of the periods' means if there are any, or else of estimates.</summary>
internal sealed class FigureReporter(ResolvedSettings plan, SensorTopics topics, SensorStore store, SensorContext context)
{
    /// <summary>Readings that a broker has kept need some time to come after a connection. Until then no asset is silent.</summary>
    private static readonly TimeSpan AfterConnecting = TimeSpan.FromSeconds(10), BetweenSweeps = TimeSpan.FromSeconds(1);

    private readonly EstimateFields fields = plan.Fields;
    private AssetState? current;
    private double reachedBefore;
    private long nextSweep;

    private double Now => SourceTime.Seconds(context.Clock.GetUtcNow());

    private PeriodReceiver Receiver => field ??= Publish;

    public void Connected() => nextSweep = context.Clock.GetTimestamp() + (store.States.Count > 0 ? context.Ticks(AfterConnecting) : 0);

    /// <summary>Call it before the asset's sensor takes a reading, which may end periods.</summary>
    public void Expect(AssetState? state, ReadOnlySpan<byte> ts)
    {
        if (state is not null && topics.Periods is not null)
        {
            bool hasDates = ts.IsEmpty ? state.Heard?.HasDates ?? true : SourceTime.IsDate(ts);
            (current, state.Sensor.PeriodEnded, reachedBefore) = (state, Receiver, state.Sensor.PeriodsReached);
            state.Heard = (state.Heard?.Seconds ?? Now, hasDates);
        }
    }

    public void Estimated(AssetState? state, Reading reading, in Answer answer)
    {
        if (state is not null && topics.Periods is null && !answer.Flags.Contains(QualityFlags.OutOfOrder))
        {
            Judge(state, answer.Estimates, reading.Seconds, answer.Id, answer.Ts);
        }
        else if (state is { Heard: var (_, hasDates) } && !state.Sensor.PeriodsReached.Equals(reachedBefore))
        {
            state.Heard = (Now, hasDates);
        }
    }

    /// <summary>The worst verdict on the last period's means. The alarms hold that through a restart, and past late periods.</summary>
    public LimitVerdict OfLastPeriod(AssetState? state)
    {
        LimitVerdict worst = LimitVerdict.None;
        for (int field = 0; topics.Periods is not null && field < fields.Limited.Length; field++)
        {
            LimitAlarm? alarm = state?.Alarms?.GetValueOrDefault(fields.Outputs[fields.Limited[field].Output].Name);
            worst = alarm?.Announced > worst ? alarm.Announced : worst;
        }

        return worst;
    }

    /// <summary>Reports the periods of silent assets.</summary>
    public void Tick()
    {
        if (topics.Periods is not null && context.Clock.GetTimestamp() >= nextSweep)
        {
            nextSweep = context.Clock.GetTimestamp() + context.Ticks(BetweenSweeps);
            double now = Now;
            foreach (AssetState state in store.States)
            {
                (current, state.Sensor.PeriodEnded) = (state, Receiver);
                state.Sensor.ReportSilence(now - state.Heard?.Seconds ?? 0);
            }
        }
    }

    private static byte[] Spell(double seconds, bool isDate)
    {
        Span<byte> date = stackalloc byte[SourceTime.FormatLength];
        return isDate && seconds >= 0
            ? [.. date[..SourceTime.Format(DateTimeOffset.UnixEpoch.AddMilliseconds(Math.Round(seconds * 1000)), date)]]
            : Encoding.UTF8.GetBytes(seconds.ToString(CultureInfo.InvariantCulture));
    }

    private void Publish(double startSeconds, ReadOnlySpan<PeriodFigures> outputs)
    {
        AssetState state = current!;
        (byte[] start, PeriodFigures[] figures) = (Spell(startSeconds, state.Heard?.HasDates ?? true), outputs.ToArray());
        Estimate[] means = [.. figures.Select(one => one.Mean)];
        var json = new ArrayBufferWriter<byte>();
        using var writer = new Utf8JsonWriter(json);
        writer.WriteStartObject();
        writer.WritePropertyName(EstimateNames.Start);
        writer.WriteRawValue(start, skipInputValidation: true);
        figures.Zip(fields.Outputs, (one, output) => one.Fields(output.Name, plan.Fleet.Options.Totals)).SelectMany(cells => cells)
            .Where(cell => double.IsFinite(cell.Value)).ToList().ForEach(cell => writer.WriteNumber(cell.Name, cell.Value));
        fields.Limited.Select((limited, field) => (limited.Name, Verdict: fields.Verdict(field, means).Name()))
            .Where(cell => cell.Verdict is not null).ToList().ForEach(cell => writer.WriteString(cell.Name, cell.Verdict));
        writer.WriteString("model", state.Sensor.Model.ShortFingerprint);
        writer.WriteEndObject();
        writer.Flush();
        if (topics.Periods!.Fill(state.Name) is { } topic)
        {
            context.Sink.Publish(topic, json.WrittenSpan, Delivery.Ordinary);
        }

        context.Past?.AddPeriod(state.Name, [.. figures.Select((one, output) =>
            new PeriodMark(startSeconds, Now, output, plan.Fleet.Limits.Judge(output, one.Mean), one.Mean, one.Available))]);
        store.MarkUnsaved(state, isSlight: true);
        Judge(state, means, startSeconds, [], start);
    }

    private void Judge(AssetState state, ReadOnlySpan<Estimate> estimates, double seconds, ReadOnlySpan<byte> id, ReadOnlySpan<byte> ts)
    {
        for (int field = 0; (topics.Alerts ?? topics.Periods) is not null && field < fields.Limited.Length; field++)
        {
            (int output, bool isMean) = (fields.Limited[field].Output, topics.Periods is not null);
            string name = fields.Outputs[output].Name;
            LimitAlarm alarm = (state.Alarms ??= []).GetValueOrDefault(name) ?? (state.Alarms[name] = new LimitAlarm());
            LimitVerdict judged = fields.Verdict(field, estimates);
            if (judged != LimitVerdict.None && alarm.IsNews(seconds, Now) && alarm.Take(judged, isMean))
            {
                string verdict = alarm.Announced.Name()!;
                string detail = $"The {(isMean ? "mean" : "estimate")} of {name} is {verdict} its limit.";
                if (topics.Alerts is { } alerts)
                {
                    new Alert(verdict, output, estimates[output], detail)
                        .Publish(alerts, state, id, ts, context.Clock.GetUtcNow(), context);
                }

                store.MarkUnsaved(state);
            }
        }
    }
}
