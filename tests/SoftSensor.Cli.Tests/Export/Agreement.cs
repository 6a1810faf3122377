using System.Globalization;
using System.Text.RegularExpressions;
using SoftSensor.Calibration.Export;

namespace SoftSensor.Cli.Tests.Export;

/// <summary>How exported C compares with a <see cref="Sensor"/> on the same readings.</summary>
/// <param name="Difference">The largest in a value or an interval's end, in standard deviations of that output's estimates.</param>
/// <param name="SameQualities">The share of readings in which every output has the same quality.</param>
/// <param name="SameFlags">The share with the same kinds of flag.</param>
/// <param name="Undeserved">The count of estimates that are good only in C.</param>
/// <param name="GoodForBad">Those of them that the sensor calls bad.</param>
/// <param name="Seen">The kinds of flag that the sensor raised, and its qualities.</param>
internal sealed partial record Agreement(
    double Difference, double SameQualities, double SameFlags, int Undeserved, int GoodForBad, HashSet<string> Seen)
{
    public const double Tolerance = 1e-3;

    private static readonly Dictionary<string, uint> Bits = FlagLine().Matches(CSource.Part("header.h")).ToDictionary(
        line => line.Groups[1].Value.ToLowerInvariant(), line => uint.Parse(line.Groups[2].Value, NumberStyles.HexNumber, null));

    /// <summary>Runs both, and on the Cortex-M4 holds the stated flash, RAM and stack to the real ones.</summary>
    public static Agreement Of(string compiler, SensorModel model, double[][] readings, bool isSingle = false)
    {
        var export = new CExport(model, Target.Name, isSingle);
        Outcome outcome = Target.Run(compiler, export, readings);
        Assert.Equal(export.StateBytes, (outcome.StateBytes + 7) / 8 * 8);
        Assert.Equal(model.Inputs.Select(input => input.Name), outcome.InputNames);
        if (compiler == Target.CortexM4)
        {
            TestContext.Current.TestOutputHelper?.WriteLine(
                $"Flash {outcome.FlashBytes} for {export.FlashBytes}, stack {outcome.StackBytes} for {export.StackBytes}");
            Assert.InRange(outcome.StackBytes, export.StackBytes / 8, export.StackBytes);
            Assert.InRange(outcome.FlashBytes, (0.98 * export.FlashBytes) - 8192, (1.02 * export.FlashBytes) + 2048);
        }

        Agreement agreement = Between(Expected(model, readings), outcome.Answers);
        TestContext.Current.TestOutputHelper?.WriteLine($"{agreement}");
        return agreement;
    }

    public static Answer[] Expected(SensorModel model, IEnumerable<double[]> readings)
    {
        Sensor sensor = model.CreateSensor(new SensorOptions { ProbeHistory = true });
        return [.. readings.Select(reading =>
        {
            var estimates = new Estimate[model.Outputs.Count];
            Quality quality = sensor.Update(reading[0], reading.AsSpan(1), estimates);
            return new Answer(estimates, quality, BitsOf(sensor.Flags.ToArray()), [.. sensor.Qualities]);
        })];
    }

    public static uint BitsOf(params IEnumerable<string> flags) => flags.Aggregate(0u, (bits, flag) => bits | Bits[flag.Split(':')[0]]);

    public static Agreement Between(Answer[] expected, Answer[] found)
    {
        Assert.Equal(expected.Length, found.Length);
        (double difference, int undeserved, int goodForBad) = (0, 0, 0);
        for (int output = 0; output < expected[0].Estimates.Length; output++)
        {
            double[] values = [.. expected.Select(answer => answer.Estimates[output].Value).Where(double.IsFinite)];
            double mean = values.Average(), spread = Math.Sqrt(values.Average(value => Math.Pow(value - mean, 2)));
            foreach ((Answer wanted, Answer given) in expected.Zip(found))
            {
                (Estimate first, Estimate second) = (wanted.Estimates[output], given.Estimates[output]);
                Assert.Equal(given.Qualities[output] == Quality.Bad, !double.IsFinite(second.Value + second.Low + second.High));
                double own = new[] { first.Value - second.Value, first.Low - second.Low, first.High - second.High }.Max(Math.Abs)
                    / Math.Max(spread, 1e-6 * Math.Abs(mean));
                difference = own > difference ? own : difference;
                bool isGood = given.Qualities[output] == Quality.Good;
                undeserved += isGood && wanted.Qualities[output] != Quality.Good ? 1 : 0;
                goodForBad += isGood && wanted.Qualities[output] == Quality.Bad ? 1 : 0;
            }
        }

        return new(
            difference, Share((first, second) => first.Quality == second.Quality && first.Qualities.SequenceEqual(second.Qualities)),
            Share((first, second) => first.Flags == second.Flags), undeserved, goodForBad,
            [
                .. Bits.Where(flag => expected.Any(answer => (answer.Flags & flag.Value) != 0)).Select(flag => flag.Key),
                .. expected.Select(answer => answer.Quality.Name()),
            ]);

        double Share(Func<Answer, Answer, bool> isSame) => expected.Zip(found, isSame).Average(same => same ? 1.0 : 0);
    }

    /// <summary>Requires the same results, on readings that gave all of some flags and qualities.</summary>
    public void IsWhole(params string[] seen)
    {
        Assert.True(this is { Difference: < Tolerance, SameQualities: 1, SameFlags: 1 }, $"{this}");
        Assert.Superset(seen.ToHashSet(), Seen);
    }

    public override string ToString() =>
        $"Differs by {Difference:G2}, same qualities {SameQualities:P2}, flags {SameFlags:P2}, " +
        $"{Undeserved} undeserved: {string.Join(' ', Seen)}";

    [GeneratedRegex(@"#define NAME_(\w+) 0x(\w+)UL")]
    private static partial Regex FlagLine();
}
