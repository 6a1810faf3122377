using SoftSensor.Calibration.Fitting.Compacting;
using SoftSensor.Calibration.Fitting.Data;
using SoftSensor.Calibration.Fitting.Scoring;
using SoftSensor.Kriging;
using SoftSensor.Kriging.Online;
using SoftSensor.Regression;

namespace SoftSensor.Calibration.Fitting.Steady;

/// <summary>Fits one output by any method, and gives it a variance of bounded cost and a calibrated interval.</summary>
internal static class OutputFitter
{
    private const int SummaryPoints = 400;
    private const double UsualVarianceShare = 0.99;
    private const double HoleVarianceRatio = 3;

    // An interval this narrow, as a share of the output's variance, is no sign of a hole, however exact the rest of the model is.
    private const double NegligibleVariance = 1e-3;

    public static OutputFit Fit(OutputData data, Domain domain, KrigingOptions? kriging, FitJob job, bool isCompact = false)
    {
        var visits = Visits.Of(data, kriging, job.Cancellation);
        OutputData fitted = visits.Fitted;
        var combiner =
            new EstimateCombiner(fitted.Scaling, Warp.None, 0, Interval.Z95, data.IsNonNegative) { Scatter = visits.Scatter };
        if (data.IsConstant)
        {
            return new OutputFit(data, new OutputModel(combiner, domain), [.. data.Rows.Select(_ => combiner.Estimate(default))]);
        }

        Solution solution = kriging is null ? AutoFit.Solve(fitted, job) : FamilyFit.Solve(kriging, fitted, job);
        job.Report("calibrating the interval");
        Posterior main = solution.Main;
        var model = new OutputModel(combiner with { Warp = solution.Warp, OthersShare = solution.OthersShare }, domain)
        {
            Main = (main.Model, main.Observations),
            Others = [.. solution.Others.Select(other => other.Posterior.Surface.Times(other.Share / solution.OthersShare))],
            Block = kriging is null ? null : BlockOffsets.Of(kriging.Block, data),
        };
        double[] variances = [.. main.LeftOut.Select(left => left.Variance)];
        model = main.Observations.Count > solution.MaxVarianceRows ? Summarised(model, main, variances, job) : model;

        double Second(int row) => solution.Others.Sum(other => other.Posterior.LeftOut[row].Mean * other.Share / solution.OthersShare);
        var full =
            new Candidate(model, [.. main.LeftOut.Select((left, at) => new MemberPredictions(left.Mean, variances[at], Second(at)))]);
        OutputFit fit = Calibrated(full, data, visits, solution);
        if (!isCompact)
        {
            return fit;
        }

        Candidate copy = Compaction.Of(fitted, full with { Model = fit.Model }, rows => solution.MeansOn(rows, job), job);
        return Calibrated(copy, data, visits, solution) with { Full = fit };
    }

    private static OutputFit Calibrated(Candidate candidate, OutputData data, Visits visits, Solution solution)
    {
        OutputModel model = candidate.Model;
        MemberPredictions[] predictions = [.. visits.OfRow.Select(row => candidate.LeftOut[row])];
        double[] requiredZ = [.. predictions.Zip(
            data.Measured, (left, value) => IntervalCalibration.RequiredZ(model.Combiner, left, visits.Fitted.Scaling.Apply(value)))];
        if (solution.TunedParameters > 0 && model.Block is null)
        {
            double zMultiplier = IntervalCalibration.ZMultiplier(requiredZ, visits.Count, solution.TunedParameters);
            model = model with { Combiner = model.Combiner with { ZMultiplier = zMultiplier } };
        }

        IEnumerable<double> variances = candidate.LeftOut.Select(left => left.Variance).Where(double.IsFinite);
        double usual = Order.Quantile(variances.DefaultIfEmpty(1), UsualVarianceShare);
        model = model with { VarianceLimit = Math.Min(model.VarianceLimit, Math.Max(HoleVarianceRatio * usual, NegligibleVariance)) };
        return new OutputFit(data, model, [.. predictions.Select(left => model.Combiner.Estimate(left))])
        {
            ScoredBy = visits.ScoredBy,
            Description = solution.Description,
            Warnings = [.. visits.Warnings, .. solution.Warnings, .. solution.Converged ? [] : new[] { FitWarnings.NotConverged(data) }],
        };
    }

    /// <summary>
    /// The variance costs the square of its points, so a large table's comes from a few, each as precise as the mean of the rows
    /// nearest to it. It is scaled to agree on average with the full model's, and replaces that in <paramref name="variances"/>.
    /// </summary>
    private static OutputModel Summarised(OutputModel model, Posterior main, double[] variances, FitJob job)
    {
        PointSet points = main.Observations.Points;
        PointCover spread = PointCover.Of(points, SummaryPoints, 0, job.Cancellation);
        Dictionary<int, int> counts = spread.Owners.CountBy(owner => owner).ToDictionary();
        var summary = new Observations(
            points.Subset(spread.Chosen), new double[spread.Chosen.Count], [.. spread.Chosen.Select((_, owner) => 1.0 / counts[owner])]);
        Evaluator evaluator = Predictor.Compile(new KrigingSystem(main.Model, summary), main.Model.Noise.Value).CreateEvaluator();
        double[] coarse =
            [.. Enumerable.Range(0, points.Count).Select(row => evaluator.Predict(points[row]).Variance + main.Model.Noise.Value)];
        double scale = Order.Median(variances) / Order.Median(coarse);
        for (int row = 0; row < variances.Length; row++)
        {
            // A chosen point would otherwise count as knowing itself.
            variances[row] = spread.Chosen[spread.Owners[row]] == row ? Math.Max(variances[row], scale * coarse[row]) : scale * coarse[row];
        }

        return model with { Main = (main.Model, summary), MainSurface = main.Surface, VarianceScale = scale };
    }
}
