using SoftSensor.Calibration.Fitting.Data;
using SoftSensor.Calibration.Fitting.Logs.Lagged;
using SoftSensor.Calibration.Fitting.Logs.Rows;
using SoftSensor.Inputs;
using SoftSensor.Kriging;
using SoftSensor.Kriging.LinearAlgebra;
using SoftSensor.Memory;
using SoftSensor.Regression;

namespace SoftSensor.Calibration.Fitting.Logs.Doubts;

/// <summary>Measures what each input is worth to a fitted model, and how it was blank in the log.</summary>
internal static class InputUseFit
{
    // Bounds the rows that are run, for all the inputs together.
    private const int Rows = 100_000, PresentRows = 200;

    // More than any output can spare.
    private const double UnknownEffect = 10;

    // A blank may last this many times as long as most did in the log, up to so many of the input's own steps.
    private const double MostBlanks = 0.95, BlankAllowance = 2, MaxStepsBlank = 8;

    /// <summary>
    /// For each coordinate, how far the output moves for one standard deviation of it. That is the greater of two effects: of a
    /// steady offset, and of its values from another part of the log, which shows an input that acts only while it changes.
    /// </summary>
    public static double[] Effects(Blend blend, OutputModel present, Scaling scaling, LogPath path)
    {
        int width = path.Points[0].Length;
        double[] through = [.. path.Run(blend).Take(Rows / (2 * width))];
        var compiled = new CompiledOutput(present);
        return Cores.Map(width, coordinate => Math.Max(
            Effect(coordinate, place => path.Points[place][coordinate] + 1),
            Effect(coordinate, place => path.Points[(place + (path.Count / 2)) % path.Count][coordinate]) / Math.Sqrt(2)));

        double Effect(int coordinate, Func<int, float> valueAt)
        {
            var reader = new CompiledOutput.Reader(compiled);
            float[] Moved(int place) => [.. path.Points[place][..coordinate], valueAt(place), .. path.Points[place][(coordinate + 1)..]];
            double Present(float[] point) => scaling.Apply(present.Combiner.Estimate(reader.At([.. point])).Value);
            double ofPresent = Enumerable.Range(0, path.Count).Thin(PresentRows)
                .Average(place => Math.Pow(Present(Moved(place)) - Present(path.Points[place]), 2));
            double ofPast = through.Zip(path.Run(blend, pointAt: Moved), (own, moved) => Math.Pow(moved - own, 2)).Average();
            return Math.Sqrt(ofPast) + (blend.PresentShare * Math.Sqrt(ofPresent));
        }
    }

    /// <param name="log">The log.</param>
    /// <param name="effects">Each output's <see cref="Effects"/>.</param>
    public static InputUse[] Of(PreparedLog log, IReadOnlyList<double[]> effects) => [.. log.Sample.Inputs.Select((quantity, input) =>
    {
        LevelEncoding encoding = log.Sample.Encoding;
        (double seconds, double change) = Blanks(log.Rows, quantity, log.Sample.InputValues[input]);

        // Of an input that never moved, the log cannot tell that it does not matter.
        bool isUnknown = ColumnScaling.IsConstant(log.Sample.InputValues[input]);
        double Own(double[] ofCoordinates) => ofCoordinates.Where((_, at) => encoding.InputOf(at) == input).Sum();
        return new InputUse(
            [.. effects.Select(output => isUnknown ? UnknownEffect : Math.Round(Own(output), 6))],
            Math.Round(seconds / log.Lagged.StepSeconds, 3),
            Math.Round(change, 6));
    })];

    /// <summary>How long an input may be blank, and how many of its standard deviations it moved across such blanks.</summary>
    private static (double Seconds, double Change) Blanks(LogRows log, Quantity input, double[] sample)
    {
        double[] values = input.Levels is null ? log.Columns.Source.Samples(input.Name) : log.Columns.Source.Values(input);
        (double Seconds, double Change, bool IsBlank)[] steps = [.. log.Recordings.SelectMany(recording =>
        {
            int[] rows = Array.FindAll(recording, row => double.IsFinite(values[row]));
            return rows.Zip(rows.Skip(1), (row, next) => (
                log.SecondsAt(next) - log.SecondsAt(row),
                values[next] - values[row],
                Math.Abs(next - row) > 1 && !double.IsFinite(values[row + Math.Sign(next - row)])));
        })];
        double longest = steps.Length == 0 ? 0 : MaxStepsBlank * Order.Median(steps.Select(step => step.Seconds));
        var blanks = Array.FindAll(steps, step => step.IsBlank && step.Seconds <= longest);
        return blanks.Length < ShortBlanks.LeastCount ? (0, 0) : (
            Math.Min(longest, BlankAllowance * Order.Quantile(blanks.Select(blank => blank.Seconds), MostBlanks)),
            Math.Sqrt(blanks.Average(blank => blank.Change * blank.Change)) / ColumnScaling.Of(sample).Scale);
    }
}
