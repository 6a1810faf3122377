using System.Diagnostics.CodeAnalysis;

namespace SoftSensor.Calibration.Validation;

/// <summary>One output of a validation, row by row.</summary>
[SuppressMessage("Performance", "CA1819", Justification = "The arrays are the caller's own.")]
public sealed class ValidatedOutput
{
    internal ValidatedOutput(Quantity quantity, double[] measured, Estimate[] estimates) =>
        (Quantity, Measured, Estimates, Scores) = (quantity, measured, estimates, Scores.Of(measured, estimates));

    /// <summary>The output.</summary>
    public Quantity Quantity { get; }

    /// <summary>Each row's measured value, or NaN.</summary>
    public double[] Measured { get; }

    /// <summary>Each row's estimate.</summary>
    public Estimate[] Estimates { get; }

    /// <summary>How they agree.</summary>
    public Scores Scores { get; }

    /// <summary>What the references did, or null without any.</summary>
    public BackTest? BackTest { get; internal init; }
}

/// <summary>A reference that was not simply absorbed.</summary>
/// <param name="Row">Its row, counted from 0.</param>
/// <param name="Output">The output's place in the model's order.</param>
/// <param name="Verdict">What was made of it.</param>
public readonly record struct Surprise(int Row, int Output, ReferenceVerdict Verdict);
