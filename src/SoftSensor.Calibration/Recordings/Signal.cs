using SoftSensor.Signals;

namespace SoftSensor.Calibration.Recordings;

/// <summary>The samples of one channel.</summary>
/// <param name="Times">When each was taken. Channels of one group share the array.</param>
/// <param name="Values">What was measured, or NaN where that is invalid.</param>
/// <param name="Label">The word that a value stands for, if it has one.</param>
internal sealed record Signal(double[] Times, double[] Values, Func<double, string?>? Label = null)
{
    /// <summary>What a quality column said of each, or null if all are good.</summary>
    public SignalState[]? States { get; init; }

    /// <summary>Some of the samples, in this order.</summary>
    public Signal Take(int[] samples) => new(Of(Times, samples), Of(Values, samples), Label)
    {
        States = States is null ? null : Of(States, samples),
    };

    private static T[] Of<T>(T[] all, int[] samples) => Array.ConvertAll(samples, sample => all[sample]);
}
