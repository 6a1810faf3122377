using System.Text;
using SoftSensor.Calibration.Fitting;
using SoftSensor.Calibration.Tables;

namespace SoftSensor.Studies.Logs;

/// <summary>Some outputs of a shared log, with how many rows at the start of each test run go unscored, as they do for the peers.</summary>
internal sealed record LogTask(string Name, string Folder, string[] Inputs, string[] Outputs, int Unscored)
{
    // A training file is split into a past and a future at this share of its rows. With many runs, every third is the future.
    private const double ShareOfPast = 0.7;
    private const int ManyRuns = 6, RunsForOneHeldOut = 3;

    /// <summary>The tasks of each table of the peers' scores.</summary>
    public static readonly (string Peers, LogTask[] Tasks)[] Tables =
    [
        ("log-peer-scores.csv",
        [
            new("tanks", "tanks", ["u"], ["y"], 50),
            new("whtc", "whtc", ["*"], ["nox"], 20),
            new("debutanizer", "debutanizer", ["*"], ["butane"], 50),
            new("h2-diesel", "h2-diesel", ["*"], ["nox_ppm", "soot_mgm3", "imep_bar"], 0),
            new("bosch-transient", "bosch-transient", ["*"], ["PN", "CO", "HC", "NOx", "T_manifold", "T_catalyst"], 300),
        ]),
        ("fresh-log-peer-scores.csv",
        [
            new("kamyr", "kamyr", ["*"], ["Y_Kappa"], 0),
            new("distillation", "distillation", ["*"], ["VapourPressure"], 0),
            new("pems", "pems", ["*"], ["conc_nox", "conc_co2"], 10),
            new("air-quality", "air-quality", ["*"], ["CO", "NOx", "NO2"], 0),
            new("car-coolant", "car", ["*"], ["coolant_temp"], 600),
            new("car-air", "car", ["*"], ["air_flow"], 10),
            new("emps", "emps", ["motor_command"], ["position"], 20),
            new("battery-soc", "battery", ["voltage", "current", "case_temp"], ["soc"], 0),
            new("battery-temp", "battery", ["voltage", "current", "chamber_setpoint"], ["case_temp"], 300),
            new("silverbox", "silverbox", ["u"], ["y"], 50) { OnlyRun = "multisine" },
        ]),
    ];

    /// <summary>The one test run that is scored, or null for all.</summary>
    public string? OnlyRun { get; init; }

    public FitOptions Options(bool hasRuns) =>
        new([.. Inputs, .. Outputs.Select(output => "!" + output)], Outputs) { Time = "time", Run = hasRuns ? "run" : null };

    /// <summary>The training and test files, or two parts of the training file.</summary>
    public (Table Train, Table Test) Read(string shared, bool trainingOnly)
    {
        string PathOf(string name) => Path.Combine(shared, "data", "logs", Folder, name);
        return trainingOnly ? Split(PathOf("train.csv")) : (Table.Read(PathOf("train.csv")), Table.Read(PathOf("test.csv")));
    }

    private static (Table Past, Table Future) Split(string path)
    {
        string[] lines = File.ReadAllLines(path);
        string RunOf(string line) => lines[0].StartsWith("run,", StringComparison.Ordinal) ? line[..line.IndexOf(',')] : "";
        List<string> runs = [.. lines.Skip(1).Select(RunOf).Distinct()];
        bool IsFuture(string line, int row) => runs.Count >= ManyRuns
            ? runs.IndexOf(RunOf(line)) % RunsForOneHeldOut == RunsForOneHeldOut - 1
            : row > ShareOfPast * lines.Length;
        Table Part(bool isFuture)
        {
            IEnumerable<string> rows = lines.Skip(1).Where((line, row) => IsFuture(line, row) == isFuture);
            using var text = new MemoryStream(Encoding.UTF8.GetBytes(string.Join('\n', rows.Prepend(lines[0]))));
            return Table.Read(text, path, options: null);
        }

        return (Part(isFuture: false), Part(isFuture: true));
    }
}
