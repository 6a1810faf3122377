using SoftSensor.Kriging.LinearAlgebra;

namespace SoftSensor.Kriging.Online;

/// <summary>
/// A kriging model compiled for prediction. It is immutable; each thread predicts through its own <see cref="Evaluator"/>.
/// </summary>
internal sealed record Predictor
{
    private readonly double[] weights;
    private readonly TrendTerms trend;

    /// <summary>A predictor of the mean alone: the trend, plus the weights times a point's covariances with the support.</summary>
    /// <param name="covariance">Any covariance.</param>
    /// <param name="trend">The trend.</param>
    /// <param name="support">The observed or inducing points.</param>
    /// <param name="weights">One for each support point.</param>
    /// <param name="trendCoefficients">One for each term of the trend.</param>
    /// <param name="trendCentre">Where the trend's coordinates are measured from, if not from 0.</param>
    public Predictor(
        Covariance covariance,
        Trend trend,
        PointSet support,
        ReadOnlySpan<double> weights,
        ReadOnlySpan<double> trendCoefficients,
        ReadOnlySpan<double> trendCentre = default)
    {
        Block.Require(weights.Length == support.Count && trendCoefficients.Length == trend.TermCount);
        covariance.CheckDimension(support.Dimension);
        Covariance = covariance;
        Support = support;
        this.weights = weights.ToArray();
        this.trend =
            new TrendTerms(trend, trendCoefficients.ToArray(), trendCentre.IsEmpty ? new double[support.Dimension] : trendCentre.ToArray());
        Features = new Features(covariance.Terms, this.trend, support, weights);
    }

    public Covariance Covariance { get; }

    public PointSet Support { get; }

    public Features Features { get; private init; }

    /// <summary>What the data do to the prior variance, or null in a predictor of the mean alone.</summary>
    public QuadraticForm? Form { get; private init; }

    /// <summary>The points that stand for a block, relative to where it is predicted, or null.</summary>
    public PointSet? BlockOffsets { get; private init; }

    /// <summary>The prior variance, where that is the same everywhere.</summary>
    public double? PriorVariance { get; private init; }

    private bool IsStationary => Covariance.Terms.All(term => term is CovarianceTerm);

    /// <summary>Compiles the mean alone, in time that grows only in step with the observations.</summary>
    public static Predictor CompileMean(KrigingSystem system) =>
        new(
            system.Model.Covariance, system.Model.Trend, system.Observations.Points, system.DualWeights.AsSpan(),
            system.CentredCoefficients, system.TrendCentre);

    /// <summary>Compiles the mean and the variance. See <see cref="WithVariance"/> for the noise.</summary>
    public static Predictor Compile(KrigingSystem system, double noise = 0)
    {
        VarianceForm form = system.VarianceForm();
        Matrix? onTrend = form.Shift is null ? null : Products.Multiply(form.InverseFactor, form.Shift);
        return CompileMean(system).WithVariance(new(form.InverseFactor, onTrend), new(form.H, form.J), noise);
    }

    /// <summary>Adds the variance C(x, x) - |explained|² + |added|².</summary>
    /// <param name="explained">What the data take from the prior variance.</param>
    /// <param name="added">What the trend's uncertainty, or an approximation, puts back.</param>
    /// <param name="noise">
    /// The least noise variance that the caller adds to make an interval. Singles are used if they are found to keep that
    /// interval's width. With 0, the variance is always exact.
    /// </param>
    public Predictor WithVariance(VarianceFactor explained, VarianceFactor? added = null, double noise = 0)
    {
        var rows = new VarianceRows(Features, explained, added);
        Predictor exact =
            this with { Form = QuadraticForm.InDoubles(rows), PriorVariance = IsStationary ? Covariance.VarianceAt(Support[0]) : null };
        if (!Float32AccuracyCheck.IsWorthTrying(exact, noise))
        {
            return exact;
        }

        var trial = new Float32AccuracyCheck(exact);
        Predictor cheap = exact with { Form = QuadraticForm.InSingles(rows, trial.TypicalFeatures()) };
        return trial.KeepsWidth(cheap, noise) ? cheap : exact;
    }

    /// <summary>
    /// The same with those terms in singles whose error in the mean, times <paramref name="influence"/>, fits the budget. Where there
    /// is a variance, the width of an interval with this much <paramref name="noise"/> must hold too.
    /// </summary>
    public Predictor InSinglesWithin(RoundingBudget budget, double influence = 1, double noise = 0)
    {
        if (BlockOffsets is not null || Form is { UsesSingles: false })
        {
            return this;
        }

        Predictor cheap = this with { Features = Features.InSinglesWithin(budget, influence) };
        return Form is null || new Float32AccuracyCheck(this).KeepsWidth(cheap, noise) ? cheap : this;
    }

    /// <summary>Predicts instead the average over a point plus each offset, in which a nugget averages out.</summary>
    public Predictor OverBlock(PointSet offsets)
    {
        KrigingException.ThrowIf(
            !IsStationary,
            "A block average needs a covariance that is the same everywhere, which cokriging's is not.");
        Support.CheckPoint(offsets[0]);
        return this with
        {
            Features = new Features(Covariance.WithoutNugget()?.Terms ?? [], trend, Support, weights),
            BlockOffsets = offsets,
            PriorVariance = Covariance.BlockVariance(offsets),
        };
    }

    public Evaluator CreateEvaluator() => new(this);
}
