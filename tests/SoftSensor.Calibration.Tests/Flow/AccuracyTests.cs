using System.Numerics.Tensors;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;
using SoftSensor.Calibration.Flow;
using SoftSensor.Calibration.Flow.Evaluation;
using SoftSensor.Calibration.Flow.Learning;
using SoftSensor.Calibration.Flow.Meters;
using SoftSensor.Calibration.Flow.Sections;
using SoftSensor.Calibration.Flow.Weights;
using SoftSensor.Flow;

namespace SoftSensor.Calibration.Tests.Flow;

[Trait("Category", "Slow")]
public class AccuracyTests
{
    private static readonly BenchSetup Setup = new(Bench.Mild, Turns: 12);
    private static readonly Lazy<HeldOutBench> HeldOut = new(() => HeldOutBench.Build(Bench.Meter, Setup));

    [Fact]
    public void Flows_that_were_held_out_are_measured_within_the_interval()
    {
        Trial[] trials = HeldOut.Value.WithoutFault();
        TrialScores turbulent = Turbulent(trials), laminar = TrialScores.Of(trials.Where(trial => trial.Section.IsLaminar));

        Assert.InRange(turbulent.Rms, 0.002, 0.0042);
        Assert.InRange(turbulent.Coverage, 0.94, 0.995);
        Assert.InRange(turbulent.MeanHalfWidth, 0.005, 0.012);
        Assert.InRange(laminar.Rms, 0.002, 0.005);
        Assert.InRange(laminar.Coverage, 0.94, 1);
        Assert.InRange(TrialScores.Of(trials).SuspectShare, 0, 0.005);
    }

    [Theory]
    [InlineData(double.NaN)]
    [InlineData(0)]
    public void Any_one_probe_may_fail(double factor) => Assert.All(Enumerable.Range(0, 16), probe =>
    {
        TrialScores scores = Turbulent(HeldOut.Value.WithFault(factor, probe));

        Assert.Equal(0, scores.Refused);
        Assert.InRange(scores.Rms, 0, probe == 0 ? 0.008 : 0.006);
        Assert.InRange(scores.Coverage, 0.95, 1);
    });

    [Theory]
    [InlineData("black-box", 0.028, 0.032)]
    [InlineData("wall-points", 0.005, 0.008)]
    [InlineData("prior-profiles", 0.003, 0.005)]
    public void The_papers_methods_rank_as_published_and_have_honest_intervals(string method, double low, double high)
    {
        FlowModel model = MeterFit.Of(Bench.Meter with { Method = (FlowMethod)FlowMethods.Names.ToList().IndexOf(method) }).Model;

        TrialScores scores = Turbulent(Try(model, Setup));

        Assert.InRange(scores.Rms, low, high);
        Assert.InRange(scores.Coverage, 0.94, 1);
    }

    [Fact]
    public void The_log_Chebyshev_rule_matches_an_independent_prototype() =>
        Assert.Equal(0.0092, Turbulent(TraverseRule.Comparable(16)[0].Try(Setup with { Turns = 24 })).Rms, 0.0005);

    [Fact]
    public void Monte_Carlo_weights_match_quadrature_within_their_standard_error()
    {
        WeightsAt exact = Bench.Calibration.WeightMethod.Over(SectionRule.Gauss(64, 128));
        double[] differences = [.. SectionSample.Of(SectionLibrary.Shipped.Sections, Bench.Meter.Points, 2, DevelopedFlows.Smooth)
            .Select(sample => Bulk(Bench.Calibration.WeightsAt, sample) - Bulk(exact, sample))];

        Assert.InRange(differences.MaximumAbsolute(), 1e-9, 1e-4);
        Assert.InRange(differences.RootMeanSquare(), 0, 3 * Bench.Calibration.MonteCarloError);

        static double Bulk(WeightsAt weights, SectionSample sample) =>
            TensorPrimitives.Dot<double>(weights(sample.Section.Reynolds, sample.Flows), sample.Speeds);
    }

    [Theory]
    [InlineData(5e3)]
    [InlineData(3e4)]
    [InlineData(1e7)]
    public void Another_wall_law_with_noisy_probes_is_good_and_covered(double reynolds)
    {
        SimulatedReading exact = Bench.Model.Developed(reynolds, RadialProfile.FromLaw(WallLaws.ReichardtColes(wake: 0.55), reynolds));
        var random = new Random(3);
        var noisy = Enumerable.Range(0, 500)
            .Select(_ => exact with { Speeds = [.. exact.Speeds.Select(speed => speed * Normal.Sample(random, 1, 0.01))] })
            .Select(Bench.Model.Apply).ToList();

        Assert.InRange(Bench.Model.Apply(exact).Error, -0.003, 0.003);
        Assert.All(noisy, result => Assert.Equal(Quality.Good, result.Quality));
        Assert.InRange(noisy.Count(result => result.Covers), 465, 500);
    }

    [Theory]
    [InlineData(1e5, 0, 0.0180)]
    [InlineData(1e6, 0, 0.0116)]
    [InlineData(1e6, 0.001, 0.0199)]
    [InlineData(1e7, 0.01, 0.0379)]
    public void The_wall_laws_give_the_friction_of_Colebrooks_formula(double reynolds, double roughness, double friction)
    {
        // Over a decade of the logarithmic layer the speed rises by ln 10 / kappa friction speeds.
        RadialProfile profile = DevelopedFlow.At(reynolds, roughness).Profile;
        double ratio = (profile.At(1 - 0.1) - profile.At(1 - 0.03)) * WallLaws.Karman / Math.Log(0.1 / 0.03);

        Assert.Equal(1, ratio / Math.Sqrt(friction / 8), 0.12);
    }

    [Fact]
    public void Declaring_a_rough_wall_removes_its_bias()
    {
        FlowModel rough = MeterFit.Of(Bench.Meter with { Pipe = Bench.Meter.Pipe with { Roughness = 0.002 } }).Model;
        SimulatedReading reading = rough.Developed(1e6);

        Assert.InRange(rough.Apply(reading).Error, -2e-4, 2e-4);
        Assert.InRange(Math.Abs(Bench.Model.Apply(reading).Error), 0.003, 0.03);
    }

    [Fact]
    public void Declared_noise_sets_the_interval()
    {
        FlowModel noisy = MeterFit.Of(Bench.Meter with { Noise = new ProbeNoise(0.05, Floor: 0.01) }).Model;
        var still = noisy.Apply(noisy.Developed(0).With(_ => 0.015, 1, 8).With(_ => -0.01, 3, 9, 14));

        Assert.Equal(1.96 * 0.05 / 4, noisy.Apply(noisy.Developed(1e6)).HalfWidth, 0.002);
        Assert.Equal(Quality.Good, still.Quality);
        Assert.Equal(1.96 * 0.01 / 4, (still.Flow.High - still.Flow.Value) / noisy.Pipe.Area, 0.001);
    }

    [Fact]
    public void A_users_library_refines_the_meter_for_its_flows()
    {
        // The user's pipe has a boundary layer unlike any in the shipped sections.
        double[] radii = [.. Enumerable.Range(0, 101).Select(ring => ring / 100.0)];
        Section Own(double reynolds, double thickness)
        {
            var field = new PolarField(radii, [.. radii.Select(r => Math.Min((1 - r) / thickness, 1))]);
            return new Section("", "nozzle", reynolds, 1, field.DividedBy(field.Mean()));
        }

        var library = new SectionLibrary("own", [Own(5e4, 0.09), Own(1e5, 0.08), Own(3e5, 0.07)], []);
        var unseen = new BenchSetup(library with { Sections = [Own(2e5, 0.08)] }, Turns: 1);

        Trial before = Try(Bench.Model, unseen).Single();
        Trial after = Try(MeterFit.Of(Bench.Meter with { Library = library }).Model, unseen).Single();

        Assert.True(
            Math.Abs(before.Error) > before.HalfWidth && Math.Abs(after.Error) < Math.Min(after.HalfWidth, 0.5 * Math.Abs(before.Error)),
            $"{before.Error} to {after.Error}");
    }

    private static Trial[] Try(FlowModel model, BenchSetup setup)
    {
        Estimator estimator = model.CreateEstimator();
        return [.. setup.Readings(model.Pipe, model.Probes).Select(run => Trial.Of(estimator, run.Section, run.Reading))];
    }

    private static TrialScores Turbulent(Trial[] trials) => TrialScores.Of(trials.Where(trial => trial.Section.IsTurbulent));
}
