using SoftSensor.Calibration.Reports;
using SoftSensor.Calibration.Tables;
using SoftSensor.Calibration.Validation;

namespace SoftSensor.Studies.Accuracy;

/// <summary>Prints, as Markdown, how auto compares with the peers on their own tasks.</summary>
internal static class PeerStudy
{
    private const int HeadlineRows = 267;
    private static readonly string[] TaskColumns = ["dataset", "train", "test", "inputs", "output"];

    /// <summary>The random splits of short tables, which the headline figure rests on.</summary>
    public static IEnumerable<Trial> Headline(string shared) =>
        Tasks(shared, HeadlineRows).Where(task => task.IsHeadline).Select(task => task.Trial);

    public static void Run(string shared, int maxRows)
    {
        Dictionary<string, SensorModel> models = [];
        List<(double Ratio, Scores Scores)> headline = [];
        Console.WriteLine(
            "| Data | Train | Test | Output | R² | RMSE | Over scikit-learn's | Over the best peer's | Coverage | `good` |\n|"
            + string.Concat(Enumerable.Repeat(" --- |", 10)));
        foreach (PeerTask task in Tasks(shared, maxRows))
        {
            Trial trial = task.Trial;
            string fit = string.Join(',', [trial.Group, task.Train, .. trial.Inputs, trial.Output]);
            (Scores scores, double good) = trial.Score(models.GetValueOrDefault(fit) ?? (models[fit] = trial.Fit()));
            Console.WriteLine(
                $"| {trial.Group}, {trial.Inputs.Length} inputs | {task.Train} | {task.Test} | {trial.Output} | {scores.R2:F3} "
                + $"| {Figures.Round(scores.Rmse)} | {Figures.Fixed(scores.Rmse / task.ScikitRmse, 3)} | {scores.Rmse / task.BestRmse:F3} "
                + $"| {Figures.Percent(scores.Coverage)} | {Figures.Percent(good)} |");
            if (task.IsHeadline)
            {
                headline.Add((scores.Rmse / task.ScikitRmse, scores));
            }
        }

        if (headline.Count > 0)
        {
            Console.WriteLine(
                $"\n{headline.Count} random-split tasks of up to {HeadlineRows} rows: "
                    + $"RMSE over scikit-learn's has a geometric mean of {Trial.GeometricMean(headline.Select(task => task.Ratio)):F3} " +
                $"and is at worst {headline.Max(task => task.Ratio):F3}; "
                    + $"pooled coverage is {Figures.Percent(Trial.PooledCoverage([.. headline.Select(task => task.Scores)]))}.");
        }
    }

    private static IEnumerable<PeerTask> Tasks(string shared, int maxRows)
    {
        Table peers = Table.Read(Path.Combine(shared, "reference", "peer-scores.csv"));
        double[] rmse = peers.Column("rmse").ToNumbers(), rows = peers.Column("n_train").ToNumbers();
        TableColumn peer = peers.Column("peer");
        foreach (IGrouping<string, int> task in Enumerable.Range(0, peers.RowCount).Where(row => rows[row] <= maxRows && rmse[row] > 0)
            .GroupBy(row => string.Join(',', TaskColumns.Select(name => peers.Column(name).Text(row))))
            .OrderBy(task => (task.Key.Contains("gt_2012", StringComparison.Ordinal), Math.Max(HeadlineRows, rows[task.First()]))))
        {
            string[] key = task.Key.Split(',');
            (string dataset, string train, string test) = (key[0], key[1], key[2]);
            Table Read(string name) => Table.Read(Path.Combine(shared, "data", dataset, name + ".csv"));
            double scikit = task.Where(row => peer.Text(row) == "sklearn-gp").Select(row => rmse[row]).FirstOrDefault(double.NaN);
            var trial = new Trial(dataset, Read(train), Read(test), key[3].Split(' '), key[4]);
            yield return new(trial, train, test, scikit, task.Min(row => rmse[row]));
        }
    }

    private sealed record PeerTask(Trial Trial, string Train, string Test, double ScikitRmse, double BestRmse)
    {
        public bool IsHeadline => Trial.Train.RowCount <= HeadlineRows && Test.StartsWith("test", StringComparison.Ordinal);
    }
}
