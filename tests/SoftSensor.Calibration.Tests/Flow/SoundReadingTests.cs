using SoftSensor.Calibration.Flow.Sections;
using SoftSensor.Flow;

namespace SoftSensor.Calibration.Tests.Flow;

[Trait("Category", "Simd")]
public class SoundReadingTests
{
    private static FlowModel Model => Bench.Model;

    [Theory]
    [InlineData(5)]
    [InlineData(1900)]
    [InlineData(4100)]
    [InlineData(5300)]
    [InlineData(123_456)]
    [InlineData(1e7)]
    public void The_meters_own_law_is_read_almost_exactly(double reynolds)
    {
        var result = Model.Apply(Model.Developed(reynolds));

        Assert.Equal(Quality.Good, result.Quality);
        Assert.InRange(result.Error, -4e-4, 4e-4);
        Assert.InRange(result.HalfWidth, 0.004, 0.01);
    }

    [Fact]
    public void Zero_flow_gives_zero()
    {
        var result = Model.Apply(Model.Developed(0));

        Assert.Equal((new Estimate(0, 0, 0), Quality.Good), (result.Flow, result.Quality));
    }

    [Theory]
    [InlineData("bend90-rc1.5-re1e5-x2")]
    [InlineData("laminar-bend90-rc3-re1000-x5")]
    public void Reverse_flow_mirrors_forward_flow(string section)
    {
        SimulatedReading reading = Model.Behind(section);
        Estimate forward = Model.Apply(reading).Flow;

        var reverse = Model.Apply(reading with { Speeds = [.. reading.Speeds.Select(speed => -speed)] });

        Assert.Equal((new Estimate(-forward.Value, -forward.High, -forward.Low), Quality.Good), (reverse.Flow, reverse.Quality));
    }

    [Theory]
    [InlineData("straight-re2e5-x25", -1)]
    [InlineData("laminar-straight-re1000-x25", -1)]
    [InlineData("bend90-rc1.5-re1e5-x5", -1)]
    [InlineData("straight-re2e5-x25", 9)]
    public void Nothing_jumps_from_creeping_flow_to_beyond_the_grid(string id, int missing)
    {
        const double Step = 1.002;
        Section section = SectionLibrary.Shipped.Sections.Single(section => section.Id == id);
        Estimator estimator = Model.CreateEstimator();
        var estimates = new Estimate[1];
        double last = double.NaN;
        for (double reynolds = 500; reynolds < (section.IsLaminar ? 4500 : 4e7); reynolds *= Step)
        {
            SimulatedReading reading = section.Read(Model.Pipe, Model.Probes, 10, reynolds).With(_ => double.NaN, missing);
            estimator.Estimate(reading.Speeds, estimates);
            double ratio = estimates[0].Value / reading.Flow;
            Assert.False(Math.Abs(ratio - last) > 4e-4 || double.IsNaN(ratio), $"From {last} to {ratio} at Reynolds {reynolds}.");
            last = ratio;
        }
    }

    [Theory]
    [InlineData(2200, true)]
    [InlineData(3000, true)]
    [InlineData(3000, false)]
    [InlineData(3800, false)]
    public void The_transition_is_flagged_and_its_interval_holds_either_regime(double reynolds, bool laminar)
    {
        var result =
            Model.Apply(Model.Developed(reynolds, laminar ? RadialProfile.Parabola : RadialProfile.FromLaw(WallLaws.Cess, reynolds)));

        Assert.Equal(["transition"], result.Flags);
        Assert.Equal(Quality.Uncertain, result.Quality);
        Assert.True(result.Covers);
    }

    [Theory]
    [InlineData(2e7)]
    [InlineData(1.4e8)]
    public void Flow_beyond_the_laws_is_extrapolation(double reynolds)
    {
        var result = Model.Apply(Model.Developed(reynolds));

        Assert.Equal(["extrapolation"], result.Flags);
        Assert.InRange(result.Error, -1e-3, 1e-3);
    }

    [Fact]
    public void The_interval_widens_with_distortion()
    {
        double[] widths =
            [.. new[] { 25, 7, 1 }.Select(distance => Model.Apply(Model.Behind($"bend90-rc1.5-re1e5-x{distance}")).HalfWidth)];

        Assert.True(
            Model.Apply(Model.Developed(1e5)).HalfWidth < widths[0] && widths[0] < widths[1] && widths[1] < widths[2],
            string.Join(' ', widths));
    }

    [Fact]
    public void Estimating_allocates_nothing_whatever_the_reading()
    {
        SimulatedReading sound = Model.Behind("bend90-rc1.5-re1e5-x1");
        SimulatedReading[] readings =
        [
            sound, Model.Developed(3000), Model.Developed(0), sound.With(_ => double.NaN, 0, 8), sound.With(_ => 1e300, 3),
            sound.With(speed => 2 * speed, 4, 12), sound.With(_ => 0, 5), sound.With(_ => double.NaN, [.. Enumerable.Range(0, 14)]),
        ];
        Estimator estimator = Model.CreateEstimator();
        var estimates = new Estimate[1];

        Assert.All(
            readings, reading => Assert.Equal(0, Allocations.During(() => estimator.Estimate(reading.Speeds, estimates), calls: 200)));
    }

    [Fact]
    public void A_saved_model_gives_the_same_estimates()
    {
        using var folder = new TempFolder();
        Model.Save(folder.File("pipe.json"));
        SensorModel loaded = SensorModel.Load(folder.File("pipe.json"));

        Assert.All(SectionLibrary.Shipped.Sections, section =>
        {
            SimulatedReading reading = Model.Behind(section.Id, turn: 33);
            Assert.Equal(Model.Apply(reading).Flow, loaded.Apply(reading).Flow);
        });
    }
}
