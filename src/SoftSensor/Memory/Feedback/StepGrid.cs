using SoftSensor.Memory.Lags;

namespace SoftSensor.Memory.Feedback;

/// <summary>Lays a network's even steps over readings that come unevenly. A phase is the time since its last step.</summary>
internal static class StepGrid
{
    /// <summary>The most steps for one move, which bounds its time. A gap that needs more costs a warm-up anyway.</summary>
    private const int MaxSteps = 16;

    /// <summary>Whether readings come at the grid's pace but between its points, so that the grid had better move to them.</summary>
    public static bool IsOffset(double phase, double steps) => Math.Abs(steps - 1) <= LagChain.Jitter && !IsOnGrid(phase);

    public static bool IsOnGrid(double phase) => Math.Abs(phase) <= LagChain.Jitter;

    /// <summary>Moves the phase on, and returns how many of the grid's points it passed.</summary>
    public static int Pass(ref double phase, double steps)
    {
        double passed = Math.Floor(phase + steps + LagChain.Jitter);
        phase += steps - passed;
        return (int)Math.Min(passed, MaxSteps);
    }

    /// <summary>The share of the move, just made, at which a point lay. The last that was passed is 0 back.</summary>
    public static float ShareAt(int back, double phase, double steps) =>
        back == 0 && IsOnGrid(phase) ? 1 : (float)Math.Clamp(1 - ((phase + back) / steps), 0, 1);
}
