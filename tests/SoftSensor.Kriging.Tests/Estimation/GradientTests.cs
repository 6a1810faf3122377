using SoftSensor.Kriging.LinearAlgebra;

namespace SoftSensor.Kriging.Tests.Estimation;

/// <summary>The likelihood's own gradient is in <see cref="LikelihoodTests"/>, and that of the sills with the cokriging tests.</summary>
[Trait("Category", "Simd")]
public class GradientTests
{
    private static readonly Observations Data = SimulatedField.Wavy(29, 3);

    public static MatrixTheoryData<CovarianceFamily, int> FamiliesAndLengthCounts => new(Enum.GetValues<CovarianceFamily>(), [1, 3]);

    public static TheoryData<CovarianceFamily> FamiliesWithAShape =>
        [.. Enum.GetValues<CovarianceFamily>().Where(family => family != CovarianceFamily.Nugget)];

    [Theory]
    [MemberData(nameof(FamiliesAndLengthCounts))]
    public void Every_covariance_family(CovarianceFamily family, int lengthCount) =>
        AssertCovarianceGradient(Term(family, lengthCount, Parameter.Estimated(1.4)));

    [Theory]
    [MemberData(nameof(FamiliesWithAShape))]
    public void A_row_of_several_stretches_is_the_sum_of_its_cells(CovarianceFamily family)
    {
        Observations many = SimulatedField.Wavy(1064, 3);
        Covariance term = Term(family, 3, exponent: 1);
        double[] point = [0.3, 0.1, 0.7], row = new double[many.Count];
        double[] whole = new double[term.Parameters.Length], byCell = new double[whole.Length];

        term.AddRow(point, many.Points, row);
        term.AddGradient(point, many.Points, many.Values.AsSpan(), whole);

        for (int cell = 0; cell < many.Count; cell++)
        {
            Assert.Equal(term.Between(point, many.Points[cell]), row[cell]);
            term.AddGradient(point, many.Points.Subset([cell]), [many.Values[cell], .. new double[Simd.MaxCount - 1]], byCell);
        }

        Assert.All(whole, (slope, at) => Assert.Equal(byCell[at], slope, 1e-10 * (1 + Math.Abs(slope))));
    }

    [Fact]
    public void The_shorter_loop_for_exponents_fixed_at_one() =>
        AssertCovarianceGradient(Term(CovarianceFamily.GeneralisedExponential, 3, exponent: 1));

    [Theory]
    [InlineData("nested", LikelihoodKind.Restricted)]
    [InlineData("nested", LikelihoodKind.Maximum)]
    [InlineData("exponential", LikelihoodKind.Maximum)]
    [InlineData("polynomial", LikelihoodKind.Restricted)]
    public void The_likelihood_by_every_value_and_every_noise(string name, LikelihoodKind kind)
    {
        KrigingModel model = SimulatedField.Models[name];
        var likelihood = new Likelihood(Data.Points, model.Trend, kind);
        double[] values = [.. Data.Values], scales = [.. Data.NoiseScale];
        double[] byValue = new double[Data.Count], byNoise = new double[Data.Count];
        likelihood.Evaluate(model, values, scales, default, byValue, byNoise);

        FiniteDifferences.AssertGradient(moved => likelihood.Evaluate(model, moved, scales), values, byValue);
        FiniteDifferences.AssertGradient(
            moved => likelihood.Evaluate(model, values, moved), scales, [.. byNoise.Select(slope => slope * model.Noise.Value)]);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    public void The_posterior_with_priors_and_fixed_parameters_over_several_realisations(int count)
    {
        Covariance covariance =
            Covariance.Matern52(Parameter.Estimated(1.3).WithPrior(0.5, 2), 2, Parameter.Estimated(3).WithPrior(1, 0.7), 4);
        var model = new KrigingModel(covariance, Trend.Constant, Parameter.Estimated(0.05));
        Observations[] realisations =
            [.. Enumerable.Range(0, count).Select(seed => new Observations(Data.Points, SimulatedField.Draw(model, Data.Points, seed)))];

        AssertObjective(
            ParameterEstimation.NegativeLogPosterior(model, realisations, LikelihoodKind.Restricted),
            new SearchSpace(model.Parameters).Start);
    }

    [Theory]
    [MemberData(nameof(FamiliesWithAShape))]
    public void The_variogram_fit_with_its_variances_solved_for(CovarianceFamily family)
    {
        Variogram variogram = new(Enumerable.Range(1, 12).Select(bin => new VariogramBin(30 + bin, 0.3 * bin, 0.2 + Math.Tanh(0.2 * bin))));
        Covariance covariance = Covariance.Nugget(Parameter.Estimated(0.1)) + Covariance.Gaussian(0.2, Parameter.Estimated(0.8))
            + Term(family, 1, Parameter.Estimated(1.4));

        // The fitter searches over everything but the variances.
        double[] position =
            [.. covariance.Terms.SelectMany(term => term.Parameters.Skip(1)).Select(parameter => Math.Log(parameter.Value))];
        AssertObjective(new VariogramFitter(variogram.Bins, covariance).Cost, position);
    }

    private static CovarianceTerm Term(CovarianceFamily family, int lengthCount, Parameter exponent)
    {
        int exponents = family switch { CovarianceFamily.Power => 1, CovarianceFamily.GeneralisedExponential => lengthCount, _ => 0 };
        Parameter[] lengths = [.. Enumerable.Range(0, lengthCount).Select(input => Parameter.Estimated(2.2 + input))];
        return new CovarianceTerm(family, Parameter.Estimated(0.8), lengths, Enumerable.Repeat(exponent, exponents));
    }

    private static void AssertObjective(Objective objective, double[] position)
    {
        double[] gradient = new double[position.Length];
        objective(position, gradient);
        FiniteDifferences.AssertGradient(moved => objective(moved, new double[moved.Length]), position, gradient);
    }

    // The row holds the point itself, where several shapes have a kink.
    private static void AssertCovarianceGradient(CovarianceTerm term)
    {
        var random = new Random(4);
        double[] weights = [.. Enumerable.Range(0, Data.Points.Stride).Select(row => row < Data.Count ? random.Normal() : 0)];
        var space = new SearchSpace(term.Parameters);
        double[] gradient = new double[term.Parameters.Length];
        term.AddGradient(Data.Points[5], Data.Points, weights, gradient);

        FiniteDifferences.AssertGradient(WeightedRow, space.Start, gradient[..space.Count]);

        double WeightedRow(double[] position)
        {
            double[] row = new double[weights.Length];
            term.WithParameters(space.At(position)).AddRow(Data.Points[5], Data.Points, row);
            return Spans.Dot(weights, row);
        }
    }
}
