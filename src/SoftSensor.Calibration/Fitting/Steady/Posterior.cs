using SoftSensor.Calibration.Fitting.Data;
using SoftSensor.Calibration.Fitting.Scoring;
using SoftSensor.Kriging;
using SoftSensor.Regression;

namespace SoftSensor.Calibration.Fitting.Steady;

/// <summary>A kriging model solved for all of an output's rows.</summary>
/// <param name="Model">The model.</param>
/// <param name="Observations">Its data, after any warp.</param>
/// <param name="Surface">Its mean.</param>
/// <param name="LeftOut">Each row's measurement as predicted from the others, with noise in the variance.</param>
internal sealed record Posterior(KrigingModel Model, Observations Observations, Surface Surface, Prediction[] LeftOut)
{
    private const int InducingCount = 1500;

    public static Posterior Of(KrigingModel model, Observations observations, RowGroups? groups, FitJob job)
    {
        job.Report("solving");
        if (observations.Count > RegressionModel.MaxPoints)
        {
            return InducingPoints.Solve(model, observations, InducingCount, groups, job);
        }

        var system = new KrigingSystem(model, observations);
        return Of(system, groups is not null
            ? GroupsLeftOut.Of(system, groups.Members())
            : [.. system.LeaveOneOut().Select((left, row) => left with { Variance = left.Variance + system.NoiseAt(row) })]);
    }

    public static Posterior Of(KrigingSystem system, Prediction[] leftOut) =>
        new(system.Model, system.Observations, Surface.Of(system), leftOut);

    public Surface MeanOn(int[] rows, FitJob job) => rows.Length > RegressionModel.MaxPoints
        ? InducingPoints.Mean(Model, Observations.Subset(rows), InducingCount, job)
        : Surface.Of(new KrigingSystem(Model, Observations.Subset(rows)));

    /// <summary>The same, judged as an estimator will judge a new reading: with the model's own noise, whatever each row had.</summary>
    public Posterior WithEvenNoise() =>
        this with
        {
            LeftOut = [.. LeftOut.Zip(
                Observations.NoiseScale,
                (left, scale) => left with { Variance = Math.Max(0, left.Variance - (Model.Noise.Value * scale)) + Model.Noise.Value })],
        };
}
