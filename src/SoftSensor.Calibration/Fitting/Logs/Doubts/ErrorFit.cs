using SoftSensor.Calibration.Fitting.Data;
using SoftSensor.Calibration.Fitting.Logs.Lagged;
using SoftSensor.Kriging;
using SoftSensor.Kriging.LinearAlgebra;
using SoftSensor.Memory;

namespace SoftSensor.Calibration.Fitting.Logs.Doubts;

/// <summary>An estimate that was made without its stretch, on the output's standardised scale.</summary>
internal readonly record struct HeldOutEstimate(int Step, ErrorSigns Signs, double Error);

/// <summary>
/// Learns how an output's error depends on each of the <see cref="ErrorSigns"/>, and scales that to hold 95% of what was held out.
/// </summary>
internal static class ErrorFit
{
    private const double Coverage = 0.95, MaxCoverage = 0.99;
    private const int Rounds = 90, MaxRows = 20_000;

    // No estimate is trusted to be better than this share of the usual error.
    private const double LeastShareOfUsual = 0.25;

    public static ErrorModel Of(IReadOnlyList<HeldOutEstimate> heldOut)
    {
        HeldOutEstimate[] sample = heldOut.Thin(MaxRows);
        double pivot = Order.Median(sample.Select(estimate => estimate.Signs.Value));
        double usual = Math.Max(sample.Average(estimate => Math.Abs(estimate.Error)), 1e-9);
        double[][] terms = [.. sample.Select(_ => new double[ErrorModel.TermCount])];
        foreach ((HeldOutEstimate estimate, double[] row) in sample.Zip(terms))
        {
            ErrorModel.Terms(pivot, estimate.Signs, row);
        }

        // Multiplicative steps towards the most likely scale of Laplace errors keep every weight positive.
        double[] weights = [.. Enumerable.Repeat(usual, ErrorModel.TermCount)];
        for (int round = 0; round < Rounds; round++)
        {
            double[] wanted = new double[weights.Length], given = new double[weights.Length];
            foreach ((HeldOutEstimate estimate, double[] row) in sample.Zip(terms))
            {
                double scale = Spans.Dot(row, weights);
                Spans.AddScaled(row, Math.Abs(estimate.Error) / (scale * scale), wanted);
                Spans.AddScaled(row, 1 / scale, given);
            }

            weights = [.. weights.Select((weight, term) => given[term] > 0 ? weight * Math.Sqrt(wanted[term] / given[term]) : 0)];
            weights[0] = Math.Max(weights[0], LeastShareOfUsual * usual);
        }

        double z = Order.Quantile(
            sample.Zip(terms, (estimate, row) => Math.Abs(estimate.Error) / Spans.Dot(row, weights)),
            Math.Min(MaxCoverage, Coverage * (1 + (1 / SerialErrors.IndependentCount([.. sample.Select(estimate => estimate.Error)])))));
        return new ErrorModel(pivot, Array.ConvertAll(weights, weight => z * weight));
    }
}
