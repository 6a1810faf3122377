using System.Collections.Immutable;

namespace SoftSensor.Kriging;

/// <summary>What is assumed before seeing data: a covariance, a trend and the noise of measurement. Immutable.</summary>
public sealed class KrigingModel
{
    /// <summary>Describes a model.</summary>
    /// <param name="covariance">The covariance of the quantity to predict, with any nugget.</param>
    /// <param name="trend">Its mean.</param>
    /// <param name="noise">The variance of measurement error, which predictions smooth away and do not include.</param>
    public KrigingModel(Covariance covariance, Trend trend, Parameter noise = default)
        : this(covariance, trend, ImmutableArray.Create(noise))
    {
    }

    internal KrigingModel(Covariance covariance, Trend trend, ImmutableArray<Parameter> noiseByVariable)
    {
        KrigingException.ThrowIf(noiseByVariable.Any(noise => noise.Value < 0), "The noise variance cannot be negative.");
        (Covariance, Trend, NoiseByVariable) = (covariance, trend, noiseByVariable);
        Parameters = [.. covariance.Parameters, .. noiseByVariable];
    }

    /// <summary>The covariance of the quantity to predict.</summary>
    public Covariance Covariance { get; }

    /// <summary>The mean of the quantity to predict.</summary>
    public Trend Trend { get; }

    /// <summary>The variance of measurement error.</summary>
    public Parameter Noise => NoiseByVariable[0];

    /// <summary>The covariance's parameters, then the noise.</summary>
    public ImmutableArray<Parameter> Parameters { get; }

    /// <summary>
    /// One noise, or in cokriging one for each variable, and the last coordinates of a point
    /// then hold a 1 for its variable and 0 for the others.
    /// </summary>
    internal ImmutableArray<Parameter> NoiseByVariable { get; }

    internal bool IsGeneralised => Covariance.RequiredTrendDegree >= 0;

    internal void CheckFor(PointSet points)
    {
        Covariance.CheckDimension(points.Dimension);
        foreach (CovarianceTerm term in Covariance.Terms.OfType<CovarianceTerm>())
        {
            if (!Trend.SpansPolynomials(
                term.RequiredTrendDegree, [.. Enumerable.Range(0, term.InputCount(points.Dimension)).Select(term.InputAt)]))
            {
                throw new KrigingException(
                    $"The {term.Family} covariance needs a trend of degree {term.RequiredTrendDegree} or more with unknown coefficients.");
            }
        }
    }

    internal double NoiseAt(ReadOnlySpan<double> point) => NoiseByVariable[VariableOf(point)].Value;

    internal int VariableOf(ReadOnlySpan<double> point) => NoiseByVariable.Length == 1 ? 0 : point[^NoiseByVariable.Length..].IndexOf(1);

    internal KrigingModel WithParameters(ReadOnlySpan<Parameter> parameters)
    {
        int split = Covariance.Parameters.Length;
        return new KrigingModel(Covariance.WithParameters(parameters[..split]), Trend, ImmutableArray.Create(parameters[split..]));
    }
}
