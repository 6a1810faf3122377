using System.Runtime.CompilerServices;
using System.Text.Json;
using SoftSensor.Storage;

namespace SoftSensor.Signals.Timing;

/// <summary>How a fleet's clocks judge.</summary>
/// <param name="InputCount">The model's count of inputs.</param>
/// <param name="ModelStep">The step in seconds that the model was fitted with, or NaN.</param>
/// <param name="MaxGapSeconds">The longest step that totals bridge, if the user has set one.</param>
/// <param name="IsChecked">Whether times are doubted, or only kept in order.</param>
internal sealed record ClockRules(int InputCount, double ModelStep, double? MaxGapSeconds, bool IsChecked);

/// <summary>Decides what each of an asset's times means, for its memory, its totals and its references. It allocates nothing.</summary>
internal sealed class Clock(ClockRules rules)
{
    /// <summary>A time beyond this is no time. Sums of such steps stay finite.</summary>
    public const double MaxSeconds = 1e30;

    /// <summary>A number within this many seconds of now is a date, and so in seconds. An uptime in ms passes them in 90 minutes.</summary>
    private const double RecentSeconds = 30 * TimeText.SecondsPerDay;

    /// <summary>More than a broker sends again after a crash.</summary>
    private const int MaxReadingsSkipped = 1 << 20;

    private static readonly (double, double) NoGap = (-MaxSeconds, -MaxSeconds);

    private readonly RecentReadings recent = new();
    private readonly Checkpoints? checkpoints = rules.IsChecked ? new() : null;
    private readonly Ticks? ticks = rules.IsChecked ? new(rules.InputCount, rules.ModelStep) : null;
    private readonly TimeUnitCheck? unit = rules.IsChecked ? new(rules.ModelStep) : null;
    private GapRule gaps = new(rules.MaxGapSeconds);
    private OlderRun run;

    /// <summary>The last stretch without readings. At first it is all the time before the first.</summary>
    private (double Start, double End) gap = NoGap;

    /// <summary>Where there are no checkpoints, the times of the recent readings that a crash has made it forget.</summary>
    private (double Start, double End) unheard = NoGap;

    private Detour? detour;

    /// <summary>Whether no later reading has come since its state was read, which may have been saved long before a crash.</summary>
    private bool isRestored;

    /// <summary>The time that has been handed out since the current tick began.</summary>
    private double spent;

    /// <summary>Time that totals have had and a memory has not.</summary>
    private double owed;

    /// <summary>Time that a memory has had and totals have not, while one reading was repeated.</summary>
    private double held;

    private double lastArrived = double.NaN, tickArrived = double.NaN, lead = double.NaN;

    /// <summary>The time of the current tick, or NaN before the first reading.</summary>
    public double Last { get; private set; } = double.NaN;

    /// <summary>The time of the last reading, which on a coarse clock lies within its tick.</summary>
    public double Now => Last + spent;

    /// <summary>The longest step that is no gap. It is infinite until there has been a step.</summary>
    public double GapLimit => gaps.Limit;

    /// <summary>Whether the last reading's time cannot be right.</summary>
    public bool IsSuspect { get; private set; }

    /// <summary>Whether readings have had times of their own, beside their arrival.</summary>
    public bool IsOwn => !double.IsNaN(lead);

    public static bool IsTime(double seconds) => Math.Abs(seconds) < MaxSeconds;

    /// <summary>A time of arrival, on this clock.</summary>
    public double At(double arrived) => IsOwn ? arrived + lead : arrived;

    /// <summary>A clock that has had no reading. It keeps the usual step, lest its first step void the totals as a gap.</summary>
    public Clock Restarted() => new(rules) { gaps = gaps };

    /// <param name="reading">The reading, which has a time of its own or of its arrival.</param>
    /// <param name="inputs">Its inputs, without condition columns.</param>
    public TimeStep Take(in SensorReading reading, ReadOnlySpan<double> inputs)
    {
        bool isStated = IsTime(reading.Seconds);
        double arrived = reading.ArrivedSeconds, seconds = isStated ? reading.Seconds : At(arrived);
        uint hash = RecentReadings.Hash(seconds, inputs);
        double? unfilled = seconds > Last && detour is { } away ? EndDetour(away, seconds, hash) : null;
        TimeStep step = seconds < Last ? TakeOlder(seconds, hash, reading)
            : seconds == Last || (!isStated && ticks?.IsInBurst(arrived - lastArrived, seconds - Last) == true)
                ? TakeWithinTick(reading.IsRedelivered || reading.IsOutOfOrder ? null : ticks?.Add(inputs, isStated), arrived)
            : TakeLater(seconds, hash, reading, inputs);
        step = unfilled is { } lost ? step with { UncountedSeconds = step.UncountedSeconds + lost, VoidsMemory = true } : step;
        if (step.Kind == StepKind.Older)
        {
            return step;
        }

        bool isDate = reading.IsTimeUnitKnown || Math.Abs(seconds - arrived) < RecentSeconds;
        IsSuspect = step.IsSuspect || (isStated && !isDate && unit?.IsSuspect(seconds, arrived, ticks!.StepSeconds) == true);
        (lastArrived, lead) = (arrived, isStated ? seconds - arrived : lead);
        recent.Add(seconds, hash);
        if (IsSuspect || owed > 0 || run.IsUnderWay)
        {
            (step, run, owed) = (step with { IsSuspect = IsSuspect, Seconds = step.Seconds + owed }, default, 0);
        }

        return step;
    }

    /// <summary>Hands over where it stands, and moves on to where it stood later if the numbers come back changed.</summary>
    public void Exchange(Action<Span<double>> exchange)
    {
        (double from, double gapEnd, bool isBacklog) = detour ?? new(double.NaN, 0, false);
        Span<double> numbers = [Last, spent, gap.Start, gap.End, from, gapEnd, isBacklog ? 1 : 0];
        exchange(numbers);
        gaps.Exchange(exchange);
        if (IsTime(numbers[0]) && numbers[0] + numbers[1] - Now is not 0 and var skipped)
        {
            // If the clock has gone back meanwhile, nothing tells how old a memory is.
            (Last, spent, gap, owed) = (numbers[0], numbers[1], (numbers[2], numbers[3]), skipped > 0 ? owed + skipped : MaxSeconds);
            detour = rules.IsChecked && IsTime(numbers[4]) ? new(numbers[4], numbers[5], numbers[6] > 0) : null;
            unheard = rules.IsChecked ? NoGap : (Last - (RecentReadings.Remembered * gaps.UsualStep), Last);
            recent.KnowOnlyFrom(Last);
            checkpoints?.Count(Last, MaxReadingsSkipped);
        }
    }

    public void Write(Utf8JsonWriter writer)
    {
        writer.WriteStartObject();
        writer.WriteNumber("seconds", Last);
        writer.WriteNumbers("gap", [gap.Start, gap.End]);
        writer.WriteNumbers("detour", detour is var (from, gapEnd, isBacklog) ? [from, gapEnd, isBacklog ? 1 : 0] : []);
        writer.WriteNumbers("spentAndOwed", [spent, owed]);
        gaps.Write(writer);
        recent.Write(writer);
        checkpoints?.Write(writer);
        writer.WriteEndObject();
    }

    /// <param name="state">What <see cref="Write"/> wrote, or less of it in format 2.</param>
    /// <param name="totals">The saved totals, where format 2 keeps the usual step and the last gap.</param>
    /// <exception cref="InvalidDataException">The state is damaged.</exception>
    public void Read(JsonElement state, JsonElement? totals)
    {
        double last = state.Field("seconds").AsNumber();
        Last = IsTime(last) ? last : throw new InvalidDataException("its time is out of range");
        gap = state.OptionalField("gap")?.AsNumbers(2) is [var start, var end] ? (start, end)
            : (Last - (totals?.OptionalField("lastGap")?.AsNumber() ?? 0), Last);
        detour = rules.IsChecked && state.OptionalField("detour")?.AsNumbers() is [var from, var gapEnd, var backlog]
            ? new(from, gapEnd, backlog > 0)
            : null;
        (spent, owed) = state.OptionalField("spentAndOwed")?.AsNumbers(2) is [>= 0, >= 0] times ? (times[0], times[1]) : (0, 0);
        gaps.Read(state.OptionalField("steps") is null ? totals ?? state : state);
        recent.Read(state, Last);
        checkpoints?.Read(state);
        isRestored = true;
    }

    /// <summary>Goes back to where the clock stood, if this reading calls for that, and gives what is then left of the gap.</summary>
    private double? EndDetour(Detour away, double seconds, uint hash)
    {
        // Either live readings go on after stored ones, or the readings that the clock followed turn out to be old.
        bool jumps = seconds - Last > gaps.Limit;
        bool? wasSeen = checkpoints!.Recognises(Last, seconds, hash);
        if (wasSeen == true || (seconds > away.From ? jumps || Last < away.GapEnd : jumps && away.IsBacklog))
        {
            double unfilled = Math.Max(0, away.GapEnd - Last);
            (gap, Last, detour, spent) = (unfilled > 0 ? (Last, away.GapEnd) : NoGap, away.From, null, 0);
            recent.KnowOnlyFrom(Last);
            return unfilled;
        }

        if (wasSeen == false || seconds > away.From)
        {
            checkpoints.RemoveAfter(Last);
            detour = null;
        }

        return null;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private TimeStep TakeLater(double seconds, uint hash, in SensorReading reading, ReadOnlySpan<double> inputs)
    {
        // Readings that shared the last tick have had some of its time. If they had far more, the clock has lost time.
        double length = seconds - Last, rest = length - spent;
        TimeStep step = double.IsNaN(Last) ? new TimeStep(StepKind.Start)
            : rest > 0 ? gaps.Take(rest)
            : new TimeStep(StepKind.Repeat) { IsSuspect = -rest > length };
        bool endsGap = !(rest <= step.CountedSeconds);

        // A gap that ends where this one starts is part of it, since one reading between them may be a slip of the clock.
        gap = endsGap ? (Last == gap.End ? gap.Start : double.IsNaN(Last) ? -MaxSeconds : seconds - rest, seconds) : gap;
        step = held == 0 ? step : step with { Seconds = Math.Max(0, step.Seconds - held), IsSuspect = held > 2 * rest };
        (Last, spent, held, tickArrived) = (seconds, rest < 0 && !step.IsSuspect ? -rest : 0, 0, reading.ArrivedSeconds);
        isRestored = false;
        ticks?.Begin(inputs, length, mayBeHeldBack: endsGap && !IsTime(reading.Seconds));
        checkpoints?.Add(seconds, hash, endsGap);
        return step;
    }

    /// <summary>Spreads a coarse clock's readings evenly. When it has stopped, their arrival stands in, or failing that a guess.</summary>
    private TimeStep TakeWithinTick(SharedTick? kind, double arrived)
    {
        if (kind is null or SharedTick.Repeat || (kind == SharedTick.Held && !(rules.ModelStep > 0)))
        {
            return new TimeStep(StepKind.Repeat);
        }

        double usual = ticks!.StepSeconds, byArrival = ticks.IsTooSoon(arrived - lastArrived) ? 0 : arrived - lastArrived;
        if (kind == SharedTick.Held && (byArrival > 0 || held > 0))
        {
            // The plant goes on settling, whether its inputs or its clock stand still.
            double behind = double.MaxNumber(0, arrived - tickArrived - spent - held);
            held += behind;
            return new TimeStep(StepKind.Advance, behind);
        }

        // A few readings at one time and then a long silence are no coarse clock, and their arrival shows it.
        double known = kind != SharedTick.Coarse || (byArrival > 0 && byArrival < usual / 2) ? byArrival : usual;
        TimeStep step = known > 0 ? gaps.Take(known) : new TimeStep(StepKind.Advance, usual > 0 ? usual : 0);
        spent += known > 0 ? known : 0;
        return step with { IsSuspect = kind != SharedTick.Coarse };
    }

    private TimeStep TakeOlder(double seconds, uint hash, in SensorReading reading)
    {
        bool isDistant = seconds < recent.KnownFrom && !IsInGap(seconds);
        bool mayBeRecent = reading.IsRedelivered || recent.MayContain(hash) || (seconds > unheard.Start && seconds <= unheard.End);
        if (!run.Add(seconds, reading.ArrivedSeconds, hash, mayBeRecent, isDistant ? checkpoints : null))
        {
            return new TimeStep(StepKind.Older, run.LastStep);
        }

        // Readings within a gap show that it was none: either the clock had jumped ahead, or they were stored and come late.
        bool fillsGap = IsInGap(run.Start);
        double waited = seconds - run.Start, filled = fillsGap && gap.Start > -MaxSeconds ? gap.End - run.Start : 0;
        bool isBacklog = !run.IsLive && !double.IsNaN(reading.ArrivedSeconds);
        detour = rules.IsChecked ? new(detour?.From ?? Last, fillsGap ? gap.End : -MaxSeconds, isBacklog) : null;
        (Last, spent, held, gap) = (seconds, 0, 0, run.Start < gap.End ? NoGap : gap);
        ticks?.Begin(reading.Inputs, double.NaN);
        checkpoints?.Add(seconds, hash, startsStretch: true);
        recent.KnowAlsoFrom(run.Start);
        return new TimeStep(StepKind.Advance, waited)
        {
            UncountedSeconds = waited - filled,
            VoidsMemory = rules.IsChecked && (isBacklog || isRestored || (fillsGap && !run.IsLive)),
        };
    }

    private bool IsInGap(double seconds) => seconds > gap.Start && seconds < gap.End;

    /// <summary>Older readings that the clock is following, while it may yet go back.</summary>
    /// <param name="From">Where it stood before.</param>
    /// <param name="GapEnd">The end of the gap that they fill, if they do.</param>
    /// <param name="IsBacklog">Whether they arrive at another pace than they were taken.</param>
    private readonly record struct Detour(double From, double GapEnd, bool IsBacklog);
}
