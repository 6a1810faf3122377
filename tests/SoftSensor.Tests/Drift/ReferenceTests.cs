using static SoftSensor.Tests.StoredSamples;

namespace SoftSensor.Tests.Drift;

/// <summary>A burner whose analyser drifts, dies or reports late. A reference comes each hour.</summary>
[Trait("Category", "Simd")]
public class ReferenceTests
{
    private const double Hour = 3600, Year = 365 * 24 * Hour, Noise = 2;

    private static readonly double[] Loads = [30, 45, 60, 75, 90];

    private readonly Random random = new(1);
    private Sensor sensor = Burner.CreateSensor();
    private double now = 10 * Year;

    public static MatrixTheoryData<double, double, bool> Deaths => new([0, -1, 65535, 20, 250], [0, 0.3], [false, true]);

    [Theory]
    [MemberData(nameof(Deaths))]
    public void A_dead_analyser_never_makes_a_wrong_estimate_good_and_twelve_sound_references_undo_it(
        double dead, double noise, bool isSteady)
    {
        foreach ((int soundBefore, int count) in new[] { (0, 1), (0, 6), (0, 100), (20, 2), (20, 3), (20, 6), (20, 30), (20, 200) })
        {
            sensor.ResetCorrection();
            Refer(soundBefore, Sound);
            for (int reference = 0; reference < count; reference++)
            {
                Refer(1, _ => dead + (noise * Normal()), isSteady ? 60 : null);
                Assert.All(Loads, load => Assert.True(Ask(load).Quality != Quality.Good || Math.Abs(Ask(load).Share) <= 0.1));
            }

            sensor = sensor.Restarted();
            Refer(12, Sound);
            Assert.All(Loads, load => Assert.True(
                Ask(load) is (Quality.Good, > -0.05 and < 0.05), $"After {soundBefore} sound and {count} dead: {Ask(load)}"));
        }
    }

    [Theory]
    [InlineData(0, ReferenceVerdict.Stuck)]
    [InlineData(130, ReferenceVerdict.Stuck)]
    [InlineData(65535, ReferenceVerdict.Implausible)]
    public void A_value_that_no_working_analyser_gives_is_set_aside(double value, ReferenceVerdict verdict)
    {
        Refer(12, Sound);

        Assert.Equal(verdict, Refer(6, _ => value));
        Assert.InRange(Ask(60).Share, -0.02, 0.02);
    }

    [Fact]
    public void References_from_a_year_back_do_not_override_current_ones()
    {
        Refer(12, load => Sound(load) + 5);
        ((Quality, double) before, double present) = (Ask(60), now);
        now -= Year;

        Assert.Equal(ReferenceVerdict.OutOfDate, Refer(4, load => Sound(load) - 30));
        now = present;
        Assert.Equal(before, Ask(60));
    }

    [Fact]
    public void A_large_correction_is_never_good_until_it_is_allowed_or_reset()
    {
        Refer(30, load => Sound(load) + 25);
        Assert.Equal(Quality.Uncertain, Ask(60).Quality);
        Assert.Equal(["large_correction:NOx"], sensor.Flags.ToArray());
        Assert.Equal(25, sensor.Corrections[0], Noise);

        sensor.ResetCorrection();
        Assert.Equal((Quality.Good, 0), Ask(60));

        sensor = Burner.CreateSensor(new() { MaxCorrection = 0.3 });
        Refer(30, load => Sound(load) + 25);
        Assert.Equal(Quality.Good, Ask(60).Quality);
    }

    [Fact]
    public void A_drift_that_depends_on_the_load_is_corrected_at_each_load()
    {
        static double Drift(double load) => (load - 50) / 5;
        Refer(60, load => Sound(load) + Drift(load));

        double Left(double load) => BurnerNox(load) + Drift(load) - sensor.Take(now, BurnerAt(load)).Estimate.Value;
        double leftByOneBias = Loads.Sum(load => Math.Pow(Drift(load) - Loads.Average(Drift), 2));
        Assert.InRange(Math.Sqrt(Loads.Sum(load => Math.Pow(Left(load), 2)) / leftByOneBias), 0, 0.4);
    }

    [Fact]
    public void One_bias_corrects_every_load_alike()
    {
        sensor = Burner.CreateSensor(new() { OneBias = true });
        Refer(60, load => Sound(load) + (load / 10));

        double CorrectionAt(double load)
        {
            Ask(load);
            return sensor.Corrections[0];
        }

        Assert.InRange(CorrectionAt(60), 3, 9);
        Assert.Equal(CorrectionAt(30), CorrectionAt(90), 1e-9);
    }

    private double Normal() => Math.Sqrt(-2 * Math.Log(1 - random.NextDouble())) * Math.Cos(Math.Tau * random.NextDouble());

    private double Sound(double load) => BurnerNox(load) + (Noise * Normal());

    /// <summary>The quality at a load, and the correction as a share of the uncorrected estimate.</summary>
    private (Quality Quality, double Share) Ask(double load)
    {
        (Quality quality, Estimate estimate) = sensor.Take(now, BurnerAt(load));
        return (quality, sensor.Corrections[0] / (estimate.Value - sensor.Corrections[0]));
    }

    /// <summary>Gives references at one load or at random ones, and returns the last verdict.</summary>
    private ReferenceVerdict Refer(int count, Func<double, double> analyser, double? steadyLoad = null)
    {
        ReferenceVerdict verdict = default;
        for (int reference = 0; reference < count; reference++)
        {
            double load = steadyLoad ?? 25 + (70 * random.NextDouble());
            verdict = sensor.AddReference(now += Hour, BurnerAt(load), [analyser(load)])[0].Verdict;
        }

        return verdict;
    }
}
