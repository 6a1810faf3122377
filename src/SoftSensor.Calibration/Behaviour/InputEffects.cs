namespace SoftSensor.Calibration.Behaviour;

/// <summary>An estimate at one value of an input.</summary>
internal sealed record CurvePoint(double Input, Estimate[] Estimates);

/// <summary>Asks a fitted model how its outputs depend on each input. A model with a memory answers with its steady state.</summary>
internal static class InputEffects
{
    private const int Samples = 256;
    private const int CurveSteps = 41;

    // An input with less than this share of the influence on every output could be dropped.
    private const double IdleShare = 0.002;

    /// <summary>
    /// For each output, each input's share of the change in the estimate when inputs, one at a time, are swapped between calibration
    /// points. It counts interactions, and inputs that move together split their share.
    /// </summary>
    public static double[][] Relevance(SensorModel model)
    {
        double[][] readings = InputSpan.CalibrationReadings(model);
        double[][] changes = [.. model.Outputs.Select(_ => new double[model.Inputs.Count])];
        Estimator estimator = model.CreateEstimator();
        (Estimate[] before, Estimate[] after, Random random) = (new Estimate[changes.Length], new Estimate[changes.Length], new Random(0));
        for (int sample = 0; sample < Samples; sample++)
        {
            double[] own = readings[random.Next(readings.Length)], other = readings[random.Next(readings.Length)];
            estimator.Estimate(own, before);
            for (int input = 0; input < own.Length; input++)
            {
                estimator.Estimate([.. own[..input], other[input], .. own[(input + 1)..]], after);
                for (int output = 0; output < changes.Length; output++)
                {
                    changes[output][input] += double.MaxNumber(0, Math.Pow(after[output].Value - before[output].Value, 2));
                }
            }
        }

        return [.. changes.Select(shares => Array.ConvertAll(shares, change => change / Math.Max(shares.Sum(), double.Epsilon)))];
    }

    /// <summary>The inputs that hardly move any output. With a memory an input may matter in transients alone, so none is named.</summary>
    public static string[] Idle(SensorModel model)
    {
        double[][] moved = model.HasMemory ? [] : [.. Relevance(model).Where(shares => shares.Sum() > 0)];
        return [.. model.Inputs.Where((_, input) => moved.Length > 0 && moved.All(shares => shares[input] < IdleShare))
            .Select(input => input.Name)];
    }

    /// <summary>The readings as one input crosses its range, with the others as in a reading.</summary>
    public static IEnumerable<double[]> Sweep(double[] reading, int input, InputSpan span) =>
        span.Grid(CurveSteps).Select(double[] (value) => [.. reading[..input], value, .. reading[(input + 1)..]]);

    /// <summary>The estimates along a <see cref="Sweep"/>.</summary>
    public static CurvePoint[] Curve(Estimator estimator, double[] reading, int input, InputSpan span) =>
    [
        .. Sweep(reading, input, span).Select(moved =>
        {
            var estimates = new Estimate[estimator.Model.Outputs.Count];
            estimator.Estimate(moved, estimates);
            return new CurvePoint(moved[input], estimates);
        }),
    ];
}
