using System.Collections.Immutable;

namespace SoftSensor.Kriging;

/// <summary>
/// A linear model of coregionalisation: several variables that vary together, so that each helps to predict the others. Immutable.
/// </summary>
public sealed class CokrigingModel
{
    /// <summary>Describes a model.</summary>
    /// <param name="structures">The structures whose covariances add up.</param>
    /// <param name="trend">The form of each variable's mean. Each has its own coefficients.</param>
    /// <param name="noise">The variance of each variable's measurement error; none if omitted.</param>
    public CokrigingModel(IEnumerable<Coregion> structures, Trend trend, IEnumerable<Parameter>? noise = null)
    {
        (Structures, Trend) = ([.. structures], trend);
        Noise = [.. noise ?? new Parameter[Structures.IsEmpty ? 0 : Structures[0].VariableCount]];
        KrigingException.ThrowIf(
            Structures.IsEmpty || Structures.Any(structure => structure.VariableCount != Noise.Length),
            "Cokriging needs at least one structure, and the same number of variables in every structure and in the noise.");
    }

    /// <summary>The structures whose covariances add up.</summary>
    public ImmutableArray<Coregion> Structures { get; }

    /// <summary>The form of each variable's mean.</summary>
    public Trend Trend { get; }

    /// <summary>The variance of each variable's measurement error.</summary>
    public ImmutableArray<Parameter> Noise { get; }

    /// <summary>
    /// Estimates the parameters by the joint likelihood of all the variables, as <see cref="ParameterEstimation"/> does for one.
    /// </summary>
    public CokrigingModel Estimate(
        IReadOnlyList<Observations> variables, EstimationOptions? options = null, CancellationToken cancellation = default)
    {
        (KrigingModel start, Observations stacked) = Join(variables);
        KrigingModel fitted = ParameterEstimation.Estimate(start, stacked, options, cancellation).Model;
        return new CokrigingModel(
            fitted.Covariance.Terms.Cast<CoregionalCovariance>().Select(term => term.Structure), Trend, fitted.NoiseByVariable);
    }

    /// <summary>A point followed by the indicators of a variable.</summary>
    internal double[] Locate(int variable, ReadOnlySpan<double> point)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(variable);
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(variable, Noise.Length);
        double[] located = [.. point, .. new double[Noise.Length]];
        located[point.Length + variable] = 1;
        return located;
    }

    /// <summary>The same problem as the kriging of one field, on <see cref="Locate"/>d points, one variable after another.</summary>
    internal (KrigingModel Model, Observations Observations) Join(IReadOnlyList<Observations> variables)
    {
        KrigingException.ThrowIf(
            variables.Count != Noise.Length || variables.Any(variable => variable.Points.Dimension != variables[0].Points.Dimension),
            $"The model needs observations of {Noise.Length} variables, all with the same coordinates.");
        int dimension = variables[0].Points.Dimension;
        var stacked = new Observations(
            PointSet.FromRows([.. variables.SelectMany(
                (data, variable) => Enumerable.Range(0, data.Count).Select(row => Locate(variable, data.Points[row])))]),
            [.. variables.SelectMany(data => data.Values)],
            [.. variables.SelectMany(data => data.NoiseScale)]);
        new KrigingModel(Covariance.Sum(Structures.Select(structure => structure.Shape)), Trend).CheckFor(variables[0].Points);
        Covariance covariance = Covariance.Sum(Structures.Select(structure => new CoregionalCovariance(
            structure.Shape.Inputs.IsEmpty
                ? structure.With(structure.Shape.On(Enumerable.Range(0, dimension)), structure.Loadings.AsSpan())
                : structure)));
        Trend trend = Trend.TermCount == 0 ? Trend : Trend.Monomials(
            Enumerable.Range(dimension, Noise.Length).SelectMany(indicator => Trend.Times(indicator).Exponents).Select(
                term => term.AsEnumerable()));
        return (new KrigingModel(covariance, trend, Noise), stacked);
    }
}
