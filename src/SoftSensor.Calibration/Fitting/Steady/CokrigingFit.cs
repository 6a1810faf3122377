using SoftSensor.Calibration.Fitting.Data;
using SoftSensor.Calibration.Fitting.Scoring;
using SoftSensor.Kriging;
using SoftSensor.Regression;

namespace SoftSensor.Calibration.Fitting.Steady;

/// <summary>Fits a costly output together with cheap ones, as a linear model of coregionalisation.</summary>
internal static class CokrigingFit
{
    /// <summary>All the variables are estimated together, so their points share this budget.</summary>
    private const int MaxPoints = 1200;
    private const int MaxOwnRows = MaxPoints / 2;

    /// <param name="single">The model of the output alone, whose terms become the shared structures.</param>
    /// <param name="data">The output, with its secondary variables.</param>
    /// <param name="options">How to estimate.</param>
    /// <param name="job">The fit that this is part of.</param>
    public static Solution Solve(KrigingModel single, OutputData data, EstimationOptions options, FitJob job)
    {
        Check(single, data);
        int secondaryRows = (MaxPoints - data.Rows.Length) / data.Secondaries.Count;
        OutputData[] variables = [data, .. data.Secondaries];
        int[][] kept =
            [.. variables.Select((variable, index) => job.SampleRows(variable.Rows.Length, index == 0 ? MaxOwnRows : secondaryRows))];
        Observations[] observations = [.. variables.Zip(kept, (variable, rows) => variable.Scaled().Subset(rows))];
        var start = new CokrigingModel(
            single.Covariance.Terms.Cast<CovarianceTerm>().Select((term, index) => Structure(term, variables.Length, index)),
            single.Trend,
            [single.Noise, .. data.Secondaries.Select(_ => FamilyModel.SmallVariance)]);
        CokrigingModel model = start.Estimate(observations, options, job.Cancellation);
        KrigingSystem joint = new CokrigingSystem(model, observations).Joint;
        int[] tableRows = [.. variables.Zip(kept).SelectMany(pair => pair.Second.Select(row => pair.First.Rows[row]))];
        string description = string.Join("; ", data.Secondaries.Select((secondary, index) =>
            $"helped by {kept[index + 1].Length} of the {secondary.Rows.Length} rows of {secondary.Quantity.Name}, "
                + $"with correlation {Figures.Fixed(Correlation(model, index + 1), 2)}"));
        return new Solution(Posterior.Of(joint, LeaveRowsOut(joint, tableRows, data)), description);
    }

    private static void Check(KrigingModel single, OutputData data)
    {
        Require.That(
            data.Secondaries.Count < RegressionModel.MaxVariables,
            $"KrigingOptions.Cokriged takes at most {RegressionModel.MaxVariables - 1} columns.");
        Require.That(
            data.Rows.Length <= MaxOwnRows,
            $"Cokriging is for an output measured in up to {MaxOwnRows} rows, and {data.Quantity.Name} has {data.Rows.Length}. " +
            "Leave out KrigingOptions.Cokriged.");
        OutputData? flat = data.Secondaries.FirstOrDefault(secondary => secondary.IsConstant);
        Require.That(flat is null, $"{flat?.Quantity.Name} is constant, so it cannot help. Leave it out of KrigingOptions.Cokriged.");
        Require.That(
            single.Covariance.Terms.All(term => term.Parameters[0].IsEstimated),
            "Cokriging estimates a matrix of sills for each term, so KrigingOptions.Fixed takes only ranges, exponents and the noise.");
    }

    /// <summary>The variables start uncorrelated, and each later term smaller than the one before.</summary>
    private static Coregion Structure(CovarianceTerm term, int variables, int index)
    {
        Parameter[] lengths =
            [.. term.LengthScales.Select(length => length.IsEstimated ? length.WithPrior(length.Value * Math.Pow(3, index), 1.5) : length)];
        double sill = term.Variance.Value / Math.Pow(4, index);
        return new Coregion(
            new CovarianceTerm(term.Family, 1, lengths, term.Exponents, term.Inputs),
            [.. Enumerable.Range(0, variables).Select(
                row => Enumerable.Range(0, variables).Select(column => row == column ? sill : 0).ToArray())],
            estimateSills: true);
    }

    private static double Correlation(CokrigingModel model, int secondary)
    {
        double Sill(int first, int second) => model.Structures.Sum(structure => structure.Sill(first, second));
        return Sill(0, secondary) / Math.Sqrt(Sill(0, 0) * Sill(secondary, secondary));
    }

    /// <summary>A new reading comes without the cheap outputs, so a row is left out whole, with the rest of its group.</summary>
    private static Prediction[] LeaveRowsOut(KrigingSystem joint, int[] tableRows, OutputData data)
    {
        Dictionary<int, int> groupOfRow = data.Rows.Index().ToDictionary(own => own.Item, own => data.Groups?.Of[own.Index] ?? own.Index);
        IEnumerable<int[]> groups = Enumerable.Range(0, tableRows.Length)
            .Where(point => groupOfRow.ContainsKey(tableRows[point]))
            .GroupBy(point => groupOfRow[tableRows[point]], (_, points) => points.ToArray());
        return GroupsLeftOut.Of(joint, groups)[..data.Rows.Length];
    }
}
