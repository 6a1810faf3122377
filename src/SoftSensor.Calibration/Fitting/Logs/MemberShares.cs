namespace SoftSensor.Calibration.Fitting.Logs;

/// <summary>Weighs models by their errors on stretches held out.</summary>
internal static class MemberShares
{
    // A member with less than this is not worth its time online.
    private const double MinShare = 0.05;
    private const int Steps = 20, Resamples = 64;

    /// <summary>
    /// The second model's share in the blend with the least squared error. A few stretches could favour either by chance, so it
    /// is averaged over resamples of them.
    /// </summary>
    /// <param name="errors">Each model's error at the same measurements, in order of time.</param>
    public static double OfSecond(IReadOnlyList<(double First, double Second)> errors)
    {
        (double Along, double Square)[] stretches = [.. errors.Chunk(Math.Max(1, errors.Count / Steps)).Select(stretch => (
            stretch.Sum(error => error.First * (error.First - error.Second)),
            stretch.Sum(error => Math.Pow(error.First - error.Second, 2))))];
        var random = new Random(0);
        double share = Enumerable.Range(0, Resamples).Average(_ =>
        {
            var drawn = random.GetItems(stretches, stretches.Length);
            return Math.Clamp(drawn.Sum(stretch => stretch.Along) / Math.Max(drawn.Sum(stretch => stretch.Square), double.Epsilon), 0, 1);
        });
        return share < MinShare ? 0 : share > 1 - MinShare ? 1 : share;
    }
}
