using System.CommandLine;
using SoftSensor.Calibration.Export;
using SoftSensor.Calibration.Fitting;
using SoftSensor.Calibration.Tables;
using SoftSensor.Calibration.Validation;
using SoftSensor.Studies.Logs;

namespace SoftSensor.Studies.Export;

/// <summary>Fits each real table and log with defaults, and compares its exported C with <c>predict</c> on the test rows.</summary>
internal static class ExportStudy
{
    public static Command Create()
    {
        var shared = new Option<string>("--shared") { Description = "Holds data/ and reference/.", DefaultValueFactory = _ => "../shared" };
        var kept = new Option<string>("--models") { Description = "A folder that keeps the fitted models from one run to the next." };
        var command = new Command("export", "Compares exported C with predict on real rows. It needs a C compiler.") { shared, kept };
        command.SetAction(parsed =>
        {
            Console.WriteLine(
                "| Task | Rows | Precision | Flash, KiB | State, KiB | Of spread | Of half-width | Same quality | Only C `good` |\n|"
                + string.Concat(Enumerable.Repeat(" --- |", 9)));
            foreach ((string name, Table train, Table test, FitOptions options) in Tasks(parsed.GetRequiredValue(shared)))
            {
                string? path = parsed.GetValue(kept) is { } folder ? Path.Combine(folder, name + ".json") : null;
                SensorModel model = File.Exists(path) ? SensorModel.Load(path) : ModelFitter.Fit(train, options).Model;
                if (path is not null)
                {
                    model.Save(path);
                }

                Compare(name, new CExport(model, "study"), test);
                Compare(name, new CExport(model, "study", isSingle: true), test);
            }
        });
        return command;
    }

    private static IEnumerable<(string, Table, Table, FitOptions)> Tasks(string shared)
    {
        Table peers = Table.Read(Path.Combine(shared, "reference", "peer-scores.csv"));
        string Cell(string column, int row) => peers.Column(column).Text(row);
        foreach (IGrouping<(string Data, string Train, string Inputs), int> task in Enumerable.Range(0, peers.RowCount)
            .GroupBy(row => (Cell("dataset", row), Cell("train", row), Cell("inputs", row))))
        {
            Table Read(string name) => Table.Read(Path.Combine(shared, "data", task.Key.Data, name + ".csv"));
            string[] inputs = task.Key.Inputs.Split(' ');
            yield return (
                $"{task.Key.Data} {task.Key.Train} {inputs.Length}", Read(task.Key.Train), Read(Cell("test", task.First())),
                new FitOptions(inputs, [.. task.Select(row => Cell("output", row)).Distinct()]));
        }

        foreach (LogTask task in LogTask.Tables.SelectMany(table => table.Tasks))
        {
            (Table train, Table test) = task.Read(shared, trainingOnly: false);
            yield return (task.Name, train, test, task.Options(train.HasColumn("run")));
        }
    }

    private static void Compare(string name, CExport export, Table test)
    {
        List<(Estimate[] Wanted, Estimate[] Found, Quality Quality, Quality InC)> rows = [];
        CCompiler compiler = CCompiler.Native.FirstOrDefault() ?? throw new InvalidOperationException("There is no C compiler.");
        LoadedExport.Use(export, compiler, exported =>
        {
            using TableReader reader = test.OpenReader();
            var readings = new TableReadings(export.Model, reader) { Started = (_, _) => exported.Reset() };
            while (readings.Read())
            {
                Estimate[] wanted = new Estimate[export.Model.Outputs.Count], found = [.. wanted];
                Quality inC = exported.Update(readings.Seconds, readings.Values, found);
                rows.Add((wanted, found, readings.Sensor.Take(readings.Reading, wanted), inC));
            }

            return rows;
        });
        Difference[] differences = [.. export.Model.Outputs
            .Select((_, output) => Difference.Between(rows.Select(row => (row.Wanted[output], row.Found[output]))))];
        Console.WriteLine(
            $"| {name} | {rows.Count} | {(export.IsSingle ? "singles" : "doubles")} | {export.FlashBytes / 1024} " +
            $"| {export.StateBytes / 1024.0:F1} | {Figures.Percent(differences.Max(most => most.OfSpread), 5)} " +
            $"| {Figures.Percent(differences.Max(most => most.OfHalfWidth), 3)} " +
            $"| {Figures.Percent(rows.Average(row => row.Quality == row.InC ? 1.0 : 0), 2)} " +
            $"| {rows.Count(row => row.InC == Quality.Good && row.Quality != Quality.Good)} |");
    }
}
