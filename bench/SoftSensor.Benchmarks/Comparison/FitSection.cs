using SoftSensor.Benchmarks.Workloads;
using SoftSensor.Calibration.Reports;

namespace SoftSensor.Benchmarks.Comparison;

/// <summary>The whole `fit` command, against scikit-learn's call to fit alone. Both may use every core.</summary>
internal static class FitSection
{
    public static void Run(Findings findings, int rows, int starts, int rounds, double must, double reach)
    {
        EmissionData training = EmissionData.Training(rows), test = EmissionData.Test();
        Peer scikit = Peers.Scikit("fit", Peers.WriteCase($"fit-{rows}", training.Points, training.Values, test.Points), $"{starts}");
        string model = Fixtures.Fit(training).Model;
        double[][] times = Turns.Take(rounds, () => Fixtures.Fit(training).Nanoseconds, scikit.Time);
        findings.SpeedUp(
            $"Whole `fit` command, {rows:N0} rows, against scikit-learn with {starts} start{(starts > 1 ? "s" : "")}",
            times[0], times[1], must, reach);

        // The two fits are different models, so the check is that speed has not cost accuracy.
        double ours = test.Rmse(new Workload(SensorModel.Load(model), test.Points).Estimates().Select(estimate => estimate.Value));
        findings.Add(
            "Rows fitted | SoftSensor's test RMSE | scikit-learn's",
            $"{rows:N0}",
            Figures.Round(ours),
            Figures.Round(test.Rmse(scikit.Answer["means"])));
    }
}
