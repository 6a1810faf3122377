using SoftSensor.Calibration.Flow.Sections;
using SoftSensor.Calibration.Flow.Weights;
using SoftSensor.Flow;

namespace SoftSensor.Calibration.Tests.Flow;

public class FlowProfileTests
{
    private const string Id = "bend90-rc1.5-re1e5-x21";

    private static FlowModel Model => Bench.Model;

    [Fact]
    public void The_profile_follows_the_section_and_carries_the_estimated_flow()
    {
        SimulatedReading reading = Model.Behind(Id);
        PolarField truth = SectionLibrary.Shipped.Sections.Single(section => section.Id == Id).Field;
        double bulk = reading.Flow / Model.Pipe.Area;

        FlowProfile profile = Model.Reconstruct(reading.Speeds);

        Assert.Equal(Model.Apply(reading).Flow, profile.Flow);
        Assert.All(
            new Ring(0.68, 0, 7, 11).Points(),
            point => Assert.Equal(truth.At(point.R, point.Angle), profile.SpeedAt(point.R, point.Angle) / bulk, 0.04));
        Assert.Equal(0, profile.SpeedAt(1, 30), 1e-3);
        double mean = SectionRule.Gauss(24, 24).Sum(ring => ring.Share * profile.OnGrid([ring.R], 24).Average());
        Assert.Equal(1, mean * Model.Pipe.Area / profile.Flow.Value, 0.002);
    }

    [Fact]
    public void A_faulty_probe_leaves_no_mark()
    {
        SimulatedReading reading = Model.Behind(Id);

        FlowProfile profile = Model.Reconstruct(reading.With(_ => 0, 2).Speeds);

        Assert.Equal([2], Enumerable.Range(0, 16).Where(probe => !profile.Uses(probe)));
        Assert.Equal(1, profile.SpeedAt(Model.Probes[2].R, Model.Probes[2].Angle) / reading.Speeds[2], 0.05);
    }

    [Fact]
    public void Without_an_estimate_there_is_no_profile() =>
        Assert.Equal(double.NaN, Model.Reconstruct([.. Enumerable.Repeat(double.NaN, 16)]).SpeedAt(0, 0));

    [Fact]
    public void A_point_outside_the_pipe_is_refused() =>
        Assert.Throws<ArgumentOutOfRangeException>(() => Model.Reconstruct(new double[16]).SpeedAt(1.1, 0));
}
