using SoftSensor.Calibration.Fitting;
using SoftSensor.Calibration.Fitting.Data;
using SoftSensor.Calibration.Fitting.Selecting;
using SoftSensor.Calibration.Tables;
using SoftSensor.Calibration.Validation;

namespace SoftSensor.Calibration.Tests.Fitting.Selecting;

public class InputSelectionTests
{
    private static readonly WidePlant Small = WidePlant.Named("steady") with { Idle = 6, Samples = 60 };

    private static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    [Theory]
    [Trait("Category", "Slow")]
    [InlineData("steady square, product and sine")]
    [InlineData("steady product of three")]
    [InlineData("steady weak input")]
    [InlineData("steady wrong samples")]
    [InlineData("log square and product")]
    [InlineData("log fast square")]
    [InlineData("log drift")]
    public void The_real_inputs_are_kept_and_few_others(string name)
    {
        WidePlant plant = WidePlant.Named(name);

        IReadOnlyList<string> kept = Kept(plant.Simulate(0), plant.Options);

        Assert.Equal(plant.Tags[..plant.Real], kept.Take(plant.Real));
        Assert.InRange(kept.Count, plant.Real, plant.Real + 2);
    }

    [Theory]
    [Trait("Category", "Slow")]
    [InlineData("steady, 150 tags")]
    [InlineData("log")]
    public void The_model_is_about_as_good_as_one_on_the_real_inputs(string name)
    {
        WidePlant plant = WidePlant.Named(name);
        (Table table, Table later) = (plant.Simulate(1), plant.Simulate(2));
        double Error(FitOptions options) =>
            new ModelValidation(ModelFitter.Fit(table, options, Cancellation).Model, later, Cancellation).Outputs[0].Scores.Rmse;

        Assert.InRange(Error(plant.Options) / Error(plant.Options with { Select = false, Inputs = ["x0", "x1"] }), 0, 1.25);
    }

    [Fact]
    public void Blank_and_constant_candidates_are_named_and_cost_no_rows()
    {
        Dictionary<string, double[]> columns = Small.Columns(0);
        columns["x2"] = [.. columns["x0"].Select((value, row) => row % 2 == 0 ? value : double.NaN)];
        Array.Fill(columns["x3"], double.NaN);
        Array.Fill(columns["x4"], 7);
        Array.Fill(columns["x5"], double.NaN, 0, 55);

        FitResult result = ModelFitter.Fit(WidePlant.ToTable(columns), Small.Options with { Inputs = Small.Tags[..6] }, Cancellation);

        Assert.Equal(["x0", "x1"], result.Model.Inputs.Select(input => input.Name));
        Assert.Equal(["x2", "x3", "x4", "x5"], result.DroppedInputs);
        Assert.Equal("x2, x3, x4, x5", result.Model.Provenance["dropped inputs"]);
        Assert.Equal(Small.Samples, result.RowCount);
    }

    [Fact]
    public void An_input_that_is_often_blank_stays_if_it_matters_and_hides_no_weaker_one()
    {
        WidePlant plant = Small with { Samples = 120, Response = x => x[0] + (0.1 * x[1]) };
        Dictionary<string, double[]> columns = plant.Columns(0);
        Array.Fill(columns["x0"], double.NaN, 0, 36);

        Assert.Equal(["x0", "x1"], Kept(WidePlant.ToTable(columns), plant.Options).Take(2));
    }

    [Fact]
    public void Of_exact_copies_one_is_kept()
    {
        Dictionary<string, double[]> columns = Small.Columns(0);
        columns["x2"] = [.. columns["x0"].Select(value => 32 + (1.8 * value))];
        columns["x3"] = columns["x0"];

        Assert.Single(Kept(WidePlant.ToTable(columns), Small.Options).Intersect(["x0", "x2", "x3"]));
    }

    [Fact]
    public void What_any_output_needs_is_kept_a_cokriged_one_too()
    {
        Dictionary<string, double[]> columns = Small.Columns(0);
        columns["z"] = [.. columns["x5"].Select((value, row) => row % 3 == 0 ? double.NaN : value * value)];
        Table table = WidePlant.ToTable(columns);

        Assert.Empty(((string[])["x0", "x1", "x5"]).Except(Kept(table, Small.Options with { Outputs = ["y", "z"] })));
        Assert.Contains("x5", Kept(table, Small.Options with { Kriging = new() { Cokriged = ["z"] } }));
    }

    [Fact]
    public void A_text_input_is_kept_or_dropped_whole()
    {
        Dictionary<string, double[]> columns = Small.Columns(0);
        string[] words = ["red", "green", "blue"];
        IEnumerable<string> lines = Enumerable.Range(0, Small.Samples).Select(row => FormattableString.Invariant(
            $"{words[row % 3]},{words[row / 7 % 3]},{columns["x0"][row]},{columns["x1"][row]},{columns["y"][row] + (row % 3)}"));
        using var text = new MemoryStream(System.Text.Encoding.UTF8.GetBytes(string.Join('\n', lines.Prepend("fuel,shift,x0,x1,y"))));
        Table table = Table.Read(text, "bench", null);

        Assert.Equal(["fuel", "x0", "x1"], Kept(table, Small.Options with { Inputs = ["fuel", "shift", "x0", "x1"] }));
    }

    [Fact]
    public void Inputs_that_other_options_name_are_kept()
    {
        var kriging = new KrigingOptions { Drift = ["x3"], Block = [("x4", 0.1)], Fixed = [("range.x5", 100)] };

        FitResult result = ModelFitter.Fit(Small.Simulate(0), Small.Options with { Kriging = kriging }, Cancellation);

        Assert.Empty(result.DroppedInputs.Intersect(["x0", "x1", "x3", "x4", "x5"]));
        Assert.NotEmpty(result.DroppedInputs);
    }

    [Fact]
    public void Only_the_rows_that_are_wanted_count()
    {
        WidePlant plant = Small with { Samples = 120, Real = 3, Response = x => x[0] + (x[2] > 0 ? 3 * x[1] : 0) };

        Assert.DoesNotContain("x1", Kept(plant.Simulate(0), plant.Options with { Where = [Condition.Parse("x2<0")] }));
    }

    [Fact]
    public void Repeats_do_not_vouch_for_idle_inputs()
    {
        WidePlant plant = Small with { Samples = 40, Idle = 20, Noise = 0.3 };
        var random = new Random(0);
        Dictionary<string, double[]> columns = plant.Columns(0).ToDictionary(
            column => column.Key,
            column => column.Value.SelectMany(value => Enumerable.Range(0, 3).Select(_ => value + (0.01 * random.NextDouble()))).ToArray());

        IReadOnlyList<string> kept = Kept(WidePlant.ToTable(columns), plant.Options);

        Assert.Equal(["x0", "x1"], kept.Take(2));
        Assert.InRange(kept.Count, 2, 3);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    public void One_input_stays_if_none_helps(double noise)
    {
        WidePlant plant = Small with { Response = _ => 0, Noise = noise };

        Assert.InRange(Kept(plant.Simulate(0), plant.Options).Count, 1, 2);
    }

    [Fact]
    public void A_handful_of_rows_drops_nothing_that_varies() =>
        Assert.Equal(Small.Tags, Kept((Small with { Samples = 8 }).Simulate(0), Small.Options));

    [Fact]
    public void Too_many_candidates_are_refused()
    {
        WidePlant plant = Small with { Idle = InputSelection.MaxCandidates };

        Assert.Contains("at most 500", Assert.Throws<InvalidInputException>(() => Kept(plant.Simulate(0), plant.Options)).Message);
    }

    [Fact]
    public void The_search_reports_its_progress_and_can_be_cancelled()
    {
        using var source = new CancellationTokenSource();
        FitOptions options = Small.Options with { Progress = new Canceller(source) };

        Assert.Throws<OperationCanceledException>(() => InputSelection.Apply(new([Small.Simulate(0)]), options, [], source.Token));
    }

    [Fact]
    public void The_likelihoods_gradient_matches_differences()
    {
        WidePlant plant = WidePlant.Named("log") with { Idle = 0, Steps = 200, Samples = 50, Runs = 2 };
        var tables = new TableStack([plant.Simulate(0)]);
        Sample sample = Sampling.Of(tables, [.. plant.Tags.Select(tables.Input)], plant.Options, Cancellation).Single();
        (Feature first, Feature last) = (sample.Features[0], sample.Features[^1]);
        Part[] parts =
            [Part.Line(first, sample), Part.Curve(last), Part.Product(first, last), Part.Coordinate(first), Part.Coordinate(last)];
        var likelihood = new TrialLikelihood(sample);
        likelihood.Doubt[3] = 2;
        double[] position = [-2, -1, -1.5, -2, -1, -3, -1, -2, -3, 0.5, -0.5], gradient = new double[position.Length];

        likelihood.Evaluate(parts, position, gradient);

        FiniteDifferences.AssertGradient(at => likelihood.Evaluate(parts, at), position, gradient);
    }

    private static IReadOnlyList<string> Kept(Table table, FitOptions options) =>
        InputSelection.Apply(new TableStack([table]), options, [], Cancellation).Inputs;

    private sealed class Canceller(CancellationTokenSource source) : IProgress<string>
    {
        public void Report(string value)
        {
            if (value.Contains("1 so far", StringComparison.Ordinal))
            {
                source.Cancel();
            }
        }
    }
}
