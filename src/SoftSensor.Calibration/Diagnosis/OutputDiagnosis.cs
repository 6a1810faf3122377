using SoftSensor.Calibration.Fitting.Data;
using SoftSensor.Calibration.Fitting.Screening;

namespace SoftSensor.Calibration.Diagnosis;

/// <summary>What a diagnosis found in one output.</summary>
public sealed class OutputDiagnosis
{
    internal OutputDiagnosis(Quantity output, IReadOnlyList<RowEvidence> rows, TableStack tables)
    {
        (Output, Rows) = (output, rows);
        Findings = [.. RowEvidence.WorstFirst(rows).Select(at => rows[at])
            .Select(row => new Finding(output, row, tables.PlaceOf(output.Name, row.Row).Line))];
    }

    /// <summary>The output.</summary>
    public Quantity Output { get; }

    /// <summary>How many of its values were judged. It is 0 for an output that cannot be judged.</summary>
    public int RowCount => Rows.Count;

    /// <summary>The values with a verdict, worst first.</summary>
    public IReadOnlyList<Finding> Findings { get; }

    /// <summary>The root mean square of the other values' leave-one-out residuals.</summary>
    public double Scatter => RowEvidence.Scatter(Rows.Where(row => row.Verdict is null));

    internal IReadOnlyList<RowEvidence> Rows { get; }
}
