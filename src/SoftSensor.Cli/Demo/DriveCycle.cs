namespace SoftSensor.Cli.Demo;

/// <summary>The simulated engine on the road, watched by an analyser at the end of a sampling line.</summary>
internal static class DriveCycle
{
    public const double StepsPerSecond = 5;

    private const int DelaySteps = 6;
    private const double AnalyserSeconds = 2, PedalSeconds = 0.8;
    private const double ChangeEverySeconds = 6;

    private static readonly int[] Driven = [DieselEngine.SpeedLever, DieselEngine.LoadLever, DieselEngine.EgrLever];

    /// <summary>An endless drive, whose truth is what an analyser without noise would show.</summary>
    public static IEnumerable<Moment> Drive(int seed)
    {
        var random = new Random(seed);
        double[] levers = [.. DieselEngine.Inputs.Select(_ => 0.5)], wanted = [.. levers];
        double shown = DieselEngine.Emissions(DieselEngine.Settings(levers))[0];
        var line = new Queue<double>(Enumerable.Repeat(shown, DelaySteps));
        while (true)
        {
            foreach (int lever in Driven)
            {
                wanted[lever] = random.NextDouble() * ChangeEverySeconds * StepsPerSecond < 1 ? random.NextDouble() : wanted[lever];
                levers[lever] += (wanted[lever] - levers[lever]) * Approach(PedalSeconds);
            }

            double[] settings = DieselEngine.Settings(levers);
            line.Enqueue(DieselEngine.Emissions(settings)[0]);
            shown += (line.Dequeue() - shown) * Approach(AnalyserSeconds);
            yield return new Moment([.. Driven.Select(lever => settings[lever])], [shown]);
        }
    }

    private static double Approach(double timeConstant) => 1 - Math.Exp(-1 / (StepsPerSecond * timeConstant));
}
