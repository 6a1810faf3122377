using SoftSensor.Calibration.Validation;
using SoftSensor.Kriging;
using SoftSensor.Regression;

namespace SoftSensor.Studies.Accuracy;

/// <summary>Compares compact models with the default ones, on rows that neither has seen.</summary>
internal static class CompactStudy
{
    public static void Run(IEnumerable<Trial> trials)
    {
        Console.WriteLine("| Trials | Count | RMSE over the default's | Worst | Width over the default's | Coverage | The default's "
            + "| `good` | The default's | Median points of the estimate | Of the interval | Estimates kept whole |\n|"
            + string.Concat(Enumerable.Repeat(" --- |", 12)));
        List<Outcome> all = [];
        foreach (IGrouping<string, Trial> group in trials.GroupBy(trial => trial.Group))
        {
            Outcome[] outcomes = [.. group.Select(Compare)];
            Print(group.Key, outcomes);
            all.AddRange(outcomes);
        }

        Print("All", [.. all]);
    }

    private static Outcome Compare(Trial trial)
    {
        var compact = (RegressionModel)trial.Fit(isCompact: true);
        return new Outcome(trial.Score(compact), trial.Score(trial.Fit()), compact.Compiled[0].Stored);
    }

    private static void Print(string name, Outcome[] outcomes)
    {
        double[] errors = Array.ConvertAll(outcomes, one => one.Compact.Scores.Rmse / one.Full.Scores.Rmse);
        int[] sizes = [.. outcomes.Where(one => one.Model.MainSurface?.Covariance is CovarianceTerm)
            .Select(one => one.Model.MainSurface!.Points.Count)];
        string[] cells =
        [
            name, $"{outcomes.Length}", $"{Trial.GeometricMean(errors):F3}", $"{errors.Max():F2}",
            $"{Trial.GeometricMean(outcomes.Select(one => one.Compact.Scores.MeanWidth / one.Full.Scores.MeanWidth)):F3}",
            Figures.Percent(Trial.PooledCoverage([.. outcomes.Select(one => one.Compact.Scores)])),
            Figures.Percent(Trial.PooledCoverage([.. outcomes.Select(one => one.Full.Scores)])),
            Figures.Percent(outcomes.Average(one => one.Compact.Good)), Figures.Percent(outcomes.Average(one => one.Full.Good)),
            Median(sizes), Median([.. outcomes.Select(one => one.Model.Main!.Value.Observations.Count)]),
            $"{outcomes.Length - sizes.Length}",
        ];
        Console.WriteLine($"| {string.Join(" | ", cells)} |");
    }

    private static string Median(int[] counts) => counts is [] ? "" : $"{counts.Order().ElementAt(counts.Length / 2)}";

    private sealed record Outcome((Scores Scores, double Good) Compact, (Scores Scores, double Good) Full, OutputModel Model);
}
