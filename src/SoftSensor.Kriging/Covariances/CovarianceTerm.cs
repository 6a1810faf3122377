using System.Collections.Immutable;

namespace SoftSensor.Kriging;

/// <summary>
/// A variance times one <see cref="CovarianceFamily"/>. Its parameters are the variance, the length scales, then the exponents.
/// </summary>
public sealed class CovarianceTerm : Covariance
{
    private readonly TermLoops loops;

    /// <summary>Describes a term in full. The methods of <see cref="Covariance"/> are shorter for the usual ones.</summary>
    /// <param name="family">The shape.</param>
    /// <param name="variance">The partial sill, or the coefficient of a generalised covariance.</param>
    /// <param name="lengthScales">None (distances count as they are), one for all inputs, or one for each input that the term uses.</param>
    /// <param name="exponents">One for the power family, and one for each length scale of the generalised exponential.</param>
    /// <param name="inputs">The indices of the coordinates that the term uses, or none for all.</param>
    public CovarianceTerm(
        CovarianceFamily family,
        Parameter variance,
        IEnumerable<Parameter>? lengthScales = null,
        IEnumerable<Parameter>? exponents = null,
        IEnumerable<int>? inputs = null)
    {
        (Family, Variance, LengthScales, Exponents, Inputs) =
            (family, variance, [.. lengthScales ?? []], [.. exponents ?? []], [.. inputs ?? []]);
        Exponents = [.. Exponents.Select(WithinValidExponents)];
        Parameters = [Variance, .. LengthScales, .. Exponents];
        Check();
        loops = TermLoops.For(this);
    }

    /// <summary>The shape.</summary>
    public CovarianceFamily Family { get; }

    /// <summary>The partial sill, or the coefficient of a generalised covariance.</summary>
    public Parameter Variance { get; }

    /// <summary>None, one for all inputs, or one for each input that the term uses.</summary>
    public ImmutableArray<Parameter> LengthScales { get; }

    /// <summary>The exponents of the power and generalised exponential families.</summary>
    public ImmutableArray<Parameter> Exponents { get; }

    /// <summary>The indices of the coordinates that the term uses. Empty means all.</summary>
    public ImmutableArray<int> Inputs { get; }

    /// <inheritdoc/>
    public override ImmutableArray<Parameter> Parameters { get; }

    internal override int RequiredTrendDegree => Family.RequiredTrendDegree();

    /// <summary>Whether it is a generalised exponential whose differences need powers, which the usual loops do not take.</summary>
    internal bool NeedsPowers(bool whenEstimated) => Family == CovarianceFamily.GeneralisedExponential
        && Exponents.Any(exponent => exponent.Value != 1 || (whenEstimated && exponent.IsEstimated));

    /// <summary>
    /// The same term on some of the coordinates only: a part of an additive model, or one that ignores an external drift.
    /// </summary>
    public CovarianceTerm On(params IEnumerable<int> inputs) => new(Family, Variance, LengthScales, Exponents, inputs);

    /// <summary>How many coordinates the term uses, of points that have <paramref name="dimension"/>.</summary>
    internal int InputCount(int dimension) => Inputs.IsEmpty ? dimension : Inputs.Length;

    /// <summary>The coordinate that is the term's input number <paramref name="slot"/>.</summary>
    internal int InputAt(int slot) => Inputs.IsEmpty ? slot : Inputs[slot];

    internal double LengthScaleAt(int slot) => LengthScales.IsEmpty ? 1 : LengthScales[Math.Min(slot, LengthScales.Length - 1)].Value;

    internal double ExponentAt(int slot) => Exponents[Math.Min(slot, Exponents.Length - 1)].Value;

    internal override Covariance WithParameters(ReadOnlySpan<Parameter> parameters) => new CovarianceTerm(
        Family, parameters[0], [.. parameters.Slice(1, LengthScales.Length)], [.. parameters[(1 + LengthScales.Length)..]], Inputs);

    internal override Covariance? WithoutNugget() => Family == CovarianceFamily.Nugget ? null : this;

    internal override void CheckDimension(int dimension)
    {
        Require(Inputs.All(input => input < dimension), $"uses a coordinate that points of {dimension} do not have");
        Require(
            LengthScales.Length <= 1 || LengthScales.Length == InputCount(dimension),
            $"has {LengthScales.Length} length scales for {InputCount(dimension)} inputs");
    }

    internal override double VarianceAt(ReadOnlySpan<double> point) => RequiredTrendDegree < 0 ? Variance.Value : 0;

    internal override void AddRow(ReadOnlySpan<double> point, PointSet points, Span<double> row) => loops.AddRow(point, points, row);

    internal override void AddGradient(ReadOnlySpan<double> point, PointSet points, ReadOnlySpan<double> weights, Span<double> gradient) =>
        loops.AddGradient(point, points, weights, gradient);

    // At 2 the power variogram is that of a plane, and its system is singular.
    private Parameter WithinValidExponents(Parameter exponent)
    {
        double most = Math.Max(exponent.Value, Family == CovarianceFamily.Power ? 1.99 : 2);
        return exponent with { Upper = Math.Min(exponent.Upper, most) };
    }

    private void Check()
    {
        Require(Variance.Value >= 0, "cannot have a negative variance");
        Require(LengthScales.All(length => length.Value > 0), "needs positive length scales");
        Require(Inputs.All(input => input >= 0) && Inputs.Distinct().Count() == Inputs.Length, "needs distinct inputs, counted from 0");
        switch (Family)
        {
            case CovarianceFamily.Power:
                Require(Exponents is [{ Value: > 0 and < 2 }], "needs one exponent above 0 and below 2");
                break;
            case CovarianceFamily.GeneralisedExponential:
                Require(!Exponents.IsEmpty && Exponents.Length == LengthScales.Length, "needs one exponent for each length scale");
                Require(Exponents.All(exponent => exponent.Value is > 0 and <= 2), "needs exponents above 0 and up to 2");
                break;
            default:
                Require(Exponents.IsEmpty, "takes no exponent");
                break;
        }
    }

    private void Require(bool condition, string problem) => KrigingException.ThrowIf(!condition, $"The {Family} covariance {problem}.");
}
