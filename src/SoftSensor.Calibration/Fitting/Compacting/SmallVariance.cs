using SoftSensor.Calibration.Fitting.Data;
using SoftSensor.Kriging;
using SoftSensor.Kriging.Online;

namespace SoftSensor.Calibration.Fitting.Compacting;

/// <summary>
/// Copies a model's variance with that of one covariance term on a few points. Each point is the middle of a cluster of rows, and as
/// precise as their mean. The term's reach, the points' precision and the noise are tuned to the copy.
/// </summary>
/// <param name="Model">The covariance, and the noise.</param>
/// <param name="Points">The clusters.</param>
internal sealed record SmallVariance(KrigingModel Model, Observations Points)
{
    private const int Steps = 20;
    private const double Furthest = 6, Nudge = 1e-4, Tolerance = 1e-4;

    /// <summary>What the variance is multiplied by.</summary>
    public double Scale { get; private init; } = 1;

    /// <summary>The mean divergence of its normal distributions from the full model's.</summary>
    public double Cost { get; private init; }

    /// <summary>Null if the data are so exact that the copy cannot be solved.</summary>
    /// <param name="wanted">The variance at some points.</param>
    /// <param name="main">The model that gave it.</param>
    /// <param name="rows">That model's rows.</param>
    /// <param name="size">How many points the copy has.</param>
    /// <param name="job">May stop it.</param>
    public static SmallVariance? Fit(Observations wanted, KrigingModel main, PointSet rows, int size, FitJob job)
    {
        int[][] clusters = [.. PointCover.Of(rows, size, 0, job.Cancellation).Owners.Index()
            .GroupBy(row => row.Item, row => row.Index).Select(cluster => cluster.ToArray())];
        PointSet middles = PointSet.FromRows([.. clusters.Select(
            cluster => Enumerable.Range(0, rows.Dimension).Select(input => cluster.Average(row => rows[row][input])).ToArray())]);
        var smooth = (CovarianceTerm)main.Covariance.Terms[0];
        try
        {
            var options = new EstimationOptions { MaxIterations = Steps, Tolerance = Tolerance };
            double[] lower = [-Furthest, -Furthest, -Furthest], upper = [Furthest, Furthest, Furthest];
            return Try(BoundedQuasiNewton.Minimise(Objective, new double[lower.Length], lower, upper, options, job.Cancellation).Position);
        }
        catch (KrigingException)
        {
            return null;
        }

        SmallVariance Try(double[] logs)
        {
            (double reach, double noise, double imprecision) = (Math.Exp(logs[0]), Math.Exp(logs[1]), Math.Exp(logs[2]));
            IEnumerable<Parameter> lengths = smooth.LengthScales.Select(length => Parameter.Fixed(reach * length.Value));
            var term = new CovarianceTerm(CovarianceFamily.Matern52, main.Covariance.VarianceAt(rows[0]), lengths, inputs: smooth.Inputs);
            var copy = new SmallVariance(
                new KrigingModel(term, Trend.Constant, noise * wanted.Values.Min()),
                new Observations(middles, new double[middles.Count], [.. clusters.Select(cluster => imprecision / cluster.Length)]));
            double[] ratios = [.. wanted.Values.Zip(copy.At(wanted.Points), (full, own) => full / own)];
            return copy with { Scale = ratios.Average(), Cost = (Math.Log(ratios.Average()) - ratios.Average(Math.Log)) / 2 };
        }

        double Objective(ReadOnlySpan<double> position, Span<double> gradient)
        {
            double[] logs = position.ToArray();
            double cost = Try(logs).Cost;
            for (int moved = 0; moved < logs.Length; moved++)
            {
                gradient[moved] = (Try([.. logs.Select((log, at) => at == moved ? log + Nudge : log)]).Cost - cost) / Nudge;
            }

            return cost;
        }
    }

    /// <summary>The variance of a new measurement at each point.</summary>
    public double[] At(PointSet points)
    {
        var predictions = new Prediction[points.Count];
        Predictor.Compile(new KrigingSystem(Model, Points)).CreateEvaluator().PredictMany(points.Coordinates, predictions);
        return Array.ConvertAll(predictions, prediction => Scale * (prediction.Variance + Model.Noise.Value));
    }
}
