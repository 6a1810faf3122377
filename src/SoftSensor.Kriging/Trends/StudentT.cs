namespace SoftSensor.Kriging;

/// <summary>The tails of Student's t distribution.</summary>
internal static class StudentT
{
    /// <summary>The chance of a value further from 0 than <paramref name="t"/>, accurate even when it is tiny.</summary>
    public static double TwoSidedTail(double t, int degreesOfFreedom)
    {
        if (!double.IsFinite(t * t))
        {
            return double.IsNaN(t) ? t : 0;
        }

        // The tail is the incomplete beta function I(x; a, 1/2), whose continued fraction is quick on one side of its peak.
        double a = degreesOfFreedom / 2.0, x = degreesOfFreedom / (degreesOfFreedom + (t * t)), rest = t * t / (degreesOfFreedom + (t * t));
        double front = Math.Pow(x, a) * Math.Sqrt(rest) / BetaWithHalf(degreesOfFreedom);
        return x < (a + 1) / (a + 2.5) ? front / a / Fraction(x, a, 0.5) : 1 - (2 * front / Fraction(rest, 0.5, a));
    }

    /// <summary>B(n / 2, 1 / 2), by its recurrence.</summary>
    private static double BetaWithHalf(int n)
    {
        double beta = n % 2 == 1 ? Math.PI : 2;
        for (int k = 2 - (n % 2); k < n; k += 2)
        {
            beta *= k / (k + 1.0);
        }

        return beta;
    }

    /// <summary>1 + d1 / (1 + d2 / (1 + ...)), summed from a depth that is ample for every argument used here.</summary>
    private static double Fraction(double x, double a, double b)
    {
        double value = 1;
        for (int m = 100 + (int)(4 * Math.Sqrt(a + b)); m >= 0; m--)
        {
            value = 1 + ((m + 1) * (b - m - 1) * x / ((a + (2 * m) + 1) * (a + (2 * m) + 2)) / value);
            value = 1 - ((a + m) * (a + b + m) * x / ((a + (2 * m)) * (a + (2 * m) + 1)) / value);
        }

        return value;
    }
}
