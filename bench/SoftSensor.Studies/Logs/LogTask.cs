using SoftSensor.Calibration.Fitting;

namespace SoftSensor.Studies.Logs;

/// <summary>Some outputs of a shared log, with how many rows at the start of each test run go unscored, as they do for the peers.</summary>
internal sealed record LogTask(string Name, string Folder, string[] Inputs, string[] Outputs, int Unscored)
{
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
}
