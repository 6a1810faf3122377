namespace SoftSensor.Kriging.Tests.Trends;

public class TrendTests
{
    [Fact]
    public void A_polynomial_lists_its_terms_by_degree()
    {
        Trend trend = Trend.Polynomial(2, 2).Named(["u", "v"]);
        Assert.Equal(["1", "u", "v", "u^2", "u*v", "v^2"], Enumerable.Range(0, trend.TermCount).Select(term => trend.TermName(term)));
        Assert.Throws<KrigingException>(() => Trend.Polynomial(3, 200));
    }

    [Theory]
    [InlineData(0.3, 1, 0.8144528418445154)]
    [InlineData(2.1, 18, 0.050090405709568346)]
    [InlineData(40, 7, 1.5902179984850428e-09)]
    [InlineData(1.7, 100000, 0.08913403524866297)]
    [InlineData(1.8, 100000, 0.0718636509666613)]
    [InlineData(9, 2001, 5.114535307656637e-19)]
    public void Student_tails_match_SciPy(double t, int degreesOfFreedom, double expected) =>
        Assert.Equal(1, StudentT.TwoSidedTail(t, degreesOfFreedom) / expected, 1e-9);

    [Fact]
    public void Median_polish_leaves_a_wild_value_in_its_residual()
    {
        double[] across = [0, 3, 4], down = [-2, 0, 5];
        double[][] grid = [.. Enumerable.Range(0, 9).Select(cell => new double[] { cell % 3, cell / 3 })];
        double[] values = [.. grid.Select((at, cell) => 10 + across[(int)at[0]] + down[(int)at[1]] + (cell == 8 ? 100 : 0))];

        var polish = new MedianPolish(new Observations(PointSet.FromRows(grid), values), 3, 3);

        Assert.Equal(13, polish.Overall);
        Assert.Equal([-3.0, 0, 1], polish.Bands[0].Select(band => band.Effect));
        Assert.Equal([0.0, 0, 0, 0, 0, 0, 0, 0, 100], polish.Residuals);
        Assert.Equal(13 - 1.5 + 5, polish.Predict(0.5, 7));
    }
}
