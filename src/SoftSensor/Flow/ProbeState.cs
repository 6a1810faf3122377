namespace SoftSensor.Flow;

/// <summary>What is made of one probe in one reading.</summary>
internal enum ProbeState : byte
{
    Good,

    /// <summary>A fault and a feature of the flow could both explain it, so the flow is found with it and without it.</summary>
    Uncertain,

    Missing,

    /// <summary>Dead or wild: its value says nothing about the flow.</summary>
    Failed,

    /// <summary>It contradicts the other probes.</summary>
    Contradicted,

    /// <summary>It contradicts its own history.</summary>
    Departed,
}

internal static class ProbeStates
{
    public static bool IsLeftOut(this ProbeState state) => state >= ProbeState.Missing;
}
