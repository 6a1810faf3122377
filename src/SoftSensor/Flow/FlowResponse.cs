using System.Runtime.CompilerServices;

namespace SoftSensor.Flow;

/// <summary>
/// Means over some readings of a probe's share x and of u, the inverse of the bulk speed. A good probe's share does not depend
/// on u, and a stuck probe's is proportional to it.
/// </summary>
internal readonly record struct FlowResponse(double X, double XX, double XU, double U, double UU)
{
    /// <summary>The flow must vary by this share of itself, which is far more than the probes' noise makes it seem to.</summary>
    private const double MinFlowChange = 0.05;

    /// <summary>The slope of log x on log u is 1 for a stuck probe and 0 for a good one. This much either way is allowed.</summary>
    private const double SlopeTolerance = 0.3;

    /// <summary>The flow must explain this much of the variance of a stuck probe's share, so that noise is not taken for it.</summary>
    private const double MinExplained = 0.5;

    public double ShareVariance => XX - (X * X);

    private double FlowVariance => UU - (U * U);

    private double Covariance => XU - (X * U);

    private bool HasFlowVaried => FlowVariance > MinFlowChange * MinFlowChange * U * U;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool IsStuck() => Covariance * Covariance > MinExplained * ShareVariance * FlowVariance && HasFlowVaried && HasSlope(1);

    public bool FollowsFlow() => HasFlowVaried && HasSlope(0);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public FlowResponse Towards(in FlowResponse other, double share) => new(
        X + (share * (other.X - X)),
        XX + (share * (other.XX - XX)),
        XU + (share * (other.XU - XU)),
        U + (share * (other.U - U)),
        UU + (share * (other.UU - UU)));

    private bool HasSlope(double slope) =>
        Math.Abs((Covariance * U) - (slope * FlowVariance * X)) < SlopeTolerance * Math.Abs(FlowVariance * X);
}
