using System.Collections.Immutable;
using SoftSensor.Kriging.LinearAlgebra;

namespace SoftSensor.Kriging;

/// <summary>One line of a regression table.</summary>
/// <param name="Value">The least-squares coefficient.</param>
/// <param name="StandardError">Its standard error, if the residuals are independent.</param>
/// <param name="T">The value over its standard error.</param>
/// <param name="P">The two-sided chance of so large a T if the true coefficient is 0.</param>
public readonly record struct TrendCoefficient(double Value, double StandardError, double T, double P);

/// <summary>A trend fitted by ordinary least squares, in time that grows in step with the observations. Immutable.</summary>
public sealed class TrendSurface
{
    private readonly Observations observations;
    private readonly CentredTrend trend;
    private readonly OrthonormalRows terms;
    private readonly double[] projections;

    /// <summary>Fits the surface. Every observation has the same weight.</summary>
    /// <exception cref="KrigingException">The points cannot determine the trend and its error.</exception>
    public TrendSurface(Trend trend, Observations observations)
    {
        DegreesOfFreedom = observations.Count - trend.TermCount;
        KrigingException.ThrowIf(
            trend.TermCount == 0 || DegreesOfFreedom < 1,
            $"A surface needs at least one term, and more points than terms, "
                + $"but has {trend.TermCount} terms and {observations.Count} points. Lower its degree or add points.");
        (this.observations, Trend, this.trend) = (observations, trend, new CentredTrend(trend, observations.Points));
        terms = this.trend.Basis(observations.Points);
        double[] values = [.. observations.Values.Select(value => value - trend.Mean)];
        projections = terms.Basis.Times(values);
        Residuals = [.. values.Zip(terms.Basis.TransposeTimes(projections), (value, fitted) => value - fitted)];
        MeanSquaredError = Residuals.Sum(residual => residual * residual) / DegreesOfFreedom;
        double mean = values.Average(), variance = values.Sum(value => (value - mean) * (value - mean)) / (values.Length - 1);
        AdjustedR2 = 1 - (MeanSquaredError / variance);
        Matrix toPlain = Products.Multiply(terms.Transform, this.trend.Expansion()).Transpose();
        Coefficients = [.. Enumerable.Range(0, trend.TermCount).Select(term => Test(Combine(toPlain.Row(term))))];
    }

    /// <summary>The terms.</summary>
    public Trend Trend { get; }

    /// <summary>One for each term.</summary>
    public ImmutableArray<TrendCoefficient> Coefficients { get; }

    /// <summary>Each value less the surface there.</summary>
    public ImmutableArray<double> Residuals { get; }

    /// <summary>The number of observations less the number of terms.</summary>
    public int DegreesOfFreedom { get; }

    /// <summary>The sum of squared residuals over the degrees of freedom.</summary>
    public double MeanSquaredError { get; }

    /// <summary>The share of the values' variation that the surface explains.</summary>
    public double R2 => 1 - ((1 - AdjustedR2) * DegreesOfFreedom / (observations.Count - 1));

    /// <summary><see cref="R2"/>, allowing for the number of terms.</summary>
    public double AdjustedR2 { get; }

    /// <summary>The surface at a point, and its variance. Add <see cref="MeanSquaredError"/> for that of a new reading.</summary>
    public Prediction Predict(params ReadOnlySpan<double> point)
    {
        observations.Points.CheckPoint(point);
        Prediction unknownPart = Combine(terms.Transform.Times(trend.At(point)));
        return unknownPart with { Mean = Trend.Mean + unknownPart.Mean };
    }

    /// <summary>The surface at each observation when fitted without it; NaN for a point that the trend cannot do without.</summary>
    public double[] LeaveOneOut() =>
        [.. observations.Values.Select(
            (value, row) => terms.CanLeaveOut(row) ? value - (Residuals[row] / (1 - terms.Leverage(row))) : double.NaN)];

    /// <summary>The projections are independent, each with the residuals' variance.</summary>
    private Prediction Combine(ReadOnlySpan<double> weights) =>
        new(Spans.Dot(weights, projections), MeanSquaredError * Spans.Dot(weights, weights));

    private TrendCoefficient Test(Prediction coefficient)
    {
        double t = coefficient.Mean / coefficient.StandardDeviation;
        return new TrendCoefficient(coefficient.Mean, coefficient.StandardDeviation, t, StudentT.TwoSidedTail(t, DegreesOfFreedom));
    }
}
