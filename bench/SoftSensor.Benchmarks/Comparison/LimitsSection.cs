using SoftSensor.Benchmarks.Workloads;
using SoftSensor.Kriging;
using SoftSensor.Kriging.LinearAlgebra;
using SoftSensor.Kriging.Online;

namespace SoftSensor.Benchmarks.Comparison;

/// <summary>Each loop on one core, beside the time that its scarcest resource alone would take.</summary>
internal static class LimitsSection
{
    public static void Run(Findings findings)
    {
        double multiplyAdd = Ceilings.MultiplyAdd() / Simd.Count;
        string arithmetic = $"multiply-adds, {2 / multiplyAdd:0} GFLOP/s";

        // Per probe: two dot products, two interpolations, a ratio, five for the checks, four moments and a row of the precision.
        int probes = Fixtures.Flow.Model.Inputs.Count;
        Add(findings, "Flow estimate", Fixtures.Flow.TimeOfOne(), probes * (14 + probes) * multiplyAdd, arithmetic);
        Emission(findings, multiplyAdd);
        foreach (int size in new[] { Fixtures.TrainingRows, 2000 })
        {
            Cores.OnOneThread(() => Factorisation(findings, size, multiplyAdd, arithmetic));
        }
    }

    private static void Emission(Findings findings, double multiplyAdd)
    {
        MaternCase matern = Fixtures.Matern;
        Predictor predictor = matern.Predictor;
        Evaluator evaluator = predictor.CreateEvaluator();
        int count = matern.Queries.Length, points = predictor.Support.Count, dimension = predictor.Support.Dimension;
        double[] means = new double[count], queries = [.. matern.Queries.SelectMany(query => query)];
        var predictions = new Prediction[count];
        double mean = Timing.Median(() => matern.Means(means)) / count;
        double one = Timing.Median(() => Array.ForEach(matern.Queries, query => evaluator.Predict(query))) / count;
        double batch = Timing.Median(() => evaluator.PredictMany(queries, predictions)) / count;

        // Per point: one for each input, and thirteen for the covariance and its weight.
        double roots = points * Ceilings.SquareRoot() / Simd.Count, products = points * (dimension + 13) * multiplyAdd;
        Add(findings, "Matérn 5/2 mean", mean, Math.Max(roots, products), roots > products ? "square roots" : "multiply-adds");

        bool singles = predictor.Form!.UsesSingles;
        long cells = points * (points + 1L) / 2, bytes = cells * (singles ? sizeof(float) : sizeof(double));
        double read = Ceilings.Read(bytes);
        Add(findings, "Variance, one reading", one - mean, read, $"reading {Findings.Size(bytes)} from cache, {bytes / read:0} GB/s");
        Add(
            findings,
            "Variance, in a batch",
            batch - mean,
            cells * multiplyAdd / (singles ? 2 : 1),
            $"multiply-adds in {(singles ? "singles" : "doubles")}");

        Covariance generalised = Covariance.GeneralisedExponential(1, [3], [1.5]);
        Evaluator powers = new Predictor(generalised, Trend.KnownMean(0), predictor.Support, new double[points], []).CreateEvaluator();
        double power = Timing.Median(() => Array.ForEach(matern.Queries, query => powers.Mean(query))) / count;

        // Per point: thirteen for each input's power, and eleven for the rest.
        Add(findings, "Generalised exponential mean", power, points * ((13 * dimension) + 11) * multiplyAdd, "multiply-adds");
    }

    private static void Factorisation(Findings findings, int size, double multiplyAdd, string arithmetic)
    {
        Matrix matrix = new(size, size), factor = new(size, size), inverse = new(size, size);
        for (int row = 0; row < size; row++)
        {
            matrix.Row(row).Fill(0.5);
            matrix[row, row] = 1;
        }

        double least = Math.Pow(size, 3) / 6 * multiplyAdd;
        double factoring = Timing.Median(() =>
        {
            ((Block)matrix).CopyTo(factor);
            Cholesky.TryFactor(factor);
        });
        Add(findings, $"Cholesky, {size:N0} rows", factoring, least, arithmetic);
        Add(findings, $"Inverse, {size:N0} rows", Timing.Median(() => Cholesky.Invert(factor, inverse)), 2 * least, arithmetic);
    }

    private static void Add(Findings findings, string loop, double time, double limit, string bound) =>
        findings.Add(
            "Loop | Time | Limit | Share of the limit's rate | The limit is", loop, Findings.Time(time), Findings.Time(limit),
            $"{100 * limit / time:0}%", bound);
}
