namespace SoftSensor.Kriging;

/// <summary>A number in a model that is either fixed or to be estimated. A plain number converts to a fixed parameter.</summary>
public readonly record struct Parameter
{
    private const double DefaultSpan = 1e6;

    /// <summary>The value, or where the search starts if it is yet to be estimated.</summary>
    public double Value { get; internal init; }

    /// <summary>Whether estimation may change the value.</summary>
    public bool IsEstimated { get; internal init; }

    /// <summary>The least value that estimation may choose.</summary>
    public double Lower { get; internal init; }

    /// <summary>The greatest value that estimation may choose.</summary>
    public double Upper { get; internal init; }

    internal double PriorMedian { get; init; }

    /// <summary>The prior's standard deviation on the search scale, or 0 for no prior.</summary>
    internal double PriorSpread { get; init; }

    /// <summary>May have either sign, so it is searched and differentiated as it is rather than by its logarithm.</summary>
    internal bool IsSigned { get; init; }

    /// <summary>Makes a fixed parameter.</summary>
    public static implicit operator Parameter(double value) => Fixed(value);

    /// <summary>A parameter that estimation leaves alone.</summary>
    public static Parameter Fixed(double value) => double.IsFinite(value)
        ? new Parameter { Value = value, Lower = value, Upper = value }
        : throw new KrigingException("A parameter must be a finite number.");

    /// <summary>A positive parameter to estimate, within a factor of a million of where it starts.</summary>
    public static Parameter Estimated(double start) => Estimated(start, start / DefaultSpan, start * DefaultSpan);

    /// <summary>A positive parameter to estimate between two bounds. A start outside them is moved to the nearer one.</summary>
    public static Parameter Estimated(double start, double lower, double upper) =>
        lower > 0 && lower <= upper && double.IsFinite(upper) && double.IsFinite(start)
            ? new Parameter { Value = Math.Clamp(start, lower, upper), IsEstimated = true, Lower = lower, Upper = upper }
            : throw new KrigingException("An estimated parameter needs a finite start and bounds with 0 < lower <= upper.");

    /// <summary>Adds a log-normal prior, which keeps an estimate sensible where the data say little.</summary>
    /// <param name="median">The prior's median.</param>
    /// <param name="logSpread">The standard deviation of the parameter's natural logarithm.</param>
    public Parameter WithPrior(double median, double logSpread) => median > 0 && logSpread > 0 && double.IsFinite(median)
        ? this with { PriorMedian = median, PriorSpread = logSpread }
        : throw new KrigingException("A prior needs a positive median and a positive spread.");

    internal static Parameter Signed(double value, bool estimated, double limit) =>
        new() { Value = value, IsEstimated = estimated, Lower = -limit, Upper = limit, IsSigned = true };

    internal double ToSearchScale(double value) => IsSigned ? value : Math.Log(value);

    internal Parameter AtSearchPosition(double position) =>
        this with { Value = Math.Clamp(IsSigned ? position : Math.Exp(position), Lower, Upper) };
}
