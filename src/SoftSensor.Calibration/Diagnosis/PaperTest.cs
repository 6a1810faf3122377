using SoftSensor.Calibration.Fitting;
using SoftSensor.Kriging;
using SoftSensor.Kriging.LinearAlgebra;

namespace SoftSensor.Calibration.Diagnosis;

/// <summary>Fits the engine paper's two models with and without each suspect, and adds what that shows to the evidence.</summary>
internal sealed class PaperTest(OutputData data, FitJob job)
{
    /// <summary>In a longer table no one row moves R², so the models are compared on a sample.</summary>
    private const int MostRows = 400;
    private const int MostCompared = 10;
    private const int MostExtraSuspects = 3;
    private const double LeastGeostatScore = 4;

    public RowEvidence[] Apply(RowEvidence[] screened)
    {
        RowEvidence[] evidence = [.. screened];
        int[] trusted = [.. job.SampleRows(evidence.Length, MostRows).Where(row => evidence[row].Verdict is null)];
        int[] suspects = [.. Enumerable.Range(0, evidence.Length).Where(row => evidence[row].Verdict is not null).OrderByDescending(row => evidence[row].Score).Take(MostCompared)];
        if (Fit(KrigingRecipe.Geostat, trusted) is not { } geostat)
        {
            return evidence;
        }

        int[] extras = evidence.Length > MostRows ? [] : [.. MissedBy(geostat).Select(index => trusted[index])];
        if (suspects.Length + extras.Length == 0 || Fit(KrigingRecipe.Gp, trusted) is not { } gp)
        {
            return evidence;
        }

        Cores.For(suspects.Length + extras.Length, index =>
        {
            int row = index < suspects.Length ? suspects[index] : extras[index - suspects.Length];
            if (Effect(KrigingRecipe.Geostat, geostat, trusted, row) is { } onGeostat && Effect(KrigingRecipe.Gp, gp, trusted, row) is { } onGp)
            {
                var comparison = new ModelComparison(onGeostat, onGp);
                evidence[row] = evidence[row] with { Comparison = comparison, Verdict = comparison.SpoilsGeostatAlone ? Verdict.Atypical : evidence[row].Verdict };
            }
        });
        return evidence;
    }

    /// <summary>The paper's atypical point is one that a good model foresees, so the screen passes it. It shows in this model's residuals.</summary>
    private static IEnumerable<int> MissedBy(LeftOutFit geostat)
    {
        int[] worstFirst = [.. Enumerable.Range(0, geostat.Residuals.Length).OrderByDescending(index => Math.Abs(geostat.Residuals[index]))];
        double scatter = Math.Sqrt(worstFirst.Skip(MostExtraSuspects).Average(index => Math.Pow(geostat.Residuals[index], 2)));
        return worstFirst.Take(MostExtraSuspects).Where(index => Math.Abs(geostat.Residuals[index]) > LeastGeostatScore * scatter);
    }

    private ModelEffect? Effect(KrigingRecipe recipe, LeftOutFit baseline, int[] trusted, int row)
    {
        int place = Array.IndexOf(trusted, row);
        return Fit(recipe, place < 0 ? [.. trusted, row] : [.. trusted.Except([row])]) is not { } other ? null
            : place < 0 ? new ModelEffect(other.R2, baseline.R2, other.Residuals[^1])
            : new ModelEffect(baseline.R2, other.R2, baseline.Residuals[place]);
    }

    /// <summary>Null where the model cannot be fitted to these rows, which leaves the screen's verdict standing.</summary>
    private LeftOutFit? Fit(KrigingRecipe recipe, int[] rows)
    {
        job.Report("comparing gp and geostat");
        var part = new OutputData(data.Quantity, rows, [.. rows.Select(row => data.Measured[row])], data.Points.Subset(rows), data.Inputs);
        if (part.IsConstant || part.VaryingInputs.Length == 0)
        {
            return null;
        }

        try
        {
            Prediction[] leftOut = new RecipeFit(recipe, part, job with { Progress = null }).Solve().Main.LeftOut;
            double[] residuals = [.. part.Measured.Zip(leftOut, (value, left) => double.IsFinite(left.Mean) ? value - part.Scaling.Restore(left.Mean) : 0)];
            return new LeftOutFit(1 - residuals.Average(residual => Math.Pow(residual / part.Scaling.Scale, 2)), residuals);
        }
        catch (Exception error) when (error is KrigingException or InvalidInputException)
        {
            return null;
        }
    }

    private sealed record LeftOutFit(double R2, double[] Residuals);
}
