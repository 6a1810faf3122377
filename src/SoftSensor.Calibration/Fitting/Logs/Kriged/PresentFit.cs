using SoftSensor.Calibration.Fitting.Data;
using SoftSensor.Calibration.Fitting.Logs.Lagged;
using SoftSensor.Calibration.Fitting.Logs.Rows;
using SoftSensor.Calibration.Fitting.Scoring;
using SoftSensor.Calibration.Fitting.Steady;
using SoftSensor.Kriging;
using SoftSensor.Kriging.LinearAlgebra;
using SoftSensor.Kriging.Online;
using SoftSensor.Regression;

namespace SoftSensor.Calibration.Fitting.Logs.Kriged;

/// <summary>One output of a log, kriged over the present inputs alone.</summary>
/// <param name="Model">What is stored.</param>
/// <param name="HeldOut">By step, its standardised estimates of folds held out.</param>
internal sealed record PresentFit(OutputModel Model, IReadOnlyDictionary<int, double> HeldOut)
{
    private const int RowsOfAuto = 1000;

    // A sparse model is many times as fast online. The smallest is taken that leaves at most this many times the squared error.
    private const double SparseAllowance = 1.01;
    private static readonly int[] SparseSizes = [64, 128, 256, 384, 512];

    /// <summary>Null if the rows cannot give a model.</summary>
    public static PresentFit? Of(PreparedLog log, OutputData data, Targets targets, FitJob job)
    {
        Dictionary<int, int> stepOfRow = targets.Measured.ToDictionary(step => log.Lagged.Rows[step]);
        int FoldOf(int row) => targets.Folds[stepOfRow[row]];
        int[] usable = [.. Enumerable.Range(0, data.Rows.Length).Where(place => stepOfRow.ContainsKey(data.Rows[place]))];
        int[] places = usable.Thin(RowsOfAuto);
        if (places.Length < TrainingTable.MinRows || data.Subset(places) is not { IsConstant: false, VaryingInputs: not [] } part)
        {
            return null;
        }

        part = part with { Groups = RowGroups.Numbered(HoldOut.Stretches, part.Rows.Select(FoldOf)) };
        OutputFit fit = StaticFitter.WithSubject(data.Quantity.Name, () => OutputFitter.Fit(part, log.Domain, null, job));
        Dictionary<int, double> heldOut = part.Rows.Zip(fit.LeftOut).Where(row => double.IsFinite(row.Second.Value))
            .ToDictionary(row => stepOfRow[row.First], row => data.Scaling.Apply(row.Second.Value));
        var full = new PresentFit(fit.Model with { VarianceLimit = double.MaxValue }, heldOut);
        double Error(PresentFit other) => heldOut.Keys.Sum(step => Math.Pow(other.HeldOut[step] - targets.Values[step], 2));
        Observations Without(int fold) => data.Scaled().Subset([.. usable.Where(place => FoldOf(data.Rows[place]) != fold)]);
        return (usable.Length > RowsOfAuto ? SparseSizes : [])
            .Select(size => Sparse(log, data, targets, fold => InducingPoints.Mean(fit.Model.Main!.Value.Model, Without(fold), size, job)))
            .FirstOrDefault(sparse => sparse is not null && Error(sparse) <= SparseAllowance * Error(full)) ?? full;
    }

    /// <summary>The same covariance, solved for many more rows through a few inducing points. It has a mean and no variance.</summary>
    private static PresentFit? Sparse(PreparedLog log, OutputData data, Targets targets, Func<int, Surface> withoutFold)
    {
        try
        {
            // No row is in the fold after the last, so that surface has them all.
            Surface[] surfaces = Cores.Map(LogRows.FoldCount + 1, withoutFold);
            Evaluator[] folds = [.. surfaces[..^1].Select(surface => surface.Compile().CreateEvaluator())];
            var combiner = new EstimateCombiner(data.Scaling, Warp.None, OthersShare: 1, Interval.Z95, data.IsNonNegative);
            double least = data.IsNonNegative ? data.Scaling.Apply(0) : double.NegativeInfinity;
            return new PresentFit(
                new OutputModel(combiner, log.Domain) { Others = [surfaces[^1]] },
                targets.Measured.ToDictionary(
                    step => step, step => Math.Max(least, folds[targets.Folds[step]].Mean(log.Sample.Point(log.Lagged.Rows[step])))));
        }
        catch (KrigingException)
        {
            // A covariance too smooth for this many rows leaves the model that was fitted.
            return null;
        }
    }
}
