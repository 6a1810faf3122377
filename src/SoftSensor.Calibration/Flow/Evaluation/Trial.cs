using MathNet.Numerics.Statistics;
using SoftSensor.Calibration.Flow.Sections;

namespace SoftSensor.Calibration.Flow.Evaluation;

/// <summary>One estimate of a known flow.</summary>
/// <param name="Section">What was measured.</param>
/// <param name="Error">As a fraction of the true flow; NaN if there was no estimate.</param>
/// <param name="HalfWidth">Of the interval, as a fraction of the true flow; NaN if there was none.</param>
/// <param name="Suspects">How many probes were called suspect.</param>
internal readonly record struct Trial(Section Section, double Error, double HalfWidth = double.NaN, int Suspects = 0)
{
    public static Trial Of(Estimator estimator, Section section, SimulatedReading reading)
    {
        Span<Estimate> flow = stackalloc Estimate[1];
        estimator.Estimate(reading.Speeds, flow);
        int suspects = 0;
        foreach (string flag in estimator.Flags)
        {
            suspects += flag.StartsWith(QualityFlags.ProbeSuspect, StringComparison.Ordinal) ? 1 : 0;
        }

        return new Trial(section, (flow[0].Value / reading.Flow) - 1, (flow[0].High - flow[0].Value) / Math.Abs(reading.Flow), suspects);
    }
}

/// <summary>What some trials came to. Errors and widths are fractions of the true flow, and a figure that does not exist is NaN.</summary>
internal sealed record TrialScores(
    int Count, int Refused, double Bias, double Rms, double Worst, double Coverage, double MeanHalfWidth, double SuspectShare)
{
    public double MedianHalfWidth { get; private init; }
    public static TrialScores Of(IEnumerable<Trial> trials)
    {
        Trial[] all = [.. trials], estimated = Array.FindAll(all, trial => !double.IsNaN(trial.Error));
        double[] errors = Array.ConvertAll(estimated, trial => trial.Error);
        Trial[] bounded = Array.FindAll(estimated, trial => !double.IsNaN(trial.HalfWidth));
        return new TrialScores(
            all.Length,
            all.Length - estimated.Length,
            errors.Mean(),
            errors.RootMeanSquare(),
            errors.MaximumAbsolute(),
            (double)bounded.Count(trial => Math.Abs(trial.Error) <= trial.HalfWidth) / bounded.Length,
            bounded.Select(trial => trial.HalfWidth).Mean(),
            bounded.Length == 0 ? double.NaN : (double)all.Count(trial => trial.Suspects > 0) / all.Length)
        {
            MedianHalfWidth = bounded.Select(trial => trial.HalfWidth).Median(),
        };
    }
}
