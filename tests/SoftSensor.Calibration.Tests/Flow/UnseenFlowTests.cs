using System.Globalization;
using SoftSensor.Calibration.Flow.Evaluation;
using SoftSensor.Calibration.Flow.Learning;
using SoftSensor.Calibration.Flow.Sections;
using SoftSensor.Flow;

namespace SoftSensor.Calibration.Tests.Flow;

/// <summary>Flows that the meter was not built with, in which sound probes can look faulty.</summary>
[Trait("Category", "Slow")]
public class UnseenFlowTests
{
    private static FlowModel Model => Bench.Model;

    [Fact]
    public void Valves_orifices_and_swirl_are_measured_without_blaming_probes()
    {
        Trial[] trials =
            HeldOutBench.Build(Bench.Meter, new BenchSetup(Bench.Severe, Turns: 12), TestContext.Current.CancellationToken).WithoutFault();
        TrialScores near = TrialScores.Of(trials.Where(trial => trial.Section.Distance < 5));
        TrialScores far = TrialScores.Of(trials.Where(trial => trial.Section.Distance >= 5));

        Assert.InRange(near.Rms, 0.005, 0.01);
        Assert.InRange(far.Rms, 0.001, 0.0027);
        Assert.InRange(far.MedianHalfWidth, 0.005, 0.007);
        Assert.All([near, far], scores => Assert.True(scores is { Coverage: > 0.95, SuspectShare: < 0.002 }, scores.ToString()));
    }

    [Fact]
    public void As_a_probe_gets_worse_the_flow_passes_smoothly_to_the_one_without_it()
    {
        SimulatedReading reading = Model.Behind("bend90-rc1.5-re1e5-x5");
        Bench.Result[] results =
            [.. Enumerable.Range(0, 1000).Select(step => Model.Apply(reading.With(speed => speed * (1 + (step / 1000.0)), 3)))];
        int named = Array.FindIndex(results, result => result.Flags.Length > 0);

        Assert.InRange(named, 150, 500);
        Assert.All(results.Zip(results.Skip(1)), pair => Assert.Equal(pair.First.Error, pair.Second.Error, 0.001));
        Assert.All(results[(named - 60)..], result => Assert.True(result.Covers));
    }

    [Theory]
    [InlineData(-0.1)]
    [InlineData(0.02)]
    [InlineData(0.1)]
    public void A_jet_on_the_axis_is_kept_and_its_interval_holds_the_flow_without_it(double around)
    {
        var result = Model.Apply(Rings(11.3, around, around));

        Assert.Equal([QualityFlags.IrregularProfile], result.Flags);
        Assert.True(result.Flow.Value > 0 && result.Flow.Low < around * Model.Pipe.Area);
    }

    [Theory]
    [InlineData(-99)]
    [InlineData(-99.9)]
    [InlineData(255)]
    public void A_sentinel_on_the_axis_is_no_jet(double sentinel) =>
        Assert.Equal(["probe_suspect:p01"], Model.Apply(Rings(sentinel, 2.2, 1.9)).Flags);

    [Fact]
    public void A_probe_that_separated_flow_holds_almost_still_is_sound()
    {
        SimulatedReading reading = Model.Behind("gate-0.4-re1.5e5-x1");
        int slowest = Array.IndexOf(reading.Speeds, reading.Speeds.Min());

        Assert.Empty(Model.Apply(reading.With(_ => 0.002, slowest)).Flags);
        Assert.Single(Model.Apply(reading.With(_ => 0, slowest)).Flags);
    }

    [Fact]
    public void A_hollow_core_is_irregular_and_its_interval_grows_with_its_depth()
    {
        (Bench.Result shallow, Bench.Result deep) = (Model.Apply(Rings(0.539, 0.764, 0.969)), Model.Apply(Rings(0.3, 0.6, 1.05)));

        Assert.All([shallow, deep], result => Assert.Equal([QualityFlags.IrregularProfile], result.Flags));
        Assert.InRange(shallow.Flow.High / shallow.Flow.Value, 1.05, 1.1);
        Assert.InRange(deep.Flow.High / deep.Flow.Value, 1.15, 1.4);
    }

    [Theory]
    [InlineData(1200)]
    [InlineData(1800)]
    public void Turbulence_below_Reynolds_2000_is_covered(double reynolds) =>
        Assert.True(Model.Apply(Model.Developed(reynolds, RadialProfile.FromLaw(WallLaws.ReichardtColes(wake: 0.2), reynolds))).Covers);

    [Theory]
    [InlineData(0.001, 1 / 3.0)]
    [InlineData(0.001, 3)]
    [InlineData(0.01, 1 / 3.0)]
    [InlineData(0.01, 3)]
    public void A_declared_roughness_may_be_wrong(double declared, double factor)
    {
        Pipe pipe = Bench.Meter.Pipe with { Roughness = declared * Bench.Meter.Pipe.Diameter };
        FlowModel rough = MeterFit.Of(Bench.Meter with { Pipe = pipe }).Model;

        var result = rough.Apply(rough.Developed(1e6, DevelopedFlow.At(1e6, factor * declared).Profile));

        Assert.True(result is { Covers: true, Quality: Quality.Good, HalfWidth: < 0.02 }, result.ToString());
    }

    [Fact]
    public void Measured_profiles_are_seldom_good_and_wrong()
    {
        var sources = File.ReadLines(Repository.Shared("data/pipe-measured/readings.csv")).Skip(1).Select(line => line.Split(','))
            .ToLookup(cells => cells[0], cells => Model.Apply(new SimulatedReading([.. cells[5..].Select(Number)], Number(cells[4]))));

        Assert.All(sources, source => Assert.InRange(Share(source, result => result is { Quality: Quality.Good, Covers: false }), 0, 0.1));
        Assert.InRange(Share(sources["fda-expansion-near"], result => result.Covers), 0.9, 1);
        Assert.InRange(Math.Sqrt(sources["ptb-bend"].Average(result => result.Error * result.Error)), 0, 0.0025);

        static double Number(string cell) => double.Parse(cell, CultureInfo.InvariantCulture);
        static double Share(IEnumerable<Bench.Result> results, Func<Bench.Result, bool> holds) =>
            results.Average(one => holds(one) ? 1 : 0);
    }

    private static SimulatedReading Rings(double axis, double inner, double outer) =>
        new([axis, .. Enumerable.Repeat(inner, 6), .. Enumerable.Repeat(outer, 9)], 1);
}
