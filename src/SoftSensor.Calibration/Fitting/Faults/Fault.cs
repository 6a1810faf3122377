namespace SoftSensor.Calibration.Fitting.Faults;

/// <summary>What seems to have happened to a measurement.</summary>
internal enum FaultKind
{
    WrongValue,
    Frozen,
    Saturated,
    ZeroGas,
    SpanGas,
}

/// <summary>A value or a stretch of one output that looks wrong.</summary>
/// <param name="Kind">What it looks like.</param>
/// <param name="First">Its first place in the output's <see cref="Samples"/>.</param>
/// <param name="Last">Its last.</param>
/// <param name="Measured">The value, or the level of a stretch.</param>
/// <param name="Expected">What the rest of the log leads one to expect. For a stretch it is the median.</param>
/// <param name="Score">How far off it is, in multiples of the scatter under like conditions.</param>
/// <param name="IsPlain">Whether the evidence is enough to leave it out of a fit.</param>
internal sealed record Fault(FaultKind Kind, int First, int Last, double Measured, double Expected, double Score, bool IsPlain)
{
    public int Count => Last - First + 1;

    public IEnumerable<int> Samples => Enumerable.Range(First, Count);

    public string Name => Kind switch
    {
        FaultKind.WrongValue => "wrong value",
        FaultKind.Frozen => "frozen",
        FaultKind.Saturated => "saturated",
        FaultKind.ZeroGas => "zero gas",
        _ => "span gas",
    };
}
