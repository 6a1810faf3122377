using SoftSensor.Calibration.Reports;
using SoftSensor.Kriging;
using SoftSensor.Kriging.LinearAlgebra;
using SoftSensor.Regression;

namespace SoftSensor.Calibration.Fitting;

/// <summary>
/// The default method. Two nested models explain a skewed, unevenly noisy output in different ways: one warps it, and the other
/// lets its noise vary. One model that does both overfits, while their average is better than either.
/// </summary>
internal static class AutoFit
{
    private const int MostParameterRows = 600;
    private const int MostVarianceRows = 600;

    // Weights go as a power of each model's squared error: near even unless one is far better, since choosing would overfit.
    private const double Preference = 3;
    private const double LeastShare = 0.03;

    public static Solution Solve(OutputData data, FitJob job)
    {
        Observations all = data.Scaled(), sample = job.Sample(all, MostParameterRows);
        NestedKind[] kinds = [NestedKind.Warped, NestedKind.UnevenNoise];
        var members = new Member[kinds.Length];
        Cores.For(kinds.Length, index =>
        {
            NestedModel nested = new NestedSearch(kinds[index], data.VaryingInputs, all, sample).Run(job);
            members[index] = new Member(nested.Warp, Posterior.Of(nested.Model, nested.Observe(all), job));
        });

        (Member warped, Member plain) = (members[0], members[1]);
        double share = 1 / (1 + Math.Pow(plain.SquaredError(all) / warped.SquaredError(all), Preference));
        share = share > 1 - LeastShare ? 1 : share >= LeastShare ? share : 0;
        return new Solution(warped.Posterior, Describe(warped.Warp, share))
        {
            Warp = warped.Warp,
            Second = share > 0 ? plain.Posterior : null,
            SecondShare = share,
            TunedParameters = ((2 * data.VaryingInputs.Length) + 4) * (double)sample.Count / all.Count,
            MostVarianceRows = MostVarianceRows,
        };
    }

    private static string Describe(Warp warp, double share) =>
        $"{Figures.Percent(1 - share, 0)} a model of the warped output (curvature {Figures.Fixed(warp.Curvature, 2)}), {Figures.Percent(share, 0)} a model with uneven noise";

    private sealed record Member(Warp Warp, Posterior Posterior)
    {
        public double SquaredError(Observations measured) =>
            Posterior.LeftOut.Select((left, row) => Warp.RestoreMean(left.Mean, Math.Sqrt(left.Variance)) - measured.Values[row]).Sum(error => error * error);
    }
}
