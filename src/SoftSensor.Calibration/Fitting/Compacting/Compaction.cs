using SoftSensor.Calibration.Fitting.Data;
using SoftSensor.Kriging;
using SoftSensor.Kriging.LinearAlgebra;
using SoftSensor.Kriging.Online;
using SoftSensor.Regression;

namespace SoftSensor.Calibration.Fitting.Compacting;

/// <summary>
/// Finds the smallest copies of a model's variance and of its mean that stay near them. A copy learns from the full model at many
/// trial points, and not from the few noisy rows, so one term keeps most of what an average of several models has gained.
/// </summary>
internal sealed class Compaction
{
    // What a mean's copy may add to the error, and the divergence from a variance, at which widths are off by about 15%. The largest
    // copy of each may cost more, since all that is left is the full model at many times its size.
    private const double MaxMeanCost = 0.015, MaxVarianceCost = 0.025, MaxCostOfLargest = 0.04;
    private const double RowsOfEqualFaith = 500;
    private const int FewestPoints = 8, MaxMeanPoints = 256, MaxVariancePoints = 64;
    private const int FoldCount = 5, VarianceTrials = 500, MaxHolesMissed = 10;
    private const double MaxShareFlagged = 0.01;

    private readonly OutputData data;
    private readonly Candidate full;
    private readonly FitJob job;
    private readonly TrialPoints trials;
    private readonly MemberPredictions[] atTrials;
    private readonly int[] folds, scored;
    private readonly Lazy<(Surface Main, Surface[] Others)>[] withoutFold;
    private readonly double squaredError, usualDeviation;

    private Compaction(OutputData data, Candidate full, Func<int[], (Surface, Surface[])> meansOn, FitJob job)
    {
        (this.data, this.full, this.job) = (data, full, job);
        trials = TrialPoints.Around(data.Points, full.Model.Domain, job.Seed);
        atTrials = new MemberPredictions[trials.Rows.Length];
        new CompiledOutput.Reader(new CompiledOutput(full.Model)).AtMany(trials.Points.Coordinates, atTrials);
        int[] rows = [.. Enumerable.Range(0, data.Rows.Length)];
        folds = Array.ConvertAll(rows, row => (data.Groups?.Of[row] ?? row) % FoldCount);
        withoutFold = [.. Enumerable.Range(0, folds.Max() + 1).Select(
            fold => new Lazy<(Surface, Surface[])>(() => meansOn(Array.FindAll(rows, row => folds[row] != fold))))];
        scored = Array.FindAll(rows, row => double.IsFinite(Value(full.LeftOut[row])));
        squaredError = SquaredError(full);
        usualDeviation = Math.Sqrt(scored.Average(row => full.LeftOut[row].Variance));
    }

    private Warp Warp => full.Model.Combiner.Warp;

    private KrigingModel Main => full.Model.Main!.Value.Model;

    /// <param name="data">The rows that the full model was fitted to.</param>
    /// <param name="full">That model, with its limit on the variance.</param>
    /// <param name="meansOn">Its main mean and its others, solved again for some of the rows.</param>
    /// <param name="job">Is told of each size.</param>
    public static Candidate Of(OutputData data, Candidate full, Func<int[], (Surface, Surface[])> meansOn, FitJob job)
    {
        var compaction = new Compaction(data, full, meansOn, job);
        (Candidate smaller, double[] variances) = compaction.WithSmallVariance();
        int most = Math.Min(MaxMeanPoints, data.Rows.Length);
        return Smallest(most, MaxMeanCost, (size, allowed) => compaction.WithSmallMean(smaller, variances, size, allowed)) ?? smaller;
    }

    /// <summary>Doubles the size until there is a copy at the cost that is allowed.</summary>
    private static T? Smallest<T>(int most, double allowed, Func<int, double, T?> copy)
        where T : class
    {
        T? found = null;
        for (int size = FewestPoints; found is null && size <= most; size *= 2)
        {
            found = copy(size, 2 * size <= most ? allowed : MaxCostOfLargest);
        }

        return found;
    }

    private double Value(MemberPredictions members) => full.Model.Combiner.Scaled(members, 0).Value;

    private double SquaredError(Candidate candidate) => full.Model.Combiner.Scatter + scored.Average(
        row => Math.Pow(candidate.Model.Combiner.Scaled(candidate.LeftOut[row], 0).Value - data.Scaling.Apply(data.Measured[row]), 2));

    /// <summary>The full model with a copy of its variance if one will do.</summary>
    private Stage WithSmallVariance()
    {
        job.Report("copying the interval");
        double[] variances = Array.ConvertAll(atTrials, members => members.Variance);
        var whole = new Stage(full, variances);
        int[] ofRows = [.. job.SampleRows(scored.Length, VarianceTrials).Select(place => scored[place])];
        int[] ofTrials = job.SampleRows(variances.Length, VarianceTrials);
        var wanted = new Observations(
            PointSet.FromRows([.. ofRows.Select(row => data.Points[row].ToArray()), .. ofTrials.Select(at => trials.Points[at].ToArray())]),
            [.. ofRows.Select(row => full.LeftOut[row].Variance), .. ofTrials.Select(trial => variances[trial])]);
        int most = Math.Min(MaxVariancePoints, full.Model.Main!.Value.Observations.Count / 2);
        return Smallest(most, MaxVarianceCost, (size, allowed) =>
            SmallVariance.Fit(wanted, Main, data.Points, size, job) is { } copy && copy.Cost <= allowed ? With(copy) : null) ?? whole;
    }

    /// <summary>
    /// A few points see holes in the data less sharply, so the limit on the variance comes down until it flags what the full model's
    /// does. Null if it would then flag ordinary rows too.
    /// </summary>
    private Stage? With(SmallVariance copy)
    {
        (double[] atRows, double[] variances) = (copy.At(data.Points), copy.At(trials.Points));
        double limit = variances.Where((_, trial) => atTrials[trial].Variance > full.Model.VarianceLimit).Order()
            .Skip(MaxHolesMissed).FirstOrDefault(double.MaxValue);
        if (atRows.Count(variance => variance > limit) > MaxShareFlagged * atRows.Length)
        {
            return null;
        }

        OutputModel model = full.Model with
        {
            Main = (copy.Model, copy.Points),
            VarianceScale = copy.Scale,
            VarianceLimit = limit,
            MainSurface = full.Model.MainSurface ?? Surface.Of(new KrigingSystem(Main, full.Model.Main!.Value.Observations)),
        };
        return new(new(model, [.. full.LeftOut.Zip(atRows, (left, variance) => left with { Variance = variance })]), variances);
    }

    /// <summary>Null if a copy of this size costs more than is allowed.</summary>
    private Candidate? WithSmallMean(Candidate start, double[] variances, int size, double allowed)
    {
        job.Report($"copying the estimate with {size} points");
        Observations wanted = Wanted([.. Enumerable.Range(0, atTrials.Length)], trial => atTrials[trial], variances);
        (Surface surface, double miss) = SmallMean.Fit(wanted, Main, size, job);

        // Were the full model the best there is, a copy's squared miss would add to its squared error, and half of that share to
        // the error. The growth that is seen needs no such faith, but is noisy on a short table.
        double faith = RowsOfEqualFaith / (RowsOfEqualFaith + scored.Length);
        if (!(faith * miss / 2 <= allowed))
        {
            return null;
        }

        double[] gaps = new double[folds.Length];
        Cores.For(withoutFold.Length, fold => MeasureGaps(fold, start, variances, size, gaps));
        var copy = new Candidate(
            start.Model with { Combiner = start.Model.Combiner with { OthersShare = 0 }, MainSurface = surface, Others = [] },
            [.. start.LeftOut.Select((left, row) => new MemberPredictions(
                Warp.ApplyToMean(Value(full.LeftOut[row]) + gaps[row], Math.Sqrt(left.Variance)), left.Variance, 0))]);
        double seen = Math.Sqrt(SquaredError(copy) / squaredError) - 1;
        double foretold = Math.Max(miss, scored.Average(row => gaps[row] * gaps[row]) / squaredError) / 2;
        return double.Lerp(seen, foretold, faith) <= allowed ? copy : null;
    }

    /// <summary>By how much a copy misses the full model at the rows of a fold, where neither has seen them.</summary>
    private void MeasureGaps(int fold, Candidate start, double[] variances, int size, double[] gaps)
    {
        Evaluator main = withoutFold[fold].Value.Main.Compile().CreateEvaluator();
        Evaluator[] others = [.. withoutFold[fold].Value.Others.Select(other => other.Compile().CreateEvaluator())];
        MemberPredictions Unseen(PointSet points, int at, MemberPredictions seen) =>
            new(main.Mean(points[at]), seen.Variance, others.Sum(other => other.Mean(points[at])));

        int[] kept = [.. Enumerable.Range(0, atTrials.Length).Where(trial => folds[trials.Rows[trial]] != fold)];
        Observations wanted = Wanted(kept, trial => Unseen(trials.Points, trial, atTrials[trial]), variances);
        Evaluator copy = SmallMean.Fit(wanted, Main, size, job).Surface.Compile().CreateEvaluator();
        foreach (int row in scored.Where(row => folds[row] == fold))
        {
            gaps[row] = Warp.RestoreMean(copy.Mean(data.Points[row]), Math.Sqrt(start.LeftOut[row].Variance))
                - Value(Unseen(data.Points, row, full.LeftOut[row]));
        }
    }

    /// <summary>What a mean's copy should be at some trials. A miss is set against both the interval there and the usual error.</summary>
    private Observations Wanted(int[] chosen, Func<int, MemberPredictions> members, double[] variances)
    {
        double[] values = Array.ConvertAll(chosen, trial => Warp.ApplyToMean(Value(members(trial)), Math.Sqrt(variances[trial])));
        return new Observations(trials.Points.Subset(chosen), values, [.. chosen.Zip(values, (trial, value) =>
        {
            double restored = (Warp.Restore(value + usualDeviation) - Warp.Restore(value - usualDeviation)) / 2;
            return 2 * atTrials[trial].Variance / (1 + (restored * restored / squaredError));
        })]);
    }

    /// <summary>A model, with its variance at each trial.</summary>
    private sealed record Stage(Candidate Candidate, double[] Variances);
}
