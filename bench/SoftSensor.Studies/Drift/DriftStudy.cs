using System.CommandLine;
using SoftSensor.Calibration.Fitting;
using SoftSensor.Calibration.Reports;
using SoftSensor.Calibration.Tables;
using SoftSensor.Calibration.Validation;
using SoftSensor.Cli.Terminal;
using SoftSensor.Drift;

namespace SoftSensor.Studies.Drift;

/// <summary>What one reference a day does for a gas turbine's estimates. Each case is run for each hour at which it could be taken.</summary>
internal static class DriftStudy
{
    private const int Every = 24;
    private const int TrainingRows = 267;
    private const double Step = 10;
    private const double Recovered = 0.8;

    private static readonly FitOptions Turbine = new(["AT", "AP", "AH", "AFDP", "GTEP", "TIT", "TAT", "TEY", "CDP"], ["NOX", "CO"]);

    public static Command Create()
    {
        var data = new Option<string>("--data") { Description = "The folder of the gas turbine's tables.", DefaultValueFactory = _ => "../shared/data/gas-turbine" };
        var command = new Command("drift", "Scores the correction from references on a gas turbine, with and without a step.") { data };
        command.SetAction(parsed => Run(parsed.GetValue(data)!));
        return command;
    }

    private static void Run(string folder)
    {
        Table first = Read("gt_2011.csv");
        int[] early = [.. Enumerable.Range(0, first.RowCount / 2)], late = [.. Enumerable.Range(early.Length, early.Length)];
        (string Name, ModelValidation Plain)[] cases =
        [
            ("early 2011 to late", Validate(Rows(first, Spaced(early)), Rows(first, late))),
            ("late 2011 to early", Validate(Rows(first, Spaced(late)), Rows(first, early))),
            ("2011 to 2012", Validate(Read("train-267.csv"), Read("gt_2012.csv"))),
        ];
        Console.Out.WriteTable(
            ["Case", "Output", "RMSE", "corrected", "worst hour", "Coverage", "corrected", "worst hour", "Width", "corrected", "Outliers", "Regimes"],
            cases.SelectMany(entry => entry.Plain.Outputs.Select((_, output) => Compare(entry.Name, entry.Plain, output))));
        Console.WriteLine($"\nWith {Step} mg/m³ added to NOX half-way: references until {Figures.Percent(Recovered, 0)} of the step is followed, and the scores from 20 references on.");
        Console.Out.WriteTable(["Case", "Median", "Most", "RMSE", "without the step", "Coverage"], cases.Select(entry => FollowStep(entry.Name, entry.Plain)));

        Table Read(string name) => Table.Read(Path.Combine(folder, name));
    }

    private static string[] Compare(string name, ModelValidation validation, int output)
    {
        Scores plain = validation.Outputs[output].Scores;
        Replay[] replays = [.. Enumerable.Range(0, Every).Select(hour => Play(validation, hour, step: 0))];
        Scores[] scores = [.. replays.Select(replay => Scores.Of(replay.Measured[output], replay.Estimates[output]))];
        return
        [
            name, validation.Outputs[output].Quantity.Name,
            $"{plain.Rmse:F2}", $"{scores.Average(score => score.Rmse):F2}", $"{scores.Max(score => score.Rmse):F2}",
            Figures.Percent(plain.Coverage), Figures.Percent(scores.Average(score => score.Coverage)), Figures.Percent(scores.Min(score => score.Coverage)),
            $"{plain.MeanWidth:F1}", $"{scores.Average(score => score.MeanWidth):F1}", Count(ReferenceVerdict.Outlier), Count(ReferenceVerdict.AtypicalRegime),
        ];

        string Count(ReferenceVerdict verdict) =>
            $"{replays.Average(replay => replay.Surprises.Count(surprise => surprise.Output == output && surprise.Verdict == verdict)):F1}";
    }

    private static string[] FollowStep(string name, ModelValidation validation)
    {
        List<(int References, Scores Stepped, Scores Steady)> runs = [];
        for (int hour = 0; hour < Every; hour++)
        {
            Replay stepped = Play(validation, hour, Step), steady = Play(validation, hour, step: 0);
            int rows = stepped.Measured[0].Length, start = rows / 2, settled = start + (20 * Every);
            int followed = Enumerable.Range(start, rows - start)
                .FirstOrDefault(row => stepped.Estimates[0][row].Value - steady.Estimates[0][row].Value >= Recovered * Step, rows);
            runs.Add(((followed / Every) - (start / Every), After(stepped), After(steady)));

            Scores After(Replay replay) => Scores.Of(replay.Measured[0][settled..], replay.Estimates[0][settled..]);
        }

        int[] references = [.. runs.Select(run => run.References).Order()];
        return
        [
            name, $"{references[Every / 2]}", $"{references[^1]}",
            $"{runs.Average(run => run.Stepped.Rmse):F2}", $"{runs.Average(run => run.Steady.Rmse):F2}", Figures.Percent(runs.Average(run => run.Stepped.Coverage)),
        ];
    }

    // Leaving out the first few rows moves every reference to another hour of the day.
    private static Replay Play(ModelValidation validation, int skipped, double step)
    {
        Estimate[][] estimates = [.. validation.Outputs.Select(output => output.Estimates[skipped..])];
        double[][] measured = [.. validation.Outputs.Select(output => output.Measured[skipped..])];
        for (int row = measured[0].Length / 2; row < measured[0].Length; row++)
        {
            measured[0][row] += step;
        }

        return new Replay(measured, estimates, DriftReplay.Run(validation.Model, estimates, measured, Every));
    }

    private static ModelValidation Validate(Table training, Table test) => new(ModelFitter.Fit(training, Turbine).Model, test);

    private static int[] Spaced(int[] rows) => [.. Enumerable.Range(0, TrainingRows).Select(i => rows[i * rows.Length / TrainingRows])];

    private static Table Rows(Table table, int[] rows) => Table.FromColumns(
        table.Source,
        from name in table.ColumnNames
        let numbers = table.Column(name).ToNumbers()
        select (table.Column(name).Quantity, Array.ConvertAll(rows, row => numbers[row])));

    private sealed record Replay(double[][] Measured, Estimate[][] Estimates, IReadOnlyList<Surprise> Surprises);
}
