using SoftSensor.Benchmarks.Workloads;
using SoftSensor.Formulas;
using SoftSensor.Kriging;
using SoftSensor.Regression;

namespace SoftSensor.Benchmarks.Comparison;

/// <summary>The time of an estimate, beside the peers.</summary>
internal static class OnlineSections
{
    // In the output's standard deviations. Our mean is in singles where the check at load allows, and the peers' in doubles.
    private const double MeanTolerance = 1e-4;
    private const double WidthTolerance = 1e-3;

    public static void Flow(Findings findings)
    {
        Workload sensor = Fixtures.Flow;
        var dot = new BareDot(sensor.Readings);
        using Messages messages = new Messages(sensor).Introduce();
        using var serializer = new SerializerPeer(sensor.Model, messages.Payloads);
        Func<double> Each(Action action) => () => Timing.Median(action) / sensor.Readings.Length;
        double[][] times =
            Turns.Take(sensor.TimeOfOne, Each(() => dot.MultiplyEach()), Each(messages.ProcessEach), Each(serializer.ProcessEach));
        findings.TimeOver("Flow with interval and probe checks, against `TensorPrimitives.Dot` of 16", times[0], times[1], 9, 6);
        findings.TimeOver("A whole flow message, against source-generated System.Text.Json", times[2], times[3], 1, 0.5);
        Allocation(findings, "flow", sensor);
    }

    public static void Emission(Findings findings)
    {
        MaternCase matern = Fixtures.Matern;
        string folder = matern.Export();
        Mean(findings, matern, folder);
        Peer numpy = Peers.Scikit("numpy", folder), onnx = Peers.Onnx(folder), scikit = Peers.Scikit("predict", folder);
        Peer batches = Peers.Scikit("batch", folder);
        Workload auto = Fixtures.Auto, own = matern.Workload;

        double[][] one = Turns.Take(auto.TimeOfOne, Fixtures.Compact.TimeOfOne, own.TimeOfOne, numpy.Time, onnx.Time, scikit.Time);
        findings.SpeedUp("The default model, one reading, against NumPy", one[0], one[3], 7.5, 12);
        findings.SpeedUp("The default model, one reading, against ONNX Runtime", one[0], one[4], 9, 15);
        findings.SpeedUp("The default model, one reading, against scikit-learn", one[0], one[5], 12, 30);
        findings.SpeedUp("The compact model, one reading, against NumPy", one[1], one[3], 20, 40);
        findings.SpeedUp("The peers' own model, one reading, against NumPy", one[2], one[3], 8);

        double[][] many = Turns.Take(Batch(findings, "default", auto), Batch(findings, "Matérn", own), batches.Time);
        findings.SpeedUp("The default model, a batch of 1,000, against scikit-learn", many[0], many[2], 2, 4);
        findings.SpeedUp("The peers' own model, a batch of 1,000, against scikit-learn", many[1], many[2], 2, 5);
        CheckEstimates(findings, "NumPy", matern, numpy.Answer);
        CheckEstimates(findings, "scikit-learn", matern, scikit.Answer);
        CheckEstimates(findings, "ONNX Runtime", matern, onnx.Answer);
        Allocation(findings, "emission", auto);
        Allocation(findings, "compact emission", Fixtures.Compact);
    }

    /// <summary>
    /// The formulas are timed alone, on a fitted model's estimates, since the difference of two whole times is lost in their noise.
    /// The second uses its estimate twice, which takes five runs.
    /// </summary>
    public static void Formulas(Findings findings)
    {
        (SensorModel model, double[][] readings) = (Fixtures.Auto.Model, Fixtures.Auto.Readings);
        (string y, string a, string b) = (model.Outputs[0].Name, model.Inputs[0].Name, model.Inputs[1].Name);
        Estimate[] fitted = Fixtures.Auto.Estimates();
        string[] formulas =
        [
            $"0.001586 * {y} * ({b} / 3.6 + 2) * (20.9 - 15) / (99 - {a}) * exp({a} / 300)",
            $"0.001586 * {y} * ({b} / 3.6 + 2) * 5.9 / (99 + {y}) * exp({a} / 300) + 1",
        ];
        foreach (string formula in formulas)
        {
            var estimator = (FormulaEstimator)model.Derive($"derived = {formula}").CreateEstimator();
            var estimates = new Estimate[2];
            void ConcludeEach()
            {
                for (int row = 0; row < readings.Length; row++)
                {
                    estimator.Translate(readings[row], []);
                    estimates[0] = fitted[row];
                    estimator.Conclude(estimates, []);
                }
            }

            double[][] times = Turns.Take(() => Timing.Median(ConcludeEach) / readings.Length, Fixtures.Auto.TimeOfOne);
            findings.TimeOver($"`{formula}`, against the default model's estimate", times[0], times[1], must: 0.05, reach: 0.02);
        }
    }

    private static void Mean(Findings findings, MaternCase matern, string folder)
    {
        int count = matern.Queries.Length;
        double[] means = new double[count], scalarMeans = new double[count];
        PointSet support = matern.Predictor.Support;
        Peer c = Peers.C(folder, "double", support.Count, support.Dimension, count);
        Peer singles = Peers.C(folder, "float", support.Count, support.Dimension, count);
        double[][] times = Turns.Take(
            () => Timing.Median(() => matern.Means(means)) / count, () => Timing.Median(() => matern.ScalarMeans(scalarMeans)) / count,
            c.Time, singles.Time);
        findings.SpeedUp("Emission mean, against scalar C#", times[0], times[1], 4);
        findings.TimeOver("Emission mean, against the C loop", times[0], times[2], 0.85, 0.6);
        findings.TimeOver("Emission mean, against the C loop in singles", times[0], times[3], 1.1, 1);
        double[] inC = c.Answer["means"];
        findings.Agree("The C loop in singles, against itself in doubles", singles.Answer["means"], inC, 10 * MeanTolerance, floor: 1);
        findings.Agree("Means, against scalar C#", means, scalarMeans, MeanTolerance, floor: 1);
        findings.Agree("Means, against the C loop", means, inC, MeanTolerance, floor: 1);
    }

    /// <summary>Checks a batch against single readings, and returns the way to time it.</summary>
    private static Func<double> Batch(Findings findings, string name, Workload sensor)
    {
        Estimator estimator = sensor.Model.CreateEstimator();
        double[] readings = [.. sensor.Readings.SelectMany(reading => reading)];
        var results = new Estimate[sensor.Readings.Length];
        void EstimateAll() => estimator.EstimateMany(readings, (row, _, estimates, _) => results[row] = estimates[0]);
        EstimateAll();
        findings.Agree(
            $"The {name} model's batch, against one reading at a time", Numbers(results), Numbers(sensor.Estimates()), 0, floor: 1);
        return () => Timing.Median(EstimateAll);

        static double[] Numbers(Estimate[] estimates) =>
            [.. estimates.SelectMany(estimate => new[] { estimate.Value, estimate.Low, estimate.High })];
    }

    /// <summary>Widths are compared where the quality is good, since the sensor widens an extrapolation on purpose.</summary>
    private static void CheckEstimates(Findings findings, string peer, MaternCase matern, Dictionary<string, double[]> answer)
    {
        Estimator estimator = matern.Workload.Model.CreateEstimator();
        Estimate[] ours = matern.Workload.Estimates();
        int[] good = [.. Enumerable.Range(0, ours.Length).Where(
            row => estimator.Estimate(matern.Workload.Readings[row], new Estimate[1]) == Quality.Good)];
        double[] means = [.. ours.Select(estimate => matern.OutputScaling.Apply(estimate.Value))];
        findings.Agree($"Estimates, against {peer}", means, answer["means"], MeanTolerance, floor: 1);
        findings.Agree(
            $"Widths of {good.Length} intervals, against {peer}",
            [.. good.Select(row => ours[row].High - ours[row].Low)],
            [.. good.Select(row => 2 * Interval.Z95 * matern.OutputScaling.Scale * answer["deviations"][row])],
            WidthTolerance);
    }

    private static void Allocation(Findings findings, string name, Workload sensor)
    {
        using Messages messages = new Messages(sensor).Introduce();
        double time = Timing.Median(messages.ProcessEach) / sensor.Readings.Length;
        long before = GC.GetAllocatedBytesForCurrentThread();
        messages.ProcessEach();
        long bytes = GC.GetAllocatedBytesForCurrentThread() - before;
        findings.AtMost($"Allocated by 1,000 {name} messages: decode, estimate and encode, {Findings.Time(time)} each", bytes, "B", 0);
    }
}
