using SoftSensor.Benchmarks.Comparison;
using SoftSensor.Kriging;
using SoftSensor.Kriging.Online;
using SoftSensor.Regression;

namespace SoftSensor.Benchmarks.Workloads;

/// <summary>
/// The model that every peer can compute: one Matérn 5/2 with a length scale for each input, white noise and a known mean,
/// by maximum likelihood. The peers get its inputs already scaled, and need not look for extrapolation.
/// </summary>
internal sealed class MaternCase
{
    private readonly double[][] points;
    private readonly double[] values;
    private readonly double[] weights;
    private readonly double[] inverseLengths;
    private readonly KrigingModel model;
    private readonly Evaluator evaluator;

    /// <param name="auto">A fitted sensor, whose scaling and check for extrapolation this one borrows.</param>
    /// <param name="training">The rows that it was fitted to.</param>
    public MaternCase(Workload auto, EmissionData training)
    {
        var fitted = (RegressionModel)auto.Model;
        OutputModel output = fitted.Compiled[0].Stored;
        double[] Scale(double[] point) => [.. point.Zip(fitted.Columns, (value, column) => column.Scaling.Apply(value))];
        OutputScaling = output.Combiner.Scaling;
        points = [.. training.Points.Select(Scale)];
        values = [.. training.Values.Select(OutputScaling.Apply)];
        Queries = [.. auto.Readings.Select(Scale)];

        var observations = new Observations(PointSet.FromRows(points), values);
        Covariance start = Covariance.Matern52(Parameter.Estimated(1), training.Inputs.Select(_ => Parameter.Estimated(3)));
        model = ParameterEstimation.Estimate(new KrigingModel(start, Trend.KnownMean(0), Parameter.Estimated(0.1)), observations).Model;
        var system = new KrigingSystem(model, observations);
        weights = [.. system.DualWeights];
        inverseLengths = [.. Term.LengthScales.Select(length => 1 / length.Value)];
        Predictor = Predictor.Compile(system, model.Noise.Value)
            .InSinglesWithin(new RoundingBudget(CompiledOutput.MaxRoundingError), noise: model.Noise.Value);
        evaluator = Predictor.CreateEvaluator();

        var plain = new OutputModel(
            new EstimateCombiner(OutputScaling, Warp.None, 0, Interval.Z95, IsNonNegative: false),
            output.Domain)
        { Main = (model, observations) };
        Workload = new Workload(new RegressionModel(fitted.Header, fitted.Columns, [plain]), auto.Readings);
    }

    /// <summary>The model as a user has it: raw inputs in, and an estimate, its interval and a quality out.</summary>
    public Workload Workload { get; }

    public Predictor Predictor { get; }

    public Scaling OutputScaling { get; }

    /// <summary>The sensor's readings, scaled.</summary>
    public double[][] Queries { get; }

    private CovarianceTerm Term => (CovarianceTerm)model.Covariance;

    public void Means(double[] means)
    {
        for (int row = 0; row < Queries.Length; row++)
        {
            means[row] = evaluator.Mean(Queries[row]);
        }
    }

    /// <summary>The same means as they are in a textbook: a point at a time, with the library's square root and exponential.</summary>
    public void ScalarMeans(double[] means)
    {
        for (int row = 0; row < Queries.Length; row++)
        {
            double[] query = Queries[row];
            double sum = 0;
            for (int index = 0; index < points.Length; index++)
            {
                double[] point = points[index];
                double squared = 0;
                for (int input = 0; input < point.Length; input++)
                {
                    double difference = (query[input] - point[input]) * inverseLengths[input];
                    squared += difference * difference;
                }

                double r = Math.Sqrt(5 * squared);
                sum += weights[index] * (1 + r + (5.0 / 3 * squared)) * Math.Exp(-r);
            }

            means[row] = Term.Variance.Value * sum;
        }
    }

    /// <summary>Writes the text files that the peers read, and returns their folder.</summary>
    public string Export()
    {
        string folder = Peers.WriteCase("matern", points, values, Queries);
        NumberFile.Write(Path.Combine(folder, "weights.txt"), [weights]);
        NumberFile.Write(
            Path.Combine(folder, "parameters.txt"),
            [[Term.Variance.Value, model.Noise.Value, .. Term.LengthScales.Select(length => length.Value)]]);
        return folder;
    }
}
