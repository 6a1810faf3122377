using SoftSensor.Calibration.Fitting.Screening;
using SoftSensor.Kriging;

namespace SoftSensor.Calibration.Tests.Fitting;

public class SuspectScreenTests
{
    private static readonly KrigingModel Model = new(Covariance.Matern52(1, 3), Trend.Constant, 0.01);

    [Fact]
    public void Sweeps_give_the_residuals_of_solving_without_the_rows()
    {
        Observations data = Curve();
        var residuals = new DeletionResiduals(new KrigingSystem(Model, data));
        Array.ForEach([7, 20, 8, 20], residuals.Toggle);

        foreach (int row in new[] { 7, 8, 9, 20 })
        {
            Prediction direct = new KrigingSystem(Model, data.Subset([.. residuals.Trusted.Except([row])])).Predict(data.Points[row]);
            Assert.Equal(data.Values[row] - direct.Mean, residuals.Residual(row), 1e-9);
            Assert.Equal(Math.Sqrt(direct.Variance + 0.01), residuals.Deviation(row), 1e-9);
        }
    }

    [Fact]
    public void A_clean_curve_has_no_suspects() => Assert.Empty(Suspects(Curve()));

    [Fact]
    public void A_huge_error_neither_hides_small_ones_nor_drags_in_its_neighbours() =>
        Assert.Equal([30, 33, 60], Suspects(Curve((30, 500), (33, -0.8), (60, 1.5))));

    private static IEnumerable<int> Suspects(Observations data) =>
        SuspectScreen.Run(new KrigingSystem(Model, data), [Neighbourhoods.Among(data.Points)]).Residuals.Aside.Order();

    private static Observations Curve(params (int Row, double Shift)[] errors)
    {
        var random = new Random(4);
        double[] x = [.. Enumerable.Range(0, 80).Select(row => row / 10.0)];
        return new Observations(
            PointSet.FromColumns(x),
            [.. x.Select((at, row) => Math.Sin(at) + (0.3 * (random.NextDouble() - 0.5))
                + errors.Where(error => error.Row == row).Sum(error => error.Shift))]);
    }
}
