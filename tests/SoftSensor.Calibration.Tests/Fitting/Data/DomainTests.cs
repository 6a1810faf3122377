using SoftSensor.Calibration.Fitting;

namespace SoftSensor.Calibration.Tests.Fitting;

public class DomainTests
{
    [Fact]
    public void A_hole_inside_every_range_is_extrapolation_with_a_wider_interval()
    {
        FitResult ring = Bench.Of(150, allowed: x => double.Hypot(x[0] - 0.5, x[1] - 0.5) > 0.25).Fit();

        Assert.Equal((Quality.Uncertain, Quality.Good), (ring.Ask(0.5, 0.5).Quality, ring.Ask(0.2, 0.2).Quality));
        Assert.True(ring.At(0.5, 0.5).Width() > 2 * ring.At(0.2, 0.2).Width());
    }

    [Fact]
    public void Breaking_the_relation_between_two_inputs_is_extrapolation()
    {
        FitResult band = Bench.Of(100, inputs: 5, allowed: x => Math.Abs(x[2] - x[3]) < 0.05).Fit();

        Assert.Equal(
            (Quality.Uncertain, Quality.Good), (band.Ask(0.5, 0.5, 0.2, 0.8, 0.5).Quality, band.Ask(0.5, 0.5, 0.8, 0.8, 0.5).Quality));
    }

    [Theory]
    [InlineData(40, 2)]
    [InlineData(75, 4)]
    [InlineData(200, 8)]
    public void New_rows_of_the_same_kind_are_good(int rows, int inputs)
    {
        var validation = new Calibration.Validation.ModelValidation(
            Bench.Of(rows, inputs: inputs).Fit().Model,
            Bench.Of(1000, inputs: inputs, seed: 2).Table,
            TestContext.Current.CancellationToken);

        Assert.InRange(validation.RowsByQuality[Quality.Good], 970, 1000);
    }

    [Fact]
    public void Readings_between_repeated_settings_of_a_grid_are_good()
    {
        Bench grid = Bench.Of(150);
        grid["a"] = [.. grid["a"].Select((jitter, row) => (row % 5 / 4.0) + (1e-3 * jitter))];
        grid["b"] = [.. grid["b"].Select((jitter, row) => (row / 5 % 5 / 4.0) + (1e-3 * jitter))];
        grid["y"] = [.. grid["y"].Select((_, row) => Bench.Hill([grid["a"][row], grid["b"][row]]) + (0.02 * Math.Sin(row * row)))];

        Assert.Equal(Quality.Good, grid.Fit().Ask(0.375, 0.625).Quality);
    }

    [Theory]
    [InlineData(FitMethod.Auto)]
    [InlineData(FitMethod.Gp)]
    [InlineData(FitMethod.Geostat)]
    public void Far_outside_even_an_idle_input_widens_a_finite_interval(FitMethod method)
    {
        FitResult result = Bench.Of(60, x => Math.Exp(3 * x[0]), inputs: 2).Fit(method);

        Assert.All([1e6, double.MaxValue, double.MinValue], absurd => Assert.Equal(Quality.Bad, result.Ask(0.5, absurd).Quality));
        Assert.All([3, -2], far =>
        {
            (Estimate estimate, Quality quality) = result.Ask(0.5, far);
            Assert.Equal(Quality.Uncertain, quality);
            Assert.InRange(estimate.Width(), 5 * result.At(0.5, 0.5).Width(), double.MaxValue);
            Assert.InRange(estimate.Value, estimate.Low, estimate.High);
        });
    }
}
