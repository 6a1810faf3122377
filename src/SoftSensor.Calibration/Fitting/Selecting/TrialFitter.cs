using SoftSensor.Kriging;
using static SoftSensor.Calibration.Fitting.Selecting.TrialModel;

namespace SoftSensor.Calibration.Fitting.Selecting;

/// <summary>Finds the parameters of trial models on one sample.</summary>
internal sealed class TrialFitter(Sample sample, CancellationToken cancellation)
{
    // Bounds on the parameters' logarithms, for columns of unit variance. They keep the covariance positive definite.
    private const double Least = -14, Most = 6;

    // The smooth error is brief beside the log, or it would take the place of a slow input that matters.
    private static readonly double LongestSmooth = Math.Log(0.02);

    // No row counts as more than this many standard deviations off. The deviation comes from a quantile that wrong rows do not reach.
    private const double MaxDeviations = 3, Bulk = 0.8, DeviationsOfBulk = 1.28;

    // After each change, every kind of error starts from at least this share of the whole.
    private const double RevivedShare = 0.1;

    // Evidence is needed to about a tenth, since the prices that it is compared with are whole numbers.
    private static readonly EstimationOptions Search = new() { MaxIterations = 25, Tolerance = 0.05 };

    // A new coordinate starts from the best of these. From a longer range it would have no gradient by which to shorten.
    private static readonly double[] CoordinateStarts = [-4, 0];

    public TrialLikelihood Likelihood { get; } = new(sample);

    /// <summary>The model with its evidence, at the parameters that it has.</summary>
    public TrialModel Scored(TrialModel model)
    {
        cancellation.ThrowIfCancellationRequested();
        return model with { Evidence = -Likelihood.Evaluate(model.Parts, model.Position) };
    }

    public TrialModel Fit(TrialModel model)
    {
        Minimum best = BoundedQuasiNewton.Minimise(
            (position, gradient) => Likelihood.Evaluate(model.Parts, position, gradient),
            model.Position,
            [.. model.Position.Select(_ => Least)],
            [.. model.Position.Select((_, at) => at == SmoothTime ? LongestSmooth : Most)],
            Search,
            cancellation);
        return new TrialModel(model.Parts, best.Position, -best.Value);
    }

    /// <summary>Fits a model with more parts, which start by explaining about so much variance.</summary>
    public TrialModel Fit(TrialModel model, Part[] parts, double variance)
    {
        double size = Math.Clamp(Math.Log(variance), Least, 0);
        model = Revived(model, size, Surface);
        return Fit(CoordinateStarts.Select(start => Scored(model.With(parts, part => part.Kind == PartKind.Coordinate ? start : size)))
            .MaxBy(start => start.Evidence)!);
    }

    /// <summary>One model's error on stretches held out, over another's.</summary>
    public double HeldOutRatio(TrialModel model, TrialModel other)
    {
        Scored(model);
        double error = Likelihood.HeldOut();
        Scored(other);
        return error / Likelihood.HeldOut();
    }

    /// <summary>Discounts the rows that a model misses by far or has a blank in, and fits it again. Its evidence starts afresh.</summary>
    public TrialModel Reweigh(TrialModel model)
    {
        Scored(model);
        (double Error, double Variance)[] rows = Likelihood.LeftOut();
        HashSet<int> blank = [.. model.Inputs.SelectMany(input => sample.Blanks[input])];
        IEnumerable<double> deviations =
            rows.Where((_, index) => !blank.Contains(index)).Select(row => Math.Abs(row.Error) / Math.Sqrt(row.Variance));
        double spread = Order.Quantile(deviations.DefaultIfEmpty(1), Bulk) / DeviationsOfBulk;
        foreach ((int index, (double error, double variance)) in rows.Index())
        {
            double most = blank.Contains(index) ? 1 : MaxDeviations;
            Likelihood.Doubt[index] = Math.Max(0, Math.Pow(error / most, 2) - (spread * spread * variance));
        }

        return Fit(Revived(model, Math.Log(Order.Median(rows.Select(row => row.Variance)) * RevivedShare), Noise, Rough, Smooth));
    }

    /// <summary>A variance that has shrunk to nothing has no gradient by which to grow again, so it is given a least size.</summary>
    private static TrialModel Revived(TrialModel model, double least, params int[] places) =>
        model with { Position = [.. model.Position.Select((value, at) => places.Contains(at) ? Math.Max(value, least) : value)] };
}
