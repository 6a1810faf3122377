namespace SoftSensor.Benchmarks.Comparison;

/// <summary>Times several sides by turns, so that a slow spell of the machine falls on all of them.</summary>
internal static class Turns
{
    public const int UsualRounds = 7;

    /// <summary>For each side, its time in each round.</summary>
    public static double[][] Take(params Func<double>[] sides) => Take(UsualRounds, sides);

    /// <inheritdoc cref="Take(Func{double}[])"/>
    public static double[][] Take(int rounds, params Func<double>[] sides)
    {
        double[][] times = Array.ConvertAll(sides, _ => new double[rounds]);
        for (int round = 0; round < rounds; round++)
        {
            for (int turn = 0; turn < sides.Length; turn++)
            {
                // Every other round runs backwards, so that no side always follows the same one.
                int side = round % 2 == 0 ? turn : sides.Length - 1 - turn;
                times[side][round] = sides[side]();
            }
        }

        return times;
    }
}
