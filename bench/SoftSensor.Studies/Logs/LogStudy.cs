using System.CommandLine;
using System.Diagnostics;
using SoftSensor.Calibration.Fitting;
using SoftSensor.Calibration.Tables;
using SoftSensor.Calibration.Validation;
using SoftSensor.Cli.Terminal;
using SoftSensor.Studies.Accuracy;

namespace SoftSensor.Studies.Logs;

/// <summary>Fits each log with defaults, and compares its errors on the later recording with the peers'.</summary>
internal static class LogStudy
{
    // An estimate this many half-widths from the truth is far off.
    private const double FarOff = 3;

    private static readonly string[] Peers = ["ridge", "boosting", "lstm"];

    public static Command Create()
    {
        var shared = new Option<string>("--shared") { Description = "Holds data/ and reference/.", DefaultValueFactory = _ => "../shared" };
        var only = new Option<string[]>("--only") { Description = "The tasks to fit.", AllowMultipleArgumentsPerToken = true };
        var blind = new Option<bool>("--training-only")
        {
            Description = "Score on a part of each training file, and leave the test files unread. Choose between ideas this way.",
        };
        var command = new Command("logs", "Scores models with a memory on the tasks of the peers' tables.") { shared, only, blind };
        command.SetAction(parsed =>
        {
            foreach ((string peers, LogTask[] tasks) in LogTask.Tables)
            {
                Print([.. tasks.Where(task => parsed.GetValue(only) is not [_, ..] names || names.Contains(task.Name))
                    .SelectMany(task => Run(parsed.GetRequiredValue(shared), peers, task, parsed.GetValue(blind)))]);
            }
        });
        return command;
    }

    private static IEnumerable<Result> Run(string shared, string peerFile, LogTask task, bool trainingOnly)
    {
        (Table train, Table test) = task.Read(shared, trainingOnly);
        var clock = Stopwatch.StartNew();
        FitResult fit = ModelFitter.Fit(train, task.Options(train.HasColumn("run")));
        double seconds = clock.Elapsed.TotalSeconds;

        string RunOf(int row) => test.HasColumn("run") ? test.Column("run").Text(row) : "";
        bool IsScored(int row) => row >= task.Unscored && RunOf(row - task.Unscored) == RunOf(row)
            && (trainingOnly || (task.OnlyRun ?? RunOf(row)) == RunOf(row));
        (Estimate[] Estimates, Quality[] Qualities)[] rows = [.. Estimates(fit.Model, test)];
        Table peers = Table.Read(Path.Combine(shared, "reference", peerFile));
        foreach ((int output, string name) in task.Outputs.Index())
        {
            int line = Enumerable.Range(0, peers.RowCount)
                .Single(row => peers.Column("data").Text(row) == task.Name && peers.Column("output").Text(row) == name);
            double[] measured = test.Column(name).ToSamples();
            int[] scored = [.. Enumerable.Range(0, rows.Length)
                .Where(row => IsScored(row) && double.IsFinite(measured[row] + rows[row].Estimates[output].Value))];
            int[] good = Array.FindAll(scored, row => rows[row].Qualities[output] == Quality.Good);
            Scores Of(int[] some) =>
                Scores.Of([.. some.Select(row => measured[row])], [.. some.Select(row => rows[row].Estimates[output])]);
            int farOff = good.Count(row => rows[row].Estimates[output] is var one
                && Math.Abs(one.Value - measured[row]) > FarOff * (one.High - one.Low) / 2);
            yield return new Result(
                $"{task.Name} {name}", Of(scored), Of(good), fit.Scores[output].Rmse,
                trainingOnly ? 1 : Peers.Min(peer => peers.Column(peer).ToNumbers()[line]), (double)farOff / scored.Length, seconds);
        }
    }

    private static IEnumerable<(Estimate[], Quality[])> Estimates(SensorModel model, Table table)
    {
        using TableReader reader = table.OpenReader();
        var readings = new TableReadings(model, reader, new ValidationOptions());
        while (readings.Read())
        {
            var estimates = new Estimate[model.Outputs.Count];
            readings.Sensor.Take(readings.Reading, estimates);
            yield return (estimates, readings.Sensor.Qualities.ToArray());
        }
    }

    private static void Print(Result[] results)
    {
        Func<Result, double>[] ratios = [result => result.All.Rmse / result.BestPeer, result => result.Printed / result.All.Rmse];
        Func<Result, double>[] shares =
        [
            result => result.All.Coverage, result => (double)result.Good.Count / result.All.Count, result => result.Good.Coverage,
            result => result.FarOff,
        ];
        if (results.Length == 0)
        {
            return;
        }

        Console.Out.WriteTable(
            ["Task", "RMSE", "Over best peer", "Printed over test", "Coverage", "Good", "Coverage of good", "Good and far off", "Fit, s"],
            [
                .. results.Select(result => (string[])[
                    result.Task, Figures.Round(result.All.Rmse), .. ratios.Select(ratio => $"{ratio(result):F3}"),
                    .. shares.Select(share => Figures.Percent(share(result))), $"{result.Seconds:F0}"]),
                [
                    "Mean", "", .. ratios.Select(ratio => $"{Trial.GeometricMean(results.Select(ratio)):F3}"),
                    .. shares.Select(share => Figures.Percent(results.Select(share).Where(double.IsFinite).DefaultIfEmpty().Average())), "",
                ],
            ]);
    }

    private sealed record Result(string Task, Scores All, Scores Good, double Printed, double BestPeer, double FarOff, double Seconds);
}
