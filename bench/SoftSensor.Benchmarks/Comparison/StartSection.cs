using System.Globalization;
using SoftSensor.Benchmarks.Workloads;
using SoftSensor.Kriging;

namespace SoftSensor.Benchmarks.Comparison;

/// <summary>Short commands of the published tool, against a .NET program that does nothing.</summary>
internal static class StartSection
{
    private const int Rounds = 21;
    private const double Must = 5, Reach = 2;

    public static void Run(Findings findings)
    {
        string empty = Programs.Publish("bench/empty-program", "empty-program", "empty");
        string managed = Programs.Publish("src/SoftSensor.Cli", "softsensor", "managed", "-p:NativeCopy=false");
        EmissionData training = EmissionData.Training(Fixtures.TrainingRows);
        foreach (string model in Directory.GetFiles("config/models", "*.json").Order().Prepend(Fixtures.Fit(training).Model))
        {
            string[] arguments = ["predict", model, WriteTwoRows(SensorModel.Load(model))];
            double[][] times = Turns.Take(Rounds, Once(empty, []), Once(Programs.Tool, arguments), Once(managed, arguments));
            string work = $"`predict` on two rows with {Path.GetFileName(model)}, against an empty program";
            findings.TimeOver(work, times[1], times[0], Must, Reach);
            findings.TimeOver("The same with no native copy", times[2], times[0], Must, Reach);
        }

        double[][] fits = Turns.Take(() => Fixtures.Fit(training).Nanoseconds, () => Fixtures.Fit(training, managed).Nanoseconds);
        findings.Add(
            "Rows fitted | Whole `fit` command | With no native copy",
            fits.Select(times => Findings.Time(Order.Median(times))).Prepend($"{Fixtures.TrainingRows}"));
    }

    private static Func<double> Once(string program, string[] arguments) => () => Timing.Once(() => Programs.Run(program, arguments));

    private static string WriteTwoRows(SensorModel model)
    {
        string path = Fixtures.Scratch("two-rows.csv");
        string names = string.Join(',', model.Inputs.Select(input => input.Name));
        string values = string.Join(',', model.TypicalReading().Select(value => value.ToString(CultureInfo.InvariantCulture)));
        File.WriteAllLines(path, [$"{model.TimeColumn ?? "row"},{names}", $"0,{values}", $"1,{values}"]);
        return path;
    }
}
