using SoftSensor.Calibration.Fitting;
using SoftSensor.Calibration.Fitting.Data;
using SoftSensor.Calibration.Fitting.Screening;
using SoftSensor.Calibration.Fitting.Steady;
using SoftSensor.Kriging;
using SoftSensor.Kriging.LinearAlgebra;

namespace SoftSensor.Calibration.Diagnosis;

/// <summary>Fits the engine paper's two models with and without each suspect, and adds what that shows to the evidence.</summary>
internal sealed class TwoModelTest(OutputData data, FitJob job)
{
    /// <summary>In a longer table no one row moves R², so the models are compared on a sample.</summary>
    private const int MaxRows = 400;
    private const int MaxCompared = 10;
    private const int MaxExtraSuspects = 3;
    private const double MinGeostatScore = 4;
    private const double MaxShareOfResidual = 0.2;
    private const double MaxCostOfSuspects = 1.5;

    public RowEvidence[] Apply(RowEvidence[] screened)
    {
        RowEvidence[] evidence = [.. screened];
        int[] trusted = [.. job.SampleRows(evidence.Length, MaxRows).Where(row => evidence[row].Verdict is null)];
        int[] suspects = [.. RowEvidence.WorstFirst(evidence).Take(MaxCompared)];
        bool isWhole = evidence.Length <= MaxRows;
        LeftOutFit? screenedGp = suspects.Length > 0 ? Fit(KrigingOptions.Gp, trusted) : null;
        if (isWhole && screenedGp is not null && PredictedByGp(screened, trusted, screenedGp).ToArray() is { Length: > 0 } predicted)
        {
            Array.ForEach(predicted, row => evidence[row] = evidence[row] with { Verdict = Verdict.Atypical });
            (trusted, screenedGp) = ([.. trusted, .. predicted], null);
        }

        if (Fit(KrigingOptions.Geostat, trusted) is not { } geostat)
        {
            return evidence;
        }

        int[] compared = [.. suspects.Union(isWhole ? MissedBy(geostat).Select(index => trusted[index]) : [])];
        if (compared.Length == 0 || (screenedGp ?? Fit(KrigingOptions.Gp, trusted)) is not { } gp)
        {
            return evidence;
        }

        Cores.For(compared.Length, index =>
        {
            int row = compared[index];
            if (Effect(KrigingOptions.Geostat, geostat, trusted, row) is { } onGeostat
                && Effect(KrigingOptions.Gp, gp, trusted, row) is { } onGp)
            {
                var comparison = new ModelComparison(onGeostat, onGp);
                evidence[row] = evidence[row] with
                {
                    Comparison = comparison,
                    Verdict = comparison.DegradesGeostatAlone ? Verdict.Atypical : evidence[row].Verdict,
                };
            }
        });
        return evidence;
    }

    /// <summary>
    /// The suspects that the Gaussian process predicts when it has all the other rows, at no great cost to its estimates of the
    /// trusted ones. They are the tip of a steep but real feature, which the screen took apart row by row.
    /// </summary>
    private IEnumerable<int> PredictedByGp(RowEvidence[] evidence, int[] trusted, LeftOutFit without)
    {
        int[] suspects = [.. RowEvidence.WorstFirst(evidence)];
        return Fit(KrigingOptions.Gp, [.. trusted, .. suspects]) is { } with
            && Scatter(with.Residuals.Take(trusted.Length)) < MaxCostOfSuspects * Scatter(without.Residuals)
            ? suspects.Where(
                (row, index) => Math.Abs(with.Residuals[trusted.Length + index]) < MaxShareOfResidual * Math.Abs(evidence[row].Residual))
            : [];
    }

    private static double Scatter(IEnumerable<double> residuals) => Math.Sqrt(residuals.Average(residual => residual * residual));

    /// <summary>
    /// The paper's atypical point is one that a good model predicts, so the screen passes it. It shows in this model's residuals.
    /// </summary>
    private static IEnumerable<int> MissedBy(LeftOutFit geostat)
    {
        int[] worstFirst =
            [.. Enumerable.Range(0, geostat.Residuals.Length).OrderByDescending(index => Math.Abs(geostat.Residuals[index]))];
        double scatter = Scatter(worstFirst.Skip(MaxExtraSuspects).Select(index => geostat.Residuals[index]));
        return worstFirst.Take(MaxExtraSuspects).Where(index => Math.Abs(geostat.Residuals[index]) > MinGeostatScore * scatter);
    }

    private ModelEffect? Effect(KrigingOptions kriging, LeftOutFit baseline, int[] trusted, int row)
    {
        int place = Array.IndexOf(trusted, row);
        return Fit(kriging, place < 0 ? [.. trusted, row] : [.. trusted.Except([row])]) is not { } other ? null
            : place < 0 ? new ModelEffect(other.R2, baseline.R2, other.Residuals[^1])
            : new ModelEffect(baseline.R2, other.R2, baseline.Residuals[place]);
    }

    /// <summary>Null where the model cannot be fitted to these rows, which leaves the screen's verdict standing.</summary>
    private LeftOutFit? Fit(KrigingOptions kriging, int[] rows)
    {
        job.Report("comparing gp and geostat");
        var part = new OutputData(data.Quantity, rows, [.. rows.Select(row => data.Measured[row])], data.Points.Subset(rows), data.Inputs);
        if (part.IsConstant || part.VaryingInputs.Length == 0)
        {
            return null;
        }

        try
        {
            Prediction[] leftOut = FamilyFit.Solve(kriging, part, job with { Progress = null }).Main.LeftOut;
            double[] residuals =
                [.. part.Measured.Zip(leftOut, (value, left) => double.IsFinite(left.Mean) ? value - part.Scaling.Restore(left.Mean) : 0)];
            return new LeftOutFit(1 - residuals.Average(residual => Math.Pow(residual / part.Scaling.Scale, 2)), residuals);
        }
        catch (Exception error) when (error is KrigingException or InvalidInputException)
        {
            return null;
        }
    }

    private sealed record LeftOutFit(double R2, double[] Residuals);
}
