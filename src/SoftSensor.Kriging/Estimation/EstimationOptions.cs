namespace SoftSensor.Kriging;

/// <summary>How parameters are estimated.</summary>
public sealed record EstimationOptions
{
    /// <summary>What is maximised. The default is REML.</summary>
    public LikelihoodKind Likelihood { get; init; }

    /// <summary>The most steps to take. The default is 200.</summary>
    public int MaxIterations { get; init; } = 200;

    /// <summary>The search ends once two steps in a row each gain less log-likelihood than this. The default is 1e-5.</summary>
    public double Tolerance { get; init; } = 1e-5;

    /// <summary>Is told the number of steps taken, after each one.</summary>
    public IProgress<int>? Progress { get; init; }
}
