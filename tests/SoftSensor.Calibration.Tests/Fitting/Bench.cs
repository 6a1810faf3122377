using MathNet.Numerics.Distributions;
using SoftSensor.Calibration.Fitting;
using SoftSensor.Calibration.Fitting.Data;
using SoftSensor.Calibration.Tables;
using SoftSensor.Calibration.Validation;
using SoftSensor.Storage;

namespace SoftSensor.Calibration.Tests.Fitting;

/// <summary>Simulated tables with inputs a, b, ... and an output y, and short ways to fit and ask them.</summary>
internal sealed class Bench(OrderedDictionary<string, double[]> columns)
{
    public double[] this[string name]
    {
        get => columns[name];
        set => columns[name] = value;
    }

    public Table Table => Table.FromColumns("bench.csv", columns.Select(column => (new Quantity(column.Key), column.Value)));

    public FitOptions Options => new([.. columns.Keys.Where(name => name.Length == 1 && name != "y")], ["y"]);

    public OutputData Data => new TrainingTable(TrainingColumns.Read(new TableStack([Table]), Options), Options).Outputs[0];

    public static double Hill(double[] x) => 2 + Math.Sin(3 * x[0]) + (x[1] * x[1]);

    /// <summary>Points in the unit cube, or in the part of it that is allowed.</summary>
    public static Bench Of(
        int rows, Func<double[], double> truth = null, double noise = 0.02, int inputs = 2, int seed = 1,
        Func<double[], bool> allowed = null)
    {
        var random = new Random(seed);
        double[][] points = [.. Enumerable.Range(0, int.MaxValue)
            .Select(_ => Enumerable.Range(0, inputs).Select(_ => random.NextDouble()).ToArray()).Where(allowed ?? (_ => true)).Take(rows)];
        return new Bench(new(Enumerable.Range(0, inputs).Select(
            input => KeyValuePair.Create($"{(char)('a' + input)}", points.Select(point => point[input]).ToArray())))
        {
            ["y"] = [.. points.Select(point => (truth ?? Hill)(point) + Normal.Sample(random, 0, noise))],
        });
    }

    public FitResult Fit(FitOptions options = null) => ModelFitter.Fit(Table, options ?? Options, TestContext.Current.CancellationToken);

    public FitResult Fit(KrigingOptions kriging) => Fit(Options with { Kriging = kriging });

    public FitResult Fit(FitMethod method) => Fit(Options with { Method = method });

    public string Refusal(FitOptions options = null) => Assert.Throws<InvalidInputException>(() => Fit(options)).Message;

    public Scores Score(FitResult result) =>
        new ModelValidation(result.Model, Table, TestContext.Current.CancellationToken).Outputs[0].Scores;
}

internal static class Asking
{
    public static Estimate At(this FitResult result, params double[] inputs) => result.Ask(inputs).Estimate;

    public static (Estimate Estimate, Quality Quality) Ask(this FitResult result, params double[] inputs)
    {
        var estimates = new Estimate[result.Model.Outputs.Count];
        Quality quality = result.Model.CreateEstimator().Estimate(inputs, estimates);
        return (estimates[0], quality);
    }

    public static double Width(this Estimate estimate) => estimate.High - estimate.Low;

    public static byte[] File(this FitResult result)
    {
        using var stream = new MemoryStream();
        ModelFile.Write(result.Model, stream);
        return stream.ToArray();
    }

    public static void Warns(this FitResult result, string text) =>
        Assert.Contains(result.Warnings, warning => warning.Contains(text, StringComparison.Ordinal));
}
