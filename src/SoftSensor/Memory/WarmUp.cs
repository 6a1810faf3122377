namespace SoftSensor.Memory;

/// <summary>What not knowing the past costs an output, as a standard deviation on its standardised scale. Immutable.</summary>
/// <param name="deviations">The cost at the ages 0, 1, 3, 7 and so on, in steps. It falls, and is 0 after the last.</param>
/// <param name="tolerated">A cost up to this is small beside the model's own error.</param>
/// <param name="lasting">A further cost that no waiting mends, as in a plant that integrates.</param>
internal sealed class WarmUp(double[] deviations, double tolerated, double lasting = 0)
{
    /// <summary>Ages are searched in steps of this factor.</summary>
    private const double Growth = 1.02;

    public double[] Deviations => deviations;

    public double Tolerated => tolerated;

    public double Lasting => lasting;

    /// <summary>For stretches of 1, 2, 4 steps and so on, the age from which their cost is tolerated. The last is a start.</summary>
    private double[] SettledAges => field ??= [.. Enumerable.Range(0, deviations.Length + 1).Select(power => SettledAge(1L << power))];

    /// <summary>The cost some steps after a stretch in which nothing was known. A start is a stretch without end.</summary>
    public double After(double age, double unknownSteps) =>
        At(age) is > 0 and var cost ? Math.Sqrt(Math.Max(0, (cost * cost) - Math.Pow(At(age + unknownSteps), 2))) : 0;

    /// <summary>The steps from a start until the cost is tolerated.</summary>
    public double SettlingSteps() => SettledAges[^1];

    /// <summary>The steps for which a stretch of doubtful readings matters after its last. The next reading is at the age of 0.</summary>
    public double StepsToFade(double length) =>
        SettledAges[(int)Math.Clamp(Math.Ceiling(Math.Log2(length)), 0, deviations.Length)] is > 0 and var age ? age + 1 : 0;

    // Behind a dead time a short stretch costs nothing at first, so the search cannot stop at the first tolerated age.
    private double SettledAge(double unknownSteps)
    {
        double settled = 0;
        for (double age = 0, next; At(age) > tolerated; age = next)
        {
            next = Math.Max(age + 1, Math.Floor(age * Growth));
            settled = After(age, unknownSteps) > tolerated ? next : settled;
        }

        return settled;
    }

    private double At(double age)
    {
        if (!(age + 1 < 1L << deviations.Length))
        {
            return 0;
        }

        int before = Math.ILogB(age + 1);
        double next = before + 1 < deviations.Length ? deviations[before + 1] : 0;
        return double.Lerp(deviations[before], next, ((age + 1) / (1L << before)) - 1);
    }
}
