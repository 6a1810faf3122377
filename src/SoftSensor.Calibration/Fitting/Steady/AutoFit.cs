using SoftSensor.Calibration.Fitting.Data;
using SoftSensor.Kriging;
using SoftSensor.Kriging.LinearAlgebra;
using SoftSensor.Regression;

namespace SoftSensor.Calibration.Fitting.Steady;

/// <summary>
/// The default method. Three nested models explain a skewed, unevenly noisy output in different ways: one warps it, one lets its
/// noise vary, and one discounts wild rows. One model that does all of that overfits, while their average is better than any.
/// </summary>
internal sealed class AutoFit(OutputData data, FitJob job)
{
    // Many rows show fine structure, which in a log may belong to its own days only. So the other models are tuned on a sparser sample.
    private const int MaxMainRows = 1000, MaxOtherRows = 500;
    private const int MaxVarianceRows = 600;

    // Weights go as a power of each model's squared error: near even unless one is far better, since choosing would overfit.
    private const double Preference = 2;
    private const double MinShare = 0.03;

    // The third model steadies a short table's fit. On a long one it earns its cost only if the data are nearly exact.
    private const double NearlyExact = 0.01;

    // In a log, leaving one row out flatters the finer model, so the coarser keeps an equal weight unless it is far worse.
    private const double MinRunOfLog = 2, FarWorse = 2.5;

    private readonly Observations all = data.Scaled();

    public static Solution Solve(OutputData data, FitJob job) => new AutoFit(data, job).Solve();

    /// <summary>Each member's share of the estimate. One that would hardly count is left out, which saves its time online.</summary>
    private static double[] Shares(Member[] members)
    {
        double best = members.Min(member => member.Error) + double.Epsilon;
        double[] weights = [.. members.Select(
            member => member.Run > 1 && member.Error < FarWorse * best ? 1 : Math.Pow(best / (member.Error + double.Epsilon), Preference))];
        double[] kept = [.. weights.Select(weight => weight >= MinShare ? weight : 0)];
        return [.. kept.Select(weight => weight / kept.Sum())];
    }

    private static string Describe(Member member, double share) => $"{Figures.Percent(share, 0)} " + member.Kind switch
    {
        NestedKind.Warped => $"warped (curvature {Figures.Fixed(member.Warp.Curvature, 2)})",
        NestedKind.UnevenNoise =>
            "uneven noise" + (member.Run > 1 ? $" (counting {Figures.Fixed(member.Run, 1)} neighbouring rows as one)" : ""),
        _ => "smooth and robust",
    };

    private Solution Solve()
    {
        bool isShort = all.Count <= MaxOtherRows;
        Member[] members = Cores.Map(isShort ? 3 : 2, kind => Fit((NestedKind)kind));
        if (!isShort && members.Min(member => member.Error) < NearlyExact)
        {
            members = [.. members, Fit(NestedKind.Robust)];
        }

        double[] shares = Shares(members);

        // The warped member gives the interval, unless it is too poor to have any weight.
        Member main = shares[0] > 0 ? members[0] : members.MinBy(member => member.Error)!;
        return new Solution(main.Posterior.WithEvenNoise(), string.Join(", ", members.Zip(shares, Describe)))
        {
            Warp = main.Warp,
            Converged = members.Zip(shares).All(member => member.First.Converged || member.Second == 0),
            Others = [.. members.Zip(shares).Where(other => other.First != main && other.Second > 0).Select(
                other => (other.First.Posterior, other.Second))],
            TunedParameters = ((2 * data.VaryingInputs.Length) + 4) * Math.Min(1, (double)MaxMainRows / all.Count),
            MaxVarianceRows = MaxVarianceRows,
        };
    }

    private Member Fit(NestedKind kind)
    {
        Observations sample = job.Sample(all, kind == NestedKind.Warped ? MaxMainRows : MaxOtherRows);
        NestedModel nested = new NestedSearch(kind, data.VaryingInputs, all, sample).Run(job);
        double run = kind == NestedKind.UnevenNoise && all.Count > MaxMainRows
            ? SerialCorrelation.RunLength(nested.Model, nested.Observe(sample), all)
            : 1;
        run = run >= MinRunOfLog ? run : 1;
        var model = new KrigingModel(nested.Model.Covariance, nested.Model.Trend, run * nested.Model.Noise.Value);
        Posterior posterior = Posterior.Of(model, nested.Observe(all), data.Groups, job);
        double error =
            posterior.LeftOut.Select((left, row) => nested.Warp.RestoreMean(left.Mean, Math.Sqrt(left.Variance)) - all.Values[row])
            .Where(double.IsFinite).DefaultIfEmpty().Average(miss => miss * miss);
        return new Member(kind, nested.Warp, posterior, error, run, nested.Converged);
    }

    /// <param name="Kind">Which model.</param>
    /// <param name="Warp">What the output was fitted through.</param>
    /// <param name="Posterior">The solved model.</param>
    /// <param name="Error">Its mean squared leave-one-out error, as a share of the output's variance.</param>
    /// <param name="Run">How many neighbouring rows it counts as one.</param>
    /// <param name="Converged">Whether its search did.</param>
    private sealed record Member(NestedKind Kind, Warp Warp, Posterior Posterior, double Error, double Run, bool Converged);
}
