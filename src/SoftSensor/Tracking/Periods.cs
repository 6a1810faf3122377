using System.Text.Json;
using SoftSensor.Signals.Timing;
using SoftSensor.Storage;

namespace SoftSensor.Tracking;

/// <summary>
/// Sums an asset's estimates over periods of its clock. A reading holds until the next, so that none counts in an earlier period
/// than its own. Before a gap it holds for one step more. A period that gains time after its report is reported again, whole.
/// </summary>
/// <param name="outputs">The model's.</param>
/// <param name="length">A period's seconds.</param>
/// <param name="figures">Scratch space, with one for each output.</param>
internal sealed class Periods(IReadOnlyList<Quantity> outputs, double length, PeriodFigures[] figures)
{
    /// <summary>A jump of more periods than this is taken for another clock, and not for a silence.</summary>
    private const int MaxJump = 10_000;

    /// <summary>A jump of more periods than this may be one wrong time, so it counts once the next reading goes on from there.</summary>
    private const int MaxUnconfirmedJump = 100;

    /// <summary>Stored readings that come late can complete a gap's first period, its last, and the one that is running.</summary>
    private const int Unfinished = 3;

    /// <summary>A time is not known more closely than this up to <see cref="MaxSeconds"/>, which is the year 5138.</summary>
    private const double Rounding = 1e-4, MaxSeconds = 1e11;

    /// <summary>The open period, and then the unfinished ones from the most recent on.</summary>
    private readonly PeriodSums[] sums = [.. Enumerable.Range(0, 1 + Unfinished).Select(_ => new PeriodSums(outputs.Count))];
    private readonly PeriodSums empty = new(outputs.Count);

    /// <summary>The last reading, with the seconds that it has been counted for; and one whose step may yet prove a gap.</summary>
    private PeriodSums held = new(outputs.Count), doubted = new(outputs.Count);

    private double lastStep, firstUnreported = -MaxSeconds * MaxJump;
    private bool isReported;

    public PeriodReceiver? Receiver { get; set; }

    public double Reached => held.Place;

    private PeriodSums Open => sums[0];

    private bool IsHeldFarAhead => !double.IsNaN(Open.Place) && NumberOf(held.Place, length) - firstUnreported > MaxUnconfirmedJump;

    /// <summary>The number of the period that holds a time.</summary>
    public static double NumberOf(double seconds, double length) => Math.Floor((seconds + Rounding) / length);

    public void Add(in TimeStep step, double now, ReadOnlySpan<Estimate> estimates, ReadOnlySpan<Quality> qualities)
    {
        if (step.Kind == StepKind.Older || !(Math.Abs(now) < MaxSeconds))
        {
            return;
        }

        double passed = Math.Abs(now - held.Place), counted = step.CountedSeconds / length > MaxJump ? 0 : step.CountedSeconds;
        double already = passed == 0 ? held.Seconds : 0;
        if (passed > 0)
        {
            lastStep = counted > 0 ? counted : lastStep;
            Settle(isGap: step.VoidsTotals);
            if (step.IsProvisional)
            {
                (held, doubted) = (doubted, held);
            }
            else if (now > held.Place || !IsHeldFarAhead)
            {
                Count(held, counted > 0 ? Math.Min(counted, passed) : Math.Min(passed, StepInPeriod(held)));
            }
        }

        held.Hold(now, estimates, qualities);
        held.Seconds = already;
        if (counted > 0 || !IsHeldFarAhead)
        {
            MoveTo(NumberOf(double.IsNaN(doubted.Place) ? now : doubted.Place, length));
        }
    }

    /// <summary>Reports the periods that end by some seconds after the last reading, or else just the one that holds it.</summary>
    public void Flush(double? silence)
    {
        double next = NumberOf(held.Place + (silence ?? 0), length) + (silence is null ? 1 : 0);
        if (next > NumberOf(held.Place, length) && (silence is null || !IsHeldFarAhead))
        {
            Settle(isGap: false);
            Count(held, StepInPeriod(held));
            MoveTo(NumberOf(held.Place, length));
            ReportBefore(next);
        }
    }

    public void Exchange(Action<Span<double>> exchange)
    {
        Span<double> numbers = [lastStep, firstUnreported, isReported ? 1 : 0];
        exchange(numbers);
        (lastStep, firstUnreported, isReported) = (numbers[0], numbers[1], numbers[2] > 0);
        held.Exchange(exchange);
        doubted.Exchange(exchange);
        foreach (PeriodSums one in sums)
        {
            one.Exchange(exchange);
        }
    }

    public void Write(Utf8JsonWriter writer) => writer.WriteObject("periods", () =>
    {
        writer.WriteNumbers("figures", [length, lastStep, firstUnreported, isReported ? 1 : 0]);
        writer.WriteObjects("outputs", outputs, output => StoredQuantity.Write(writer, output));
        writer.WriteObjects("sums", [held, doubted, .. sums], (PeriodSums one) => one.Write(writer));
    });

    /// <summary>Takes up periods of the same length, for the outputs that have the same name and unit.</summary>
    /// <exception cref="InvalidDataException">The state is damaged.</exception>
    public void Read(JsonElement state)
    {
        if (state.OptionalField("periods") is { } saved && saved.Field("figures").AsNumbers(4) is var numbers && numbers[0] == length)
        {
            (lastStep, firstUnreported, isReported) = (numbers[1], numbers[2], numbers[3] > 0);
            List<Quantity> before = [.. saved.Field("outputs").AsItems().Select(StoredQuantity.Read)];
            PeriodSums[] all = [held, doubted, .. sums];
            foreach ((PeriodSums one, JsonElement stored) in all.Zip(saved.Field("sums").AsItems(all.Length)))
            {
                one.Read(stored, before, outputs);
            }
        }
    }

    private double StepInPeriod(PeriodSums reading) => Math.Min(lastStep, ((NumberOf(reading.Place, length) + 1) * length) - reading.Place);

    private void Settle(bool isGap)
    {
        if (!double.IsNaN(doubted.Place))
        {
            Count(doubted, Math.Min(held.Place - doubted.Place, isGap ? StepInPeriod(doubted) : MaxJump * length));
            doubted.Clear(double.NaN);
        }
    }

    /// <summary>Counts a reading until some seconds after its time, as far as that has not been done.</summary>
    private void Count(PeriodSums reading, double seconds)
    {
        (double from, double to) = (reading.Place + reading.Seconds, reading.Place + seconds);
        for (double number = NumberOf(from, length); from < to; number++)
        {
            double end = (number + 1) * length is var boundary && boundary + Rounding < to ? boundary : to;
            MoveTo(number);
            Open.Add(reading, end - from);
            (from, isReported, reading.Seconds) = (end, false, seconds);
        }
    }

    private void MoveTo(double number)
    {
        if (number == Open.Place)
        {
            return;
        }

        ReportBefore(number);
        firstUnreported = Math.Abs(number - firstUnreported) > MaxJump ? number : firstUnreported;

        // The period is taken up where it was left, if it was kept. If not, it takes the room of a finished one, or of the oldest.
        int found = Unfinished;
        while (found > 0 && sums[found].Place != number)
        {
            found--;
        }

        found = found == 0 && Open.Seconds > 0 && Open.Seconds < length - Rounding ? Unfinished : found;
        PeriodSums next = sums[found];
        Array.Copy(sums, 0, sums, 1, found);
        (sums[0], isReported) = (next, number < firstUnreported);
        if (next.Place != number)
        {
            next.Clear(number);
        }
    }

    private void ReportBefore(double number)
    {
        if (!isReported && !double.IsNaN(Open.Place))
        {
            isReported = true;
            Report(Open, Open.Place);
        }

        while (firstUnreported < number && number - firstUnreported <= MaxJump && !double.IsNaN(Open.Place))
        {
            Report(empty, firstUnreported);
        }
    }

    private void Report(PeriodSums period, double number)
    {
        firstUnreported = Math.Max(firstUnreported, number + 1);
        for (int output = 0; output < figures.Length; output++)
        {
            figures[output] = period.Figures(output, length);
        }

        Receiver?.Invoke(Math.Round(number * length, 9) + 0.0, figures);
    }
}
