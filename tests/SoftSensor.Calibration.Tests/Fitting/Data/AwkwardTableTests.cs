using SoftSensor.Calibration.Fitting;
using SoftSensor.Calibration.Fitting.Data;

namespace SoftSensor.Calibration.Tests.Fitting;

public class AwkwardTableTests
{
    public static TheoryData<FitMethod> Methods => [FitMethod.Auto, FitMethod.Gp, FitMethod.Geostat];

    [Theory]
    [MemberData(nameof(Methods))]
    public void A_change_of_unit_changes_nothing_but_the_unit(FitMethod method)
    {
        Bench other = Bench.Of(60);
        other["a"] = [.. other["a"].Select(a => a * 1e-9)];
        other["b"] = [.. other["b"].Select(b => (b * 1e9) + 1e12)];
        other["y"] = [.. other["y"].Select(y => (y * 1.8) + 32)];
        Estimate plain = Bench.Of(60).Fit(method).At(0.3, 0.6), converted = other.Fit(method).At(0.3e-9, 0.6e9 + 1e12);

        Assert.Equal((plain.Value * 1.8) + 32, converted.Value, 1e-7);
        Assert.Equal(plain.Width() * 1.8, converted.Width(), 1e-7);
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void Repeated_and_nearly_repeated_points_are_averaged(FitMethod method)
    {
        Bench bench = Bench.Of(40, noise: 0);
        bench["a"] = [.. bench["a"], .. bench["a"].Select((a, row) => a + (row % 2 * 1e-12))];
        bench["b"] = [.. bench["b"], .. bench["b"]];
        bench["y"] = [.. bench["y"].Select(y => y + 0.05), .. bench["y"].Select(y => y - 0.05)];

        AssertSound(bench.Fit(method), 0.5, 0.5);
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void Exact_copies_of_every_row_do_not_narrow_the_interval(FitMethod method)
    {
        Bench bench = Bench.Of(60, noise: 0.1);
        foreach (string name in new[] { "a", "b", "y" })
        {
            bench[name] = [.. bench[name], .. bench[name]];
        }

        FitResult result = bench.Fit(method);

        result.Warns("exact copies");
        Assert.Equal(Bench.Of(60, noise: 0.1).Fit(method).At(0.5, 0.5).Width(), result.At(0.5, 0.5).Width(), 1e-6);
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void Constant_and_collinear_inputs_do_no_harm(FitMethod method)
    {
        Bench bench = Bench.Of(60);
        bench["c"] = [.. bench["a"].Select(a => (3 * a) + 1)];
        bench["d"] = [.. bench["a"].Select(_ => 2000.0)];
        FitResult result = bench.Fit(method);

        result.Warns("input d is constant");
        AssertSound(result, 0.5, 0.5, 2.5, 2003);
        Assert.Equal(Quality.Uncertain, result.Ask(0.5, 0.5, 2.5, 2200).Quality);
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void An_exact_plane_is_reproduced(FitMethod method)
    {
        Estimate estimate = Bench.Of(30, x => 1 + x[0] - x[1], 0).Fit(method).At(0.5, 0.25);

        Assert.Equal(1.25, estimate.Value, 1e-3);
        Assert.InRange(estimate.Width(), 0, 0.05);
    }

    [Fact]
    public void A_flat_model_comes_with_a_warning()
    {
        FitResult constant = Bench.Of(20, _ => 7.5, 0).Fit();

        constant.Warns("output y is constant");
        Assert.Equal(new Estimate(7.5, 7.5, 7.5), constant.At(0.5, 0.5));
        Bench.Of(60, _ => 0, 1).Fit().Warns("explain little");
    }

    [Fact]
    public void Each_output_uses_the_rows_where_it_was_measured()
    {
        Bench bench = Bench.Of(60);
        bench["low"] = [.. bench["y"].Select((y, row) => bench["a"][row] < 0.4 ? y : double.NaN)];
        bench["b"][3] = double.NaN;
        FitResult result = bench.Fit(bench.Options with { Outputs = ["y", "low"] });

        result.Warns("row 4 for a missing input (b).");
        result.Warns("low is fitted on");
        Assert.Equal(59, result.Scores[0].Count);
        AssertSound(result, 0.2, 0.5);
        Assert.Equal(Quality.Uncertain, result.Ask(0.9, 0.5).Quality);
    }

    [Fact]
    public void Few_rows_give_a_warning_or_a_refusal_that_says_so()
    {
        Bench wide = Bench.Of(6, inputs: 8);
        FitResult result = wide.Fit();

        result.Warns("only 6 rows for 8 inputs");
        Assert.InRange(result.At(result.Model.TypicalReading()).Width(), 1e-3, 100);
        Assert.Contains("too few for a trend of 9 terms", wide.Refusal(wide.Options with { Method = FitMethod.Gp }));
        Assert.Contains("too few rows", Bench.Of(3).Refusal());
    }

    [Fact]
    public void Tables_that_cannot_be_fitted_are_refused_with_the_cause()
    {
        Bench still = Bench.Of(10), wild = Bench.Of(10);
        still["a"] = still["b"] = new double[10];
        wild["y"][4] = 1e308;

        Assert.Contains("Every input is constant", still.Refusal());
        Assert.Contains("line 6, column 'y'", wild.Refusal());
        Assert.Contains("at most 200000", Bench.Of(TrainingTable.MaxRows + 1, x => x[0], inputs: 1).Refusal());
    }

    private static void AssertSound(FitResult result, params double[] reading)
    {
        (Estimate estimate, Quality quality) = result.Ask(reading);
        Assert.Equal(Quality.Good, quality);
        Assert.Equal(Bench.Hill(reading), estimate.Value, 0.06);
        Assert.InRange(estimate.Width(), 0.01, 0.6);
    }
}
