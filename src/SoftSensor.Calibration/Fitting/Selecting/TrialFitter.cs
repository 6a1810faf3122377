using SoftSensor.Kriging;
using static SoftSensor.Calibration.Fitting.Selecting.TrialModel;

namespace SoftSensor.Calibration.Fitting.Selecting;

/// <summary>Finds the parameters of trial models on one sample.</summary>
internal sealed class TrialFitter(Sample sample, CancellationToken cancellation)
{
    // Bounds on the parameters' logarithms, for columns of unit variance. They keep the covariance positive definite.
    private const double Least = -14, Most = 6, LongestDrift = 2;

    // No row counts as more than this many standard deviations off. The deviation comes from a quantile that wrong rows do not reach.
    private const double MaxDeviations = 3, Bulk = 0.8, DeviationsOfBulk = 1.28;

    // Evidence is needed to about a tenth, since the prices that it is compared with are whole numbers.
    private static readonly EstimationOptions Search = new() { MaxIterations = 25, Tolerance = 0.05 };

    // A new coordinate starts from the best of these: hardly felt, gentle or strong.
    private static readonly double[] CoordinateStarts = [-8, -4, 0];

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
            [.. model.Position.Select((_, at) => at == DriftTime ? LongestDrift : Most)],
            Search,
            cancellation);
        return new TrialModel(model.Parts, best.Position, -best.Value);
    }

    /// <summary>Fits a model with more parts, which start by explaining about so much variance.</summary>
    public TrialModel Fit(TrialModel model, Part[] parts, double variance)
    {
        // A surface that has shrunk to nothing has no gradient by which to grow again.
        double size = Math.Clamp(Math.Log(variance), Least, 0);
        model = model with { Position = [.. model.Position.Select((value, at) => at == Surface ? Math.Max(value, size) : value)] };
        return Fit(CoordinateStarts.Select(start => Scored(model.With(parts, part => part.Kind == PartKind.Coordinate ? start : size)))
            .MaxBy(start => start.Evidence)!);
    }

    /// <summary>Discounts the rows that a model misses by far, and fits it again. Earlier evidence no longer compares with its own.</summary>
    public TrialModel Reweigh(TrialModel model)
    {
        Scored(model);
        (double Error, double Variance)[] rows = Likelihood.LeftOut();
        double spread = Order.Quantile(rows.Select(row => Math.Abs(row.Error) / Math.Sqrt(row.Variance)), Bulk) / DeviationsOfBulk;
        foreach ((int index, (double error, double variance)) in rows.Index())
        {
            Likelihood.Doubt[index] = Math.Max(0, Math.Pow(error / MaxDeviations, 2) - (spread * spread * variance));
        }

        return Fit(model);
    }
}
