using SoftSensor.Calibration.Fitting;
using SoftSensor.Calibration.Fitting.Screening;

namespace SoftSensor.Calibration.Diagnosis;

/// <summary>What one row does to a model's leave-one-out R².</summary>
/// <param name="Without">R² when the model is fitted without the row.</param>
/// <param name="With">R² when it is fitted with it.</param>
public readonly record struct R2Change(double Without, double With);

/// <summary>A value that deserves another look, with the evidence.</summary>
public sealed class Finding
{
    private readonly RowEvidence evidence;

    internal Finding(Quantity output, RowEvidence evidence, int line) => (Output, this.evidence, Line) = (output, evidence, line);

    /// <summary>The column that holds the value.</summary>
    public Quantity Output { get; }

    /// <summary>Its row. Row 1 is the first row of data, as in <see cref="FitOptions.Exclude"/>.</summary>
    public int Row => evidence.Row + 1;

    /// <summary>The line of the file on which that row starts.</summary>
    public int Line { get; }

    /// <summary>Whether anything supports the value.</summary>
    public Verdict Verdict => evidence.Verdict.GetValueOrDefault();

    /// <summary>The value.</summary>
    public double Measured => evidence.Measured;

    /// <summary>Its prediction from the rows that are not suspects.</summary>
    public double Expected => evidence.Expected;

    /// <summary>Their difference, over the standard deviation that the model expects there.</summary>
    public double StandardisedResidual => evidence.Standardised;

    /// <summary>Their difference in multiples of the other rows' scatter.</summary>
    public double Score => evidence.Score;

    /// <summary>The neighbouring rows that are off in the same way.</summary>
    public IReadOnlyList<int> SharedWith => [.. evidence.Supporters.Select(row => row + 1)];

    /// <summary>What the row does to the model of <see cref="FitMethod.Geostat"/>. Known for an output's ten worst rows.</summary>
    public R2Change? Geostat => Change(evidence.Comparison?.Geostat);

    /// <summary>What it does to the model of <see cref="FitMethod.Gp"/>.</summary>
    public R2Change? Gp => Change(evidence.Comparison?.Gp);

    /// <summary>The reason for the verdict, in a few words.</summary>
    public string Reason => evidence.Reason;

    private static R2Change? Change(ModelEffect? effect) => effect is { } known ? new R2Change(known.Without, known.With) : null;
}
