namespace SoftSensor.Calibration;

/// <summary>Something that was assumed, left out or found doubtful, but did not stop the work.</summary>
/// <param name="Code">Its kind, for a program to act on. Codes never change.</param>
/// <param name="Message">The cause and the remedy, for people to read. Its wording may change.</param>
public sealed record CalibrationWarning(string Code, string Message)
{
    /// <summary>The columns that it is about, where a result lists them too.</summary>
    internal IReadOnlyList<string>? Columns { get; init; }
}
