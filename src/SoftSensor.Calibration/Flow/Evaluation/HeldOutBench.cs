using MathNet.Numerics.Distributions;
using MathNet.Numerics.Random;
using SoftSensor.Flow;
using SoftSensor.Kriging.LinearAlgebra;

namespace SoftSensor.Calibration.Flow;

/// <summary>How a meter is tried on a library.</summary>
/// <param name="Library">The sections.</param>
/// <param name="Turns">How many ways the meter is turned in each.</param>
/// <param name="Noise">The relative noise that is added to each speed.</param>
internal sealed record BenchSetup(SectionLibrary Library, int Turns = BenchSetup.UsualTurns, double Noise = 0)
{
    public const int UsualTurns = 24;

    /// <summary>Every section at every turn, with the same seeded noise at each call.</summary>
    public IEnumerable<(Section Section, SimulatedReading Reading)> Readings(Pipe pipe, IReadOnlyList<Probe> probes)
    {
        var random = new MersenneTwister(2, threadSafe: false);
        foreach (Section section in Library.Sections)
        {
            foreach (SimulatedReading exact in Section.Turns(Turns).Select(turn => section.Read(pipe, probes, turn + 7)))
            {
                yield return (section, exact with { Speeds = Array.ConvertAll(exact.Speeds, speed => speed * Normal.Sample(random, 1, Noise)) });
            }
        }
    }
}

/// <summary>Tries a meter on a library, each flow with a model that was built without it.</summary>
internal sealed class HeldOutBench
{
    private readonly (Estimator Estimator, Section Section, SimulatedReading Reading)[] runs;

    public HeldOutBench(Meter meter, BenchSetup setup, CancellationToken cancellation = default)
    {
        meter = Rescaled(meter, smooth: ReferenceEquals(setup.Library, SectionLibrary.Shipped));
        var learnt = SectionLibrary.Shipped.Sections.Concat(meter.Library?.Sections ?? []).Select(section => section.FlowKey).ToHashSet();
        var flows = setup.Library.Sections.Select(section => section.FlowKey).Distinct().ToList();
        var whole = new Lazy<FlowCalibration>(() => FlowCalibration.Build(meter));
        var estimators = new Estimator[flows.Count];
        Cores.For(flows.Count, index =>
        {
            cancellation.ThrowIfCancellationRequested();
            estimators[index] = (learnt.Contains(flows[index]) ? FlowCalibration.BuildWithout(meter, flows[index]) : whole.Value).Model.CreateEstimator();
        }, work: long.MaxValue);
        runs = [.. setup.Readings(meter.Pipe, meter.Probes).Select(run => (estimators[flows.IndexOf(run.Section.FlowKey)], run.Section, run.Reading))];
    }

    public Trial[] Sound() => Array.ConvertAll(runs, run => Trial.Of(run.Estimator, run.Section, run.Reading));

    /// <summary>The same readings with some probes' speeds multiplied by a factor. NaN makes them missing.</summary>
    public Trial[] WithFault(double factor, params int[] probes) => Array.ConvertAll(runs, run =>
    {
        double[] speeds = [.. run.Reading.Speeds];
        Array.ForEach(probes, probe => speeds[probe] *= factor);
        return Trial.Of(run.Estimator, run.Section, run.Reading with { Speeds = speeds });
    });

    /// <summary>The similar meter in which every Reynolds number has a possible speed. The shipped sections are of a smooth pipe.</summary>
    private static Meter Rescaled(Meter meter, bool smooth)
    {
        var pipe = new Pipe(1, 1e-6, smooth ? 0 : meter.Pipe.RelativeRoughness);
        return meter with { Pipe = pipe, Noise = meter.Noise with { Floor = pipe.BulkSpeedAt(meter.Pipe.ReynoldsAt(meter.Noise.Floor)) } };
    }
}
