using System.CommandLine;
using SoftSensor.Calibration.Fitting;
using SoftSensor.Calibration.Tables;
using SoftSensor.Calibration.Validation;
using SoftSensor.Cli.Terminal;
using SoftSensor.Studies.Logs;

namespace SoftSensor.Studies.Drift;

/// <summary>Compares the correction from references with a control system's bias update, whose gain is chosen in hindsight.</summary>
internal static class ReferenceStudy
{
    private static readonly double[] Gains = [0, 0.03, 0.1, 0.3, 0.6, 1];

    private static readonly (string Task, int Every)[] Tasks =
        [("debutanizer", 10), ("tanks", 20), ("air-quality", 24), ("kamyr", 4), ("distillation", 2), ("pems", 30)];

    public static Command Create()
    {
        var shared = new Option<string>("--shared") { Description = "Holds data/.", DefaultValueFactory = _ => "../shared" };
        var blind = new Option<bool>("--training-only") { Description = "Score on a part of each training file." };
        var models = new Option<string>("--models") { Description = "A folder that keeps the fitted models for the next run." };
        var command = new Command("references", "Scores the correction from references on real logs.") { shared, blind, models };
        command.SetAction(parsed => Print(
        [
            .. Tasks.SelectMany(entry =>
                Run(entry.Task, entry.Every, parsed.GetRequiredValue(shared), parsed.GetValue(blind), parsed.GetValue(models))),
        ]));
        return command;
    }

    private static IEnumerable<Result> Run(string name, int every, string shared, bool trainingOnly, string? models)
    {
        LogTask task = LogTask.Tables.SelectMany(table => table.Tasks).Single(task => task.Name == name);
        (Table train, Table test) = task.Read(shared, trainingOnly);
        string? path = models is null ? null : Path.Combine(models, trainingOnly ? $"{name}-part.json" : $"{name}.json");
        SensorModel model = File.Exists(path) ? SensorModel.Load(path) : ModelFitter.Fit(train, task.Options(train.HasColumn("run"))).Model;
        if (path is not null)
        {
            model.Save(path);
        }

        string[] runs = [.. Enumerable.Range(0, test.RowCount).Select(row => test.HasColumn("run") ? test.Column("run").Text(row) : "")];
        var corrected = new ModelValidation(model, test, new ValidationOptions { ReferenceEvery = every }, CancellationToken.None);
        return new ModelValidation(model, test).Outputs.Zip(corrected.Outputs, (alone, ours) => new Result(
            $"{name} {alone.Quantity.Name}", every, ours.BackTest!, Gains.Min(gain => BiasUpdate(alone, runs, every, gain)), ours.Scores));
    }

    /// <summary>Adds a share of each reference's residual to a bias, which starts at 0 in each run.</summary>
    private static double BiasUpdate(ValidatedOutput alone, string[] runs, int every, double gain)
    {
        (double bias, int measured, List<double> errors) = (0, 0, []);
        for (int row = 0; row < runs.Length; row++)
        {
            (bias, measured) = row > 0 && runs[row] != runs[row - 1] ? (0, 0) : (bias, measured);
            double error = alone.Measured[row] - alone.Estimates[row].Value - bias;
            bool isReference = double.IsFinite(alone.Measured[row]) && measured++ % every == 0;
            if (double.IsFinite(error))
            {
                errors.Add(error);
                bias += isReference ? gain * error : 0;
            }
        }

        return Math.Sqrt(errors.Average(error => error * error));
    }

    private static void Print(Result[] results)
    {
        Console.Out.WriteTable(
            ["Task", "Every", "No references", "Holding", "Best bias update", "Ours", "Ratio", "Coverage", "Width in RMSEs"],
            results.Select(result => (string[])
            [
                result.Name, $"{result.Every}", $"{result.Simple.RmseWithout:G3}", $"{result.Simple.RmseHolding:G3}",
                $"{result.BiasUpdate:G3}", $"{result.Ours.Rmse:G3}", $"{result.Ratio:F2}", Figures.Percent(result.Ours.Coverage),
                $"{result.Ours.MeanWidth / result.Ours.Rmse:F1}",
            ]));
        double ratio = Math.Exp(results.Average(result => Math.Log(result.Ratio)));
        Console.WriteLine($"Ratio {ratio:F3}, as a geometric mean. Coverage {results.Average(result => result.Ours.Coverage):P1}.");
    }

    private sealed record Result(string Name, int Every, BackTest Simple, double BiasUpdate, Scores Ours)
    {
        public double Ratio => Ours.Rmse / BiasUpdate;
    }
}
