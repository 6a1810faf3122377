namespace SoftSensor.Signals.Timing;

/// <summary>
/// Notices numeric times that are not in seconds, by their pace beside the readings' arrival and beside the model's step.
/// Neither alone is proof, since a backlog arrives faster than it was taken and a live asset may report at another rate.
/// </summary>
/// <param name="modelStep">The step in seconds that the model was fitted with, or NaN.</param>
internal sealed class TimeUnitCheck(double modelStep)
{
    /// <summary>Over this much time of arrival, a network's jitter matters little.</summary>
    private const double WindowSeconds = 1;

    /// <summary>A ratio within this factor of 1,000, or of a power of that, is one between two units.</summary>
    private const double UnitTolerance = 1.15;

    private const double SamePace = 2;

    /// <summary>Readings may well come this many times more or less often than in the calibration.</summary>
    private const double OtherRate = 8;

    private RecentMedian overArrival = new(double.NaN);
    private double windowStart = double.NaN, windowArrived = double.NaN;

    /// <param name="seconds">A reading's own time, later than the last.</param>
    /// <param name="arrived">When it arrived, or NaN.</param>
    /// <param name="usualStep">The usual step between the readings' own times.</param>
    public bool IsSuspect(double seconds, double arrived, double usualStep)
    {
        if (!(arrived >= windowArrived && seconds > windowStart))
        {
            (windowStart, windowArrived) = (seconds, arrived);
        }
        else if (arrived - windowArrived >= WindowSeconds)
        {
            overArrival.Add((seconds - windowStart) / (arrived - windowArrived));
            (windowStart, windowArrived) = (seconds, arrived);
        }

        double pace = overArrival.Value, overModel = usualStep / modelStep;
        return !Ratios.IsNear(pace, 1, SamePace) && !Ratios.IsNear(overModel, 1, OtherRate)
            && (IsBetweenUnits(pace) || IsBetweenUnits(overModel) || Ratios.IsNear(pace, overModel, SamePace));
    }

    private static bool IsBetweenUnits(double ratio) =>
        Ratios.IsNear(ratio, 1e3, UnitTolerance) || Ratios.IsNear(ratio, 1e6, UnitTolerance) || Ratios.IsNear(ratio, 1e9, UnitTolerance);
}
