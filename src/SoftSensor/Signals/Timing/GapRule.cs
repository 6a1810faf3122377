using System.Runtime.CompilerServices;
using System.Text.Json;
using SoftSensor.Storage;

namespace SoftSensor.Signals.Timing;

/// <summary>Tells a gap from an ordinary step, by the steps before it or by a limit that the user has set.</summary>
internal struct GapRule(double? maxSeconds)
{
    /// <summary>A few lost readings are bridged. A longer silence may hide a stop, so it is not.</summary>
    private const double UsualStepsInGap = 5;

    /// <summary>Readings timed by their arrival come in bursts, and pauses this short are only the network's.</summary>
    public const double LeastGapSeconds = 2;

    private const int StepsAveraged = 16;

    private double usualStep;
    private int steps;

    public readonly double UsualStep => usualStep;

    /// <summary>The longest step that is no gap.</summary>
    public readonly double Limit => maxSeconds ?? (steps == 0 ? double.PositiveInfinity : LimitAfter(usualStep));

    /// <summary>Takes the next step, and says how much of it counts.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public TimeStep Take(double seconds)
    {
        // Only the second step shows whether the first was a gap.
        bool voids = steps == 1 && maxSeconds is null && usualStep > LimitAfter(seconds);
        (double uncounted, steps) = voids ? (usualStep, 0) : (0, steps);
        double limit = Limit, counted = seconds <= limit ? seconds : 0, learned = seconds <= limit ? seconds : limit;
        steps = Math.Min(steps + 1, StepsAveraged);
        usualStep += (learned - usualStep) / steps;
        return new TimeStep(StepKind.Advance, seconds)
        {
            CountedSeconds = counted,
            UncountedSeconds = uncounted + (seconds - counted),
            VoidsTotals = voids,
            IsProvisional = steps == 1 && maxSeconds is null,
        };
    }

    public void Exchange(Action<Span<double>> exchange)
    {
        Span<double> numbers = [usualStep, steps];
        exchange(numbers);
        (usualStep, steps) = (numbers[0], (int)numbers[1]);
    }

    public readonly void Write(Utf8JsonWriter writer)
    {
        writer.WriteNumber("usualStep", usualStep);
        writer.WriteNumber("steps", steps);
    }

    public void Read(JsonElement state) => (usualStep, steps) =
        (state.OptionalField("usualStep")?.AsNumber() ?? 0, state.OptionalField("steps")?.AsInteger(0, StepsAveraged) ?? 0);

    private static double LimitAfter(double step) => Math.Max(LeastGapSeconds, UsualStepsInGap * step);
}
