using SoftSensor.Calibration.Fitting.Logs.Rows;
using SoftSensor.Memory;
using SoftSensor.Memory.Lags;
using SoftSensor.Memory.Members;

namespace SoftSensor.Calibration.Fitting.Logs.Lagged;

/// <summary>Some of a log's rows, along which a fitted blend is run to see how it behaves.</summary>
/// <param name="Chain">The inputs' lags.</param>
/// <param name="Steps">For each row the time since the one before, which is infinite where a recording starts.</param>
/// <param name="Points">Its standardised inputs.</param>
internal sealed record LogPath(LagChain Chain, double[] Steps, float[][] Points)
{
    private const int MaxRows = 60_000;

    public int Count => Steps.Length;

    /// <summary>The first rows of the longest recordings.</summary>
    public static LogPath Of(LogRows log, LaggedLog lagged, Func<int, float[]> pointOf)
    {
        double StepsTo(int[] rows, int place) =>
            place == 0 ? double.PositiveInfinity : (log.SecondsAt(rows[place]) - log.SecondsAt(rows[place - 1])) / lagged.StepSeconds;
        (int Row, double Steps)[] rows = [.. log.Recordings.OrderByDescending(recording => recording.Length)
            .SelectMany(recording => recording.Select((row, place) => (row, StepsTo(recording, place)))).Take(MaxRows)];
        return new(lagged.Chain, [.. rows.Select(row => row.Steps)], [.. rows.Select(row => pointOf(row.Row))]);
    }

    /// <summary>What a blend's members with a memory give, from a start at one row on.</summary>
    public IEnumerable<double> Run(Blend blend, int first = 0, Func<int, float[]>? pointAt = null)
    {
        (var runner, var opinions) = (new MemoryRunner(Chain, blend.Parts), new Opinion[blend.Parts.Length]);
        for (int place = first; place < Count; place++)
        {
            float[] point = pointAt?.Invoke(place) ?? Points[place];
            if (place == first || double.IsInfinity(Steps[place]))
            {
                runner.Start(point, opinions);
            }
            else
            {
                runner.Advance(Steps[place], point, opinions);
            }

            yield return blend.Of(opinions, present: 0).OfPast;
        }
    }
}
