using SoftSensor.Memory.Members;

namespace SoftSensor.Calibration.Fitting.Logs.Lagged;

/// <summary>A candidate for one output's blend.</summary>
/// <param name="Name">What it is, in words.</param>
/// <param name="Member">What is stored.</param>
/// <param name="DeadSteps">The dead time that follows it.</param>
/// <param name="HeldOut">At each step, the estimate of a model that never saw that step's fold.</param>
internal sealed record MemberFit(string Name, Member Member, int DeadSteps, float[] HeldOut);
