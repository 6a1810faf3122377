using MathNet.Numerics.Distributions;
using SoftSensor.Calibration.Flow.Sections;
using SoftSensor.Flow;

namespace SoftSensor.Calibration.Tests.Flow;

[Trait("Category", "Simd")]
[Trait("Category", "Slow")]
public class ProbeHistoryTests
{
    private const string Wake = "bend90-rc0.75-re1e5-x1", Bend = "bend90-rc1.5-re1e5-x3", Straight = "straight-re2e5-x25";

    private static readonly SensorOptions WithHistory = new() { ProbeHistory = true };

    private readonly Random random = new(1);
    private Sensor sensor = Bench.Model.CreateSensor(WithHistory);
    private int clock;

    private double Noise { get; set; } = 0.01;

    private Func<int, double> Rate { get; set; } = tick => 1 + (0.3 * double.SinPi(tick / 70.0));

    [Theory]
    [InlineData(Wake, 0)]
    [InlineData(Wake, 8)]
    [InlineData(Bend, 3)]
    [InlineData(Straight, 12)]
    [InlineData("orifice-0.5-re2e5-x3", 0)]
    [InlineData("laminar-bend90-rc3-re1000-x5", 10)]
    public void A_probe_that_falls_is_named_and_replaced_until_it_recovers(string section, int probe)
    {
        Bench.Result[] before = Run(section, 203), faulty = Run(section, 400, Scaled(0.85, probe)), after = Run(section, 100);

        Assert.All(before, result => Assert.Empty(result.Flags));
        Assert.All(faulty[16..], result => Assert.Equal([Suspect(probe)], result.Flags));
        Assert.Equal(before[16..].Average(result => result.Error), faulty[16..].Average(result => result.Error), 0.001);
        Assert.All(after[40..], result => Assert.Empty(result.Flags));
    }

    [Fact]
    public void A_slow_drift_is_not_learned()
    {
        Run(Bend, 200);
        Bench.Result[] results = Run(Bend, 10_000, reading => reading.With(speed => speed * (1 - (1e-5 * (clock - 200))), 9));

        Assert.InRange(Array.FindIndex(results, result => result.Flags.Length > 0), 2500, 5000);
        Assert.All(results[6000..], result => Assert.Equal([Suspect(9)], result.Flags));
    }

    [Theory]
    [InlineData(0, false)]
    [InlineData(0, true)]
    [InlineData(200, false)]
    [InlineData(200, true)]
    public void A_probe_that_stops_following_the_flow_is_named_until_it_follows_again(int soundReadings, bool flowJumps)
    {
        Rate = flowJumps ? _ => 0.7 + (0.6 * random.NextDouble()) : Rate;
        double frozen = Bench.Model.Behind(Bend).Speeds[4];
        Run(Bend, soundReadings);

        Bench.Result[] stuck = Run(Bend, 500, reading => reading.With(_ => frozen * Normal.Sample(random, 1, Noise), 4));

        Assert.All(stuck[64..], result => Assert.Equal([Suspect(4)], result.Flags));
        Assert.All(Run(Bend, 400)[150..], result => Assert.Empty(result.Flags));
    }

    [Fact]
    public void A_lasting_wake_is_not_blamed_and_its_interval_holds_both_explanations()
    {
        Bench.Result[] results = Run(Straight, 300, Scaled(0.5, 9))[ProbeHistory.BlockLength..];
        SimulatedReading reading = Bench.Model.Behind(Straight);
        double withProbe = 1 - (0.5 * Bench.Calibration.Typical.Weights[9] * reading.Speeds[9] * Bench.Model.Pipe.Area / reading.Flow);

        Assert.Equal([Suspect(9)], Bench.Model.Apply(Scaled(0.5, 9)(reading)).Flags);
        Assert.All(results, result => Assert.Equal([QualityFlags.IrregularProfile], result.Flags));
        Assert.All(results, result => Assert.True(result.Covers && result.Flow.Low < withProbe * result.Truth));

        // It was a fault after all, and is mended.
        Assert.All(Run(Straight, 100), result => Assert.Empty(result.Flags));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(2)]
    [InlineData(-1)]
    public void What_no_wake_explains_is_named_from_the_start(double factor) =>
        Assert.All(Run(Straight, 200, Scaled(factor, 9)), result => Assert.True(result.Covers && result.Flags is ["probe_suspect:p10"]));

    [Fact]
    public void When_a_valve_moves_the_new_pattern_is_learned()
    {
        Run("gate-0.4-re1.5e5-x10", 203);

        Assert.All(Run("gate-0.4-re1.5e5-x2", 100), result => Assert.Empty(result.Flags));
        Assert.Equal([Suspect(2)], Run("gate-0.4-re1.5e5-x2", 20, Scaled(0.85, 2))[^1].Flags);
    }

    [Fact]
    public void A_valve_that_moves_slowly_raises_no_suspect()
    {
        SimulatedReading closed = Bench.Model.Behind("gate-0.4-re1.5e5-x2"), open = Bench.Model.Behind("gate-0.4-re1.5e5-x25");
        double[] changes = [.. closed.Speeds.Zip(open.Speeds, (a, b) => a / b)];

        Bench.Result[] results = Run("gate-0.4-re1.5e5-x25", 3000, reading => reading with
        {
            Speeds = [.. reading.Speeds.Zip(changes, (speed, change) => speed * double.Lerp(1, change, Math.Max(clock - 300, 0) / 2700.0))],
        });

        Assert.InRange(results.Count(result => result.Flags.Length > 0), 0, 15);
    }

    [Fact]
    public void A_fault_outlives_a_valves_move()
    {
        Run(Straight, 200);
        Run(Straight, 200, Scaled(0.8, 5));

        Assert.All(Run(Bend, 300, Scaled(0.8, 5)), result => Assert.Equal([Suspect(5)], result.Flags));
        Assert.Empty(Run(Bend, 50)[^1].Flags);
    }

    [Theory]
    [InlineData(Wake, 0.05, 1.3)]
    [InlineData(Straight, 0.01, 10)]
    [InlineData(Bend, 0, 10)]
    [InlineData("laminar-straight-re1000-x10", 0.01, 5)]
    public void Noise_and_a_wide_range_of_flow_raise_no_suspect(string section, double noise, double range)
    {
        (Noise, Rate) = (noise, tick => Math.Pow(range, double.SinPi(tick / 400.0)));

        Bench.Result[] results = Run(section, 4000);

        Assert.InRange(results.Count(result => result.Flags.Any(flag => flag.StartsWith("probe", StringComparison.Ordinal))), 0, 8);
    }

    [Fact]
    public void A_single_spike_is_not_held_against_a_probe()
    {
        Run(Bend, 200);
        Run(Bend, 1, Scaled(1.6, 7));

        Assert.All(Run(Bend, 50), result => Assert.Empty(result.Flags));
    }

    [Fact]
    public void The_pattern_stands_in_for_a_missing_probe_better_than_kriging()
    {
        (Noise, SimulatedReading reading) = (0, Bench.Model.Behind("orifice-0.5-re2e5-x3"));
        double sound = Run("orifice-0.5-re2e5-x3", 140)[^1].Error;

        Bench.Result result = Run("orifice-0.5-re2e5-x3", 1, Scaled(double.NaN, 0))[0];

        Assert.Equal(["probe_missing:p01"], result.Flags);
        Assert.Equal(sound, result.Error, 0.001);
        Assert.InRange(Math.Abs(Bench.Model.Apply(Scaled(double.NaN, 0)(reading)).Error - sound), 0.02, 1);
    }

    [Fact]
    public void A_restored_sensor_goes_on_exactly()
    {
        Run(Bend, 200);
        Run(Bend, 43, reading => Scaled(double.NaN, 1)(Scaled(0.85, 8)(reading)));
        using var saved = new MemoryStream();
        sensor.Save(saved);
        saved.Position = 0;
        (Sensor restored, int start, Noise) = (sensor.Fleet.Restore(saved), clock, 0);

        Bench.Result[] expected = Run(Bend, 80);
        (sensor, clock) = (restored, start);
        Bench.Result[] actual = Run(Bend, 80);

        Assert.Equal([Suspect(8)], actual[0].Flags);
        Assert.Equal(expected.Select(result => result.Flow), actual.Select(result => result.Flow));
    }

    [Fact]
    public void Repeated_and_older_readings_are_no_evidence()
    {
        Run(Bend, 200);
        double[] speeds = Scaled(0.85, 8)(Bench.Model.Behind(Bend)).Speeds;
        for (int repeat = 0; repeat < 100; repeat++)
        {
            sensor.Update(clock - 1 - (repeat % 2), speeds, new Estimate[1]);
        }

        Assert.Empty(Run(Bend, 1)[0].Flags);
    }

    [Fact]
    public void Any_readings_allocate_nothing_and_leave_a_state_that_can_be_saved()
    {
        double[] factors = [1, 1, 1, 0.85, 0.5, 0, -1, 30, 1e-300, 1e300, double.NaN];
        double[] sound = Bench.Model.Behind(Bend).Speeds, speeds = [.. sound];
        var estimates = new Estimate[1];

        Assert.Equal(0, Allocations.During(Next, calls: 40_000));
        sensor.Save(Stream.Null);

        void Next()
        {
            int probe = random.Next(16 * 40);
            if (probe < 16)
            {
                speeds[probe] = sound[probe] * factors[random.Next(factors.Length)];
            }
            else if (clock % 300 == 0)
            {
                sound.CopyTo(speeds, 0);
            }

            sensor.Update(clock++, speeds, estimates);
        }
    }

    private static string Suspect(int probe) => QualityFlags.ProbeSuspect + Bench.Model.Probes[probe].Name;

    private static Func<SimulatedReading, SimulatedReading> Scaled(double factor, int probe) =>
        reading => reading.With(speed => factor * speed, probe);

    private Bench.Result[] Run(string id, int count, Func<SimulatedReading, SimulatedReading> change = null)
    {
        Section section = SectionLibrary.Shipped.Sections.Single(one => one.Id == id);
        var estimates = new Estimate[1];
        return [.. Enumerable.Range(0, count).Select(_ =>
        {
            SimulatedReading reading = section.Read(Bench.Model.Pipe, Bench.Model.Probes, 10, section.Reynolds * Rate(clock));
            reading = reading with { Speeds = Array.ConvertAll(reading.Speeds, speed => speed * Normal.Sample(random, 1, Noise)) };
            Quality quality = sensor.Update(clock, (change?.Invoke(reading) ?? reading).Speeds, estimates);
            clock++;
            return new Bench.Result(estimates[0], quality, sensor.Flags.ToArray(), reading.Flow);
        })];
    }
}
