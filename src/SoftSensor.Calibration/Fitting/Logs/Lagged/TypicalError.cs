namespace SoftSensor.Calibration.Fitting.Logs.Lagged;

/// <summary>
/// How models are compared on what is held out. One stretch that no model can foretell, such as a log's only cold start, would
/// decide a plain mean square by chance. So each stretch counts by the factor by which its error changes.
/// </summary>
internal static class TypicalError
{
    private const int Stretches = 20;

    // Each stretch has this share of the mean added, so that one which is fitted almost exactly does not decide instead.
    private const double Floor = 0.25;

    /// <summary>The typical one of some stretches' mean squared errors.</summary>
    public static double Of(double[] squares) => Math.Exp(Levels(squares).Average(Math.Log)) / (1 + Floor);

    /// <summary>What each stretch's errors are measured against.</summary>
    public static double[] Levels(double[] squares)
    {
        double floor = Floor * squares.Average();
        return Array.ConvertAll(squares, square => square + floor + float.Epsilon);
    }

    /// <summary>Cuts what is in order of time into stretches of about equal length.</summary>
    public static T[][] Cut<T>(T[] items) => [.. items.Chunk((items.Length + Stretches - 1) / Stretches)];
}
