namespace SoftSensor.Calibration.Fitting.Selecting;

/// <summary>One view of a candidate input at the sampled rows.</summary>
/// <param name="Input">The candidate's place among the inputs.</param>
/// <param name="Stage">How many lags it has passed through. The present value has passed none.</param>
/// <param name="IsSquare">Whether it was squared before those lags.</param>
/// <param name="Values">Its value in each row.</param>
internal sealed record Feature(int Input, int Stage, bool IsSquare, double[] Values);
