using SoftSensor.Calibration.Fitting.Data;
using SoftSensor.Kriging;
using SoftSensor.Regression;

namespace SoftSensor.Calibration.Fitting.Steady;

/// <summary>
/// Finds the most probable <see cref="NestedModel"/> by REML with priors. The search moves in prior standard deviations from the
/// prior's centre, where it starts. A term's log length for an input is the sum of three parts: the term's, the input's and its own.
/// So what one term or input shows is shared with the others, which matters on short tables.
/// </summary>
internal sealed class NestedSearch
{
    private const double TermSpread = 1, InputSpread = 0.7, OwnSpread = 0.5;
    private const double VarianceSpread = 1.5, NoiseSpread = 3, BendSpread = 0.7, SlopeSpread = 0.7;
    private const double LogNoise = -3.5;

    // The priors of lengths and variances are Student's t, so that clear evidence can switch an idle input off.
    // So is the robust model's noise.
    private const double Freedom = 4;
    private const int Reweightings = 4, FirstSteps = 60, LaterSteps = 15;

    // Gains in the logarithm of the posterior: one that ends the search, and one that is no evidence for a better model.
    private const double Tolerance = 0.02, NegligibleGain = 3;
    private const double Furthest = 8;
    private const double BendStep = 1e-4;

    // Noise of at least this share of the variance keeps the matrix positive definite for exact data.
    private const double Jitter = 1e-10;

    // The position holds the noise, each term's variance and length, the inputs' lengths, each term's own, then the bend or the slopes.
    private const int TermCount = 2, NoiseAt = 0, VariancesAt = 1;
    private const int TermLengthsAt = VariancesAt + TermCount, InputLengthsAt = TermLengthsAt + TermCount;

    private static readonly double[] LogVariances = [0, -1.7];

    private readonly NestedKind kind;
    private readonly int[] inputs;
    private readonly Observations sample;
    private readonly WarpFamily warps;
    private readonly Likelihood likelihood;
    private double[]? noiseFactors;

    /// <param name="kind">Which model.</param>
    /// <param name="inputs">The coordinates that vary.</param>
    /// <param name="all">Every row, standardised.</param>
    /// <param name="sample">The rows to estimate from.</param>
    public NestedSearch(NestedKind kind, int[] inputs, Observations all, Observations sample)
    {
        (this.kind, this.inputs, this.sample) = (kind, inputs, sample);
        noiseFactors = kind == NestedKind.Robust && sample.Count == all.Count ? [.. Enumerable.Repeat(1.0, all.Count)] : null;
        warps = new WarpFamily(all, sample);
        likelihood = new Likelihood(sample.Points, Trend.Constant, LikelihoodKind.Restricted);
    }

    public int Count => ExtrasAt + kind switch { NestedKind.Warped => 1, NestedKind.UnevenNoise => inputs.Length, _ => 0 };

    private int ExtrasAt => OwnLengthsAt(TermCount);

    private double SlopeScale => SlopeSpread / Math.Sqrt(inputs.Length);

    public NestedModel Run(FitJob job)
    {
        Minimum found = Minimise(new double[Count], FirstSteps, job);

        // Most searches that are cut short have little left to gain, which a few more steps show.
        bool converged = found.Converged || found.Value - Minimise(found.Position, LaterSteps, job).Value < NegligibleGain;
        double[] position = found.Position;
        if (noiseFactors is not null)
        {
            Reweight(position);
            position = Minimise(position, LaterSteps, job).Position;
            Reweight(position);
        }

        return ModelAt(position) with { Converged = converged };
    }

    /// <summary>The negative logarithm of the posterior density, and its gradient.</summary>
    public double Cost(ReadOnlySpan<double> position, Span<double> gradient)
    {
        NestedModel nested = ModelAt(position);
        Observations seen = nested.Observe(sample);
        double[] byParameter = new double[nested.Model.Parameters.Length];
        double[] byValue = new double[seen.Count], byNoise = new double[seen.Count];
        double cost = -likelihood.Evaluate(nested.Model, seen.Values.AsSpan(), seen.NoiseScale.AsSpan(), byParameter, byValue, byNoise);
        for (int index = 0; index < position.Length; index++)
        {
            double at = position[index];
            bool isHeavyTailed = index != NoiseAt && index < ExtrasAt;
            cost += isHeavyTailed ? (Freedom + 1) / 2 * Math.Log(1 + (at * at / Freedom)) : at * at / 2;
            gradient[index] = isHeavyTailed ? (Freedom + 1) * at / (Freedom + (at * at)) : at;
        }

        AddCovarianceGradient(nested.Model, byParameter, position, gradient);
        if (kind == NestedKind.Warped)
        {
            gradient[ExtrasAt] -= BendGradient(position[ExtrasAt], byValue);
        }
        else if (kind == NestedKind.UnevenNoise)
        {
            AddSlopeGradient(nested.Model.Noise.Value, seen, byNoise, gradient[ExtrasAt..]);
        }

        return cost;
    }

    private static double Noise(ReadOnlySpan<double> position) => Math.Exp(LogNoise + (NoiseSpread * position[NoiseAt]));

    private int OwnLengthsAt(int term) => InputLengthsAt + ((1 + term) * inputs.Length);

    private Minimum Minimise(double[] start, int steps, FitJob job)
    {
        var options = new EstimationOptions { MaxIterations = steps, Tolerance = Tolerance, Progress = job };
        double[] lower = [.. Enumerable.Repeat(-Furthest, Count)], upper = [.. Enumerable.Repeat(Furthest, Count)];
        return BoundedQuasiNewton.Minimise(Cost, start, lower, upper, options, job.Cancellation);
    }

    /// <summary>Student's t noise as a mixture of normal ones: each row's variance moves towards its expected squared error.</summary>
    private void Reweight(double[] position)
    {
        KrigingModel model = ModelAt(position).Model;
        double noise = model.Noise.Value;
        double[] byNoise = new double[sample.Count];
        for (int pass = 0; pass < Reweightings
            && double.IsFinite(likelihood.Evaluate(model, sample.Values.AsSpan(), noiseFactors, byNoise: byNoise)); pass++)
        {
            // The expected squared error is v + v² (α² - P), and the derivative by a row's variance v is half that bracket.
            noiseFactors = [.. noiseFactors!.Zip(
                byNoise, (factor, slope) => (Freedom + Math.Max(0, factor * (1 + (2 * noise * factor * slope)))) / (Freedom + 1))];
        }
    }

    private NestedModel ModelAt(ReadOnlySpan<double> position)
    {
        (CovarianceTerm smooth, CovarianceTerm rough) = kind == NestedKind.Robust
            ? (Term(position, 0, CovarianceFamily.SquaredExponential, 0.5), Term(position, 1, CovarianceFamily.Matern32, 0))
            : (Term(position, 0, CovarianceFamily.Matern52, 1), Term(position, 1, CovarianceFamily.GeneralisedExponential, 1));
        var model =
            new KrigingModel(smooth + rough, Trend.Constant, Noise(position) + (Jitter * (smooth.Variance.Value + rough.Variance.Value)));
        return kind switch
        {
            NestedKind.Warped => new NestedModel(model, warps.At(BendSpread * position[ExtrasAt]), []),
            NestedKind.UnevenNoise => new NestedModel(model, Warp.None, Slopes(position)),
            _ => new NestedModel(model, Warp.None, []) { NoiseFactors = noiseFactors },
        };
    }

    private double[] Slopes(ReadOnlySpan<double> position)
    {
        double[] slopes = new double[sample.Points.Dimension];
        for (int slot = 0; slot < inputs.Length; slot++)
        {
            slopes[inputs[slot]] = SlopeScale * position[ExtrasAt + slot];
        }

        return slopes;
    }

    private CovarianceTerm Term(ReadOnlySpan<double> position, int term, CovarianceFamily family, double logLength)
    {
        // Distances grow with the root of the number of inputs, and so does the prior's length.
        double centre = logLength + (Math.Log(inputs.Length) / 2) + (TermSpread * position[TermLengthsAt + term]);
        var lengths = new Parameter[inputs.Length];
        for (int slot = 0; slot < lengths.Length; slot++)
        {
            lengths[slot] = Math.Exp(
                centre + (InputSpread * position[InputLengthsAt + slot]) + (OwnSpread * position[OwnLengthsAt(term) + slot]));
        }

        return new CovarianceTerm(
            family,
            Math.Exp(LogVariances[term] + (VarianceSpread * position[VariancesAt + term])),
            lengths,
            family == CovarianceFamily.GeneralisedExponential ? Array.ConvertAll(lengths, _ => Parameter.Fixed(1)) : null,
            inputs.Length < sample.Points.Dimension ? inputs : null);
    }

    private void AddCovarianceGradient(KrigingModel model, double[] byParameter, ReadOnlySpan<double> position, Span<double> gradient)
    {
        double byNoise = byParameter[^1] / model.Noise.Value;
        gradient[NoiseAt] -= NoiseSpread * Noise(position) * byNoise;
        for (int term = 0, first = 0; term < TermCount; first += model.Covariance.Terms[term++].Parameters.Length)
        {
            gradient[VariancesAt + term] -= VarianceSpread * (byParameter[first] + (Jitter * model.Parameters[first].Value * byNoise));
            for (int slot = 0; slot < inputs.Length; slot++)
            {
                double byLength = byParameter[first + 1 + slot];
                gradient[TermLengthsAt + term] -= TermSpread * byLength;
                gradient[InputLengthsAt + slot] -= InputSpread * byLength;
                gradient[OwnLengthsAt(term) + slot] -= OwnSpread * byLength;
            }
        }
    }

    private double BendGradient(double bend, double[] byValue)
    {
        Warp more = warps.At(BendSpread * (bend + BendStep)), less = warps.At(BendSpread * (bend - BendStep));
        double sum = 0;
        for (int row = 0; row < byValue.Length; row++)
        {
            sum += byValue[row] * (more.Apply(sample.Values[row]) - less.Apply(sample.Values[row]));
        }

        return sum / (2 * BendStep);
    }

    private void AddSlopeGradient(double noise, Observations seen, double[] byNoise, Span<double> gradient)
    {
        for (int row = 0; row < seen.Count; row++)
        {
            double byLogNoise = byNoise[row] * noise * seen.NoiseScale[row];
            for (int slot = 0; slot < inputs.Length; slot++)
            {
                gradient[slot] -= SlopeScale * byLogNoise * NestedModel.NoiseRegressor(seen.Points[row][inputs[slot]]);
            }
        }
    }
}
