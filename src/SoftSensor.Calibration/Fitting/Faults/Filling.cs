using SoftSensor.Calibration.Fitting.Data;

namespace SoftSensor.Calibration.Fitting.Faults;

/// <summary>A historian fills the rows between an output's samples, which a fit would take for a slow and noisy response.</summary>
/// <param name="IsHeld">Whether it repeats the last sample. Otherwise it draws a line to the next.</param>
/// <param name="Measured">The samples that were really measured.</param>
/// <param name="UsualRows">The usual count of values from one of those to the next.</param>
internal sealed record Filling(bool IsHeld, int[] Measured, int UsualRows)
{
    private const int MinPieces = 10, PiecesExamined = 200;

    // A coarse analyser repeats itself too, but always moves by its least count. A held value jumps by any amount.
    private const double MinVarietyOfJumps = 1.9;

    // With this many times the tolerance, a smooth curve needs a third as many straight pieces, and a polygon nearly as many.
    private const double LooserTolerance = 9, MinShareOfCorners = 0.6;
    private const int MinRowsInLine = 3;

    // Values that went through single precision, or were written with seven digits, are this far off their line.
    private const double RelativeRounding = 1e-6;

    public string Name => IsHeld ? "held" : "interpolated";

    /// <summary>Null for an output whose every value seems to be measured.</summary>
    public static Filling? Of(Samples samples) => Held(samples) ?? Interpolated(samples);

    private static Filling? Held(Samples samples)
    {
        List<(int First, int Last)> runs = samples.Runs();
        double Length(double share) => Robust.Quantile(runs.Select(run => run.Last - run.First + 1.0), share);
        if (Length(0.2) < 2 || runs.DistinctBy(run => samples.Values[run.First]).Take(MinPieces).Count() < MinPieces)
        {
            return null;
        }

        double[] jumps = [.. runs.Zip(runs.Skip(1))
            .Where(pair => pair.First.Last > pair.First.First && pair.Second.Last > pair.Second.First)
            .Where(pair => samples.AreInOneRecording(pair.First.Last, pair.Second.First))
            .Select(pair => Math.Abs(samples.Values[pair.Second.First] - samples.Values[pair.First.Last]))];

        // A plant without noise or lag repeats itself for as long as its inputs do.
        if (jumps.Length < MinPieces - 1 || Robust.Quantile(jumps, 0.8) < MinVarietyOfJumps * Robust.Quantile(jumps, 0.2)
            || !Mostly(runs, samples.InputsMove))
        {
            return null;
        }

        // A recording that starts in the middle of a run shows a value from before its time.
        int usual = (int)Length(0.5);
        bool IsFresh((int First, int Last) run) => samples.AreInOneRecording(run.First - 1, run.First) || run.Last - run.First + 1 >= usual;
        return new(IsHeld: true, [.. runs.Where(IsFresh).Select(run => run.First)], usual);
    }

    private static Filling? Interpolated(Samples samples)
    {
        double tolerance = Rounding(samples.Values);
        List<(int First, int Last)> lines = Lines(samples, tolerance);
        int usual = (int)Robust.Quantile(lines.Select(line => (double)line.Last - line.First), 0.5);
        bool isPolygon = lines.Count >= MinPieces && usual >= MinRowsInLine
            && Mostly(lines, (first, last) => samples.Values[first + ((last - first) / 2)] != samples.Values[first])
            && Lines(samples, LooserTolerance * tolerance).Count >= MinShareOfCorners * lines.Count;

        // A plant that integrates a steady input draws straight lines by itself.
        return isPolygon && Mostly(lines, (first, last) => last - first >= MinRowsInLine && samples.InputsMove(first + 1, last - 1))
            ? new(IsHeld: false, [.. lines.SelectMany(line => new[] { line.First, line.Last }).Distinct()], usual)
            : null;
    }

    private static bool Mostly(List<(int First, int Last)> pieces, Func<int, int, bool> holds) =>
        pieces.Thin(PiecesExamined).Average(piece => holds(piece.First, piece.Last) ? 1.0 : 0) > 0.5;

    /// <summary>The worth of the last digit that the values are written with.</summary>
    private static double Rounding(double[] values)
    {
        double[] some = values.Thin(PiecesExamined);
        double least = RelativeRounding * some.Max(Math.Abs), digit = Math.Pow(10, Math.Floor(Math.Log10(some.Max(Math.Abs))));
        while (digit > least && some.Count(value => Math.Abs(Math.IEEERemainder(value, digit)) < 1e-3 * digit) < some.Length * 2 / 3)
        {
            digit /= 10;
        }

        return Math.Max(digit, least);
    }

    /// <summary>Covers the samples with straight lines, end to end, each as long as the tolerance allows.</summary>
    private static List<(int First, int Last)> Lines(Samples samples, double tolerance)
    {
        List<(int, int)> lines = [];
        for (int first = 0, last = 0; first < samples.Count; first = last = Math.Max(last, first + 1))
        {
            (double lowest, double highest) = (double.NegativeInfinity, double.PositiveInfinity);
            for (; samples.AreInOneRecording(first, last + 1); last++)
            {
                double rise = samples.Values[last + 1] - samples.Values[first], run = samples.Seconds(last + 1) - samples.Seconds(first);
                if (rise < lowest * run || rise > highest * run)
                {
                    break;
                }

                lowest = double.MaxNumber(lowest, (rise - tolerance) / run);
                highest = double.MinNumber(highest, (rise + tolerance) / run);
            }

            lines.Add((first, last));
        }

        return lines;
    }
}
