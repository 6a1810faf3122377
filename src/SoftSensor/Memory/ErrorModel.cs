namespace SoftSensor.Memory;

/// <summary>What may tell how wrong an estimate is, on its output's standardised scale.</summary>
/// <param name="Value">The estimate.</param>
/// <param name="Activity">How fast it has lately moved.</param>
/// <param name="Disagreement">How far apart the members are.</param>
/// <param name="Distance">How far the state is from those of the calibration.</param>
internal readonly record struct ErrorSigns(double Value, double Activity, double Disagreement, double Distance);

/// <summary>How far an output's interval reaches, on its standardised scale. Immutable.</summary>
/// <param name="Pivot">The usual estimate, from which the error may grow in either direction.</param>
/// <param name="Weights">The half-width's weight on each of the first <see cref="Terms"/>.</param>
internal sealed record ErrorModel(double Pivot, double[] Weights)
{
    public const int TermCount = 6;

    /// <summary>The steps over which the recent estimates are averaged, to tell a transient from a steady run.</summary>
    private const double RecentSteps = 8;

    /// <summary>A constant, the estimate's distance above and below the pivot, and the other signs.</summary>
    public static void Terms(double pivot, in ErrorSigns signs, Span<double> terms)
    {
        (terms[0], terms[1], terms[2]) = (1, Math.Max(0, signs.Value - pivot), Math.Max(0, pivot - signs.Value));
        (terms[3], terms[4], terms[5]) = (signs.Activity, signs.Disagreement, signs.Distance);
    }

    /// <summary>Moves the recent mean of the estimates, and their recent distance from it, on by some steps.</summary>
    public static void Follow(double value, double steps, ref double recent, ref double activity)
    {
        double pull = double.IsInfinity(steps) ? 1 : steps / (RecentSteps + steps);
        recent += pull * (value - recent);
        activity += pull * (Math.Abs(value - recent) - activity);
    }

    public static double Activity(double value, double recent, double activity) => activity + Math.Abs(value - recent);

    public double HalfWidth(in ErrorSigns signs)
    {
        Span<double> terms = stackalloc double[TermCount];
        Terms(Pivot, signs, terms);
        double sum = 0;
        for (int term = 0; term < Weights.Length; term++)
        {
            sum += Weights[term] * terms[term];
        }

        return sum;
    }
}
