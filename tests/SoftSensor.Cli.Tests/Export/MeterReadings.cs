using SoftSensor.Calibration.Flow.Sections;
using SoftSensor.Flow;

namespace SoftSensor.Cli.Tests.Export;

/// <summary>Seeded readings of a meter in the simulated sections of config/pipe-cfd, with all that can go wrong with them.</summary>
internal sealed class MeterReadings(SensorModel model, int seed = 1)
{
    private const int EpisodeLength = 480;

    private static readonly double[] Factors =
        [double.NaN, double.PositiveInfinity, 0, 1e-4, 0.05, 0.3, 0.6, 0.75, 1.3, 1.6, 3, 20, -1, -0.3, 1e300];

    private static readonly double[] Sentinels = [-99, -99.9, 99.99, 9.9, 9.99, 99.9, -999, 999.9, 9999, 65535];

    private readonly Random random = new(seed);
    private readonly FlowModel meter = (FlowModel)model.Fitted;
    private double seconds;

    private int Probes => meter.Probes.Count;

    /// <summary>Readings without a time, from still fluid to beyond the wall laws, in both directions.</summary>
    public double[][] Alone(int count) => [.. Enumerable.Range(0, count).Select(_ =>
    {
        double reynolds = Pick([0, Between(1, 2000), Between(1800, 4400), Between(4000, 1e6), Between(1e5, 1e6), Between(1e6, 3e7), 2e8]);
        double[] speeds = Speeds(Shape(reynolds), Pick([1, 1, 1, -1]) * reynolds, noise: Pick([0.002, 0.01, 0.03, 0.03, 0.5]));
        double[] reading = Reading(double.NaN, speeds, spoiltFluid: 0.15), sound = [.. reading];
        for (int fault = Pick([0, 0, 0, 1, 1, 1, 2, 3, Probes / 2, Probes, 4 * Probes]); fault > 0; fault--)
        {
            int at = 1 + random.Next(Probes);
            reading[at] = random.Next(10) == 0 ? Pick(Sentinels) : sound[at] * Pick(Factors);
        }

        return reading;
    })];

    /// <summary>One asset's readings. In each episode a valve has moved, and some probes go wrong and may be repaired.</summary>
    public double[][] Timed(int episodes) => [.. Enumerable.Range(0, episodes).SelectMany(Episode)];

    private IEnumerable<double[]> Episode(int number)
    {
        double reynolds = Pick([1500, 5e4, 2e5, 2e5, 5e5, -2e5]), swing = Pick([0.02, 0.3, 0.3]);
        double gain = Pick([0.5, 0.7, 0.88, 1.06, 1.15, 1.4]);
        double[] shape = Shape(Math.Abs(reynolds)), frozen = Speeds(shape, reynolds, noise: 0.01);
        int[] faulty = [.. Enumerable.Range(0, Pick([1, 1, 2, 3])).Select(_ => random.Next(Probes))];
        (int start, int end) = (Pick([0, 100, 100, 250]), Pick([350, 400, EpisodeLength]));
        for (int step = 0; step < EpisodeLength; step++)
        {
            double[] speeds = Speeds(shape, reynolds * (1 + (swing * Math.Sin(step / 9.0))), noise: 0.01);
            foreach (int probe in step >= start && step < end ? faulty : [])
            {
                speeds[probe] = (number % 6) switch
                {
                    0 or 1 => gain * speeds[probe],
                    2 => frozen[probe],
                    3 => (1 + ((gain - 1) * (step - start) / (end - start))) * speeds[probe],
                    4 => Pick([double.NaN, 0, 1e-4, 1]) * speeds[probe],
                    _ => double.NaN,
                };
            }

            speeds[random.Next(Probes)] *= random.Next(40) == 0 ? Pick(Factors) : 1;

            // Some readings stand alone, some share a time, and some come late. The clock is set back early, because
            // later a sensor takes some new readings for ones that it has seen, and so follows the clock a little after C does.
            seconds += number == 0 && step == 3 ? -1e4 : random.Next(50) == 0 ? 0 : 1;
            yield return Reading(step % 97 == 50 ? double.NaN : step % 61 == 30 ? seconds - 5.5 : seconds, speeds, spoiltFluid: 0.02);
        }
    }

    private double[] Shape(double reynolds)
    {
        RadialProfile developed = DevelopedFlow.At(Math.Max(reynolds, 1), meter.Pipe.RelativeRoughness).Profile;
        return random.Next(3) == 0
            ? [.. meter.Probes.Select(probe => developed.At(probe.R))]
            : Pick([.. SectionLibrary.Shipped.Sections]).SpeedsAt(meter.Weights.Points, 360 * random.NextDouble());
    }

    private double[] Speeds(double[] shape, double reynolds, double noise) => [.. shape.Select(share =>
        (meter.Pipe.BulkSpeedAt(reynolds) * share * (1 + (noise * Noise()))) + (meter.Noise.Floor * Noise()))];

    private double[] Reading(double time, double[] speeds, double spoiltFluid)
    {
        double[] fluid = [.. meter.Instruments.TypicalFluid(meter.Pipe).Select(value => value * Between(0.9, 1.1))];
        double floor = meter.Instruments.Pitot?.NoiseFloor ?? 0;
        double[] others = [.. fluid, .. model.Inputs.Skip(meter.Inputs.Count).Select(_ => Between(1, 2))];
        return
        [
            time, .. speeds.Select(speed => meter.Instruments.ReadingOf(speed, fluid) + (speed == 0 ? 0 : floor * Noise())),
            .. others.Select(value => value * (random.NextDouble() < spoiltFluid ? Pick([double.NaN, -10, 4, 1e6]) : 1)),
        ];
    }

    private double Noise() => Math.Sqrt(12) * (random.NextDouble() - 0.5);

    private double Between(double least, double most) => least * Math.Pow(most / least, random.NextDouble());

    private T Pick<T>(T[] choices) => choices[random.Next(choices.Length)];
}
