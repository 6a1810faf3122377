using System.CommandLine;
using SoftSensor.Calibration.Fitting;
using SoftSensor.Calibration.Tables;
using SoftSensor.Calibration.Validation;
using SoftSensor.Cli.Terminal;
using SoftSensor.Drift;

namespace SoftSensor.Studies.Drift;

/// <summary>What one reference a day does for a gas turbine's NOx. Each case is run for several hours at which it could be taken.</summary>
internal static class DriftStudy
{
    private const int Every = 24, HoursApart = 4;
    private const int TrainingRows = 267;
    private const double Step = 10;

    private static readonly FitOptions Turbine = new(["AT", "AP", "AH", "AFDP", "GTEP", "TIT", "TAT", "TEY", "CDP"], ["NOX"]);

    public static Command Create()
    {
        var data = new Option<string>("--data")
        {
            Description = "The folder of the gas turbine's tables.",
            DefaultValueFactory = _ => "../shared/data/gas-turbine",
        };
        var command = new Command("drift", "Scores the correction from references on a gas turbine, with real and planted drift.") { data };
        command.SetAction(parsed => Run(parsed.GetValue(data)!));
        return command;
    }

    private static void Run(string folder)
    {
        Table first = Read("gt_2011.csv");
        int[] early = [.. Enumerable.Range(0, first.RowCount / 2)], late = [.. Enumerable.Range(early.Length, early.Length)];
        SensorModel year = Fit(Read("train-267.csv"));
        Log shuffled = Log.Of(year, first).Shuffled();
        (string Name, Log Log)[] cases =
        [
            ("early 2011 to late", Log.Of(Fit(Rows(first, Spaced(early))), Rows(first, late))),
            ("late 2011 to early", Log.Of(Fit(Rows(first, Spaced(late))), Rows(first, early))),
            ("2011 shuffled: no drift", shuffled),
            ("planted step", shuffled.With((share, _) => share < 0.5 ? 0 : Step)),
            ("planted, by load", Log.Of(year, first).With((share, at) => Step * share * (0.5 + at[7]))),
            ("planted, by weather", Log.Of(year, first).With((share, at) => Step * share * Math.Tanh(at[0] + at[2]))),
            ("planted, by load, shuffled", shuffled.With((share, at) => Step * share * (0.5 + at[7]))),
            ("2011 to 2012", Log.Of(year, Read("gt_2012.csv"))),
        ];
        Console.Out.WriteTable(
            ["Case", "RMSE", "one bias", "no clock", "kriged", "Coverage", "kriged", "Width", "kriged"],
            cases.Select(entry => Compare(entry.Name, entry.Log)));

        Table Read(string name) => Table.Read(Path.Combine(folder, name));
    }

    private static string[] Compare(string name, Log log)
    {
        int[] hours = [.. Enumerable.Range(0, Every / HoursApart).Select(turn => turn * HoursApart)];
        Scores plain = Scores.Of(log.Measured, log.Estimates);
        Scores[] counted = [.. hours.Select(hour => Kriged(log, hour, rowSeconds: double.NaN))];
        Scores[] kriged = [.. hours.Select(hour => Kriged(log, hour, rowSeconds: 3600))];
        return
        [
            name, $"{plain.Rmse:F2}", $"{hours.Average(hour => OneBias(log, hour)):F2}",
            $"{counted.Average(score => score.Rmse):F2}", $"{kriged.Average(score => score.Rmse):F2}",
            Figures.Percent(plain.Coverage), Figures.Percent(kriged.Average(score => score.Coverage)),
            $"{plain.MeanWidth:F1}", $"{kriged.Average(score => score.MeanWidth):F1}",
        ];
    }

    private static Scores Kriged(Log log, int hour, double rowSeconds)
    {
        Sensor sensor = log.Model.CreateSensor();
        var estimates = new Estimate[log.Measured.Length];
        for (int row = 0; row < estimates.Length; row++)
        {
            sensor.Update(row * rowSeconds, log.Inputs[row], estimates.AsSpan(row, 1));
            if (row % Every == hour)
            {
                sensor.AddReference(row * rowSeconds, log.Inputs[row], [log.Measured[row]]);
            }
        }

        return Scores.Of(log.Measured, estimates);
    }

    private static double OneBias(Log log, int hour)
    {
        var tracker = new BiasTracker();
        double squares = 0;
        foreach ((int row, (double value, double low, double high)) in log.Estimates.Index())
        {
            squares += Math.Pow(value + tracker.Bias - log.Measured[row], 2);
            if (row % Every == hour)
            {
                tracker.Observe(new Residual(log.Measured[row] - value, value - low, high - value, 0));
            }
        }

        return Math.Sqrt(squares / log.Measured.Length);
    }

    private static SensorModel Fit(Table training) => ModelFitter.Fit(training, Turbine).Model;

    private static int[] Spaced(int[] rows) => [.. Enumerable.Range(0, TrainingRows).Select(i => rows[i * rows.Length / TrainingRows])];

    private static Table Rows(Table table, int[] rows) => Table.FromColumns(
        table.Source,
        from name in table.ColumnNames
        let numbers = table.Column(name).ToNumbers()
        select (table.Column(name).Quantity, Array.ConvertAll(rows, row => numbers[row])));

    private sealed record Log(SensorModel Model, double[][] Inputs, double[] Measured, Estimate[] Estimates)
    {
        public static Log Of(SensorModel model, Table table)
        {
            var plain = new ModelValidation(model, table);
            ValidatedOutput output = plain.Outputs[0];
            int[] rows = [.. Enumerable.Range(0, table.RowCount).Where(row => double.IsFinite(output.Estimates[row].Value))];
            double[][] inputs = [.. output.Measured.Select((_, row) => plain.Inputs.Select(column => column[row]).ToArray())];
            return new Log(model, inputs, output.Measured, output.Estimates).Take(rows);
        }

        public Log Shuffled()
        {
            int[] rows = [.. Enumerable.Range(0, Measured.Length)];
            new Random(1).Shuffle(rows);
            return Take(rows);
        }

        /// <summary>Adds a drift, given the share of the log that has passed and the standardised inputs.</summary>
        public Log With(Func<double, double[], double> drift) => this with
        {
            Measured = [.. Measured.Select((value, row) => value + drift((double)row / Measured.Length, Standardised(row)))],
        };

        private double[] Standardised(int row) => [.. Model.Spread!.Inputs.Zip(Inputs[row], (input, value) => input.Standardise(value))];

        private Log Take(int[] rows) => new(
            Model, [.. rows.Select(row => Inputs[row])], [.. rows.Select(row => Measured[row])], [.. rows.Select(row => Estimates[row])]);
    }
}
