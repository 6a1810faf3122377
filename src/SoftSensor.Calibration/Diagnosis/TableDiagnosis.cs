using SoftSensor.Calibration.Fitting;
using SoftSensor.Calibration.Tables;
using SoftSensor.Kriging.LinearAlgebra;

namespace SoftSensor.Calibration.Diagnosis;

/// <summary>The evidence on each row in which one output was measured. It is empty for an output that cannot be judged.</summary>
internal sealed record OutputDiagnosis(Quantity Quantity, IReadOnlyList<RowEvidence> Rows)
{
    /// <summary>The rows with a verdict, worst first.</summary>
    public IReadOnlyList<RowEvidence> Findings { get; } = [.. Rows.Where(row => row.Verdict is not null).OrderByDescending(row => row.Score)];

    /// <summary>The root mean square of the other rows' leave-one-out residuals.</summary>
    public double Scatter => Math.Sqrt(Rows.Where(row => row.Verdict is null).Select(row => row.Residual * row.Residual).DefaultIfEmpty(double.NaN).Average());
}

/// <summary>The outliers and atypical points of a table, output by output.</summary>
internal sealed class TableDiagnosis
{
    public TableDiagnosis(Table table, FitOptions options, CancellationToken cancellation)
    {
        var training = new TrainingTable(table, options, null);
        var outputs = new OutputDiagnosis[training.Outputs.Count];
        Cores.For(outputs.Length, index =>
        {
            OutputData data = training.Outputs[index];
            var job = new FitJob(data.Quantity.Name, options.Seed, options.Progress, cancellation);
            outputs[index] = new OutputDiagnosis(data.Quantity, Obstacle(data) is null ? new PaperTest(data, job).Apply(new Screening(data, job).Judge()) : []);
        });
        (Table, Outputs, RowCount) = (table, outputs, training.RowCount);
        Warnings = [.. training.Warnings, .. training.Outputs.Select(Obstacle).OfType<string>()];
        if (outputs.All(output => output.Rows.Count == 0))
        {
            throw new InvalidInputException(string.Join(' ', training.Outputs.Select(Obstacle)));
        }
    }

    public Table Table { get; }

    public int RowCount { get; }

    public IReadOnlyList<OutputDiagnosis> Outputs { get; }

    public IReadOnlyList<string> Warnings { get; }

    public IEnumerable<(OutputDiagnosis Output, RowEvidence Row)> Findings => Outputs.SelectMany(output => output.Findings.Select(row => (output, row)));

    /// <summary>The plain verdict, and what to do about it.</summary>
    public IEnumerable<string> Summary()
    {
        const int MostListed = 50;
        int[] RowsWith(Verdict verdict) => [.. Findings.Where(finding => finding.Row.Verdict == verdict).Select(finding => finding.Row.Row + 1).Distinct().Order()];
        int[] outliers = RowsWith(Verdict.Outlier), atypical = RowsWith(Verdict.Atypical);
        string Share(int[] rows) => $"{rows.Length} of {RowCount} rows {(rows.Length == 1 ? "holds" : "hold")}";
        if (outliers.Length > 0)
        {
            string flag = outliers.Length <= MostListed ? $"--exclude {string.Join(',', outliers)}" : "--exclude ROWS";
            yield return $"{Share(outliers)} an outlier. Check the record or measure again; if a value is wrong, empty its cell or fit with {flag}.";
        }

        if (atypical.Length > 0)
        {
            yield return $"{Share(atypical)} an atypical value, which may be a real regime. Keep such rows, and measure more around them.";
        }

        if (outliers.Length + atypical.Length == 0)
        {
            yield return $"No outliers or atypical values in {RowCount} rows.";
        }
    }

    private static int LeastRows(OutputData data) => Math.Max(SuspectScreen.LeastRows, 2 * (data.VaryingInputs.Length + 1));

    private static string? Obstacle(OutputData data) =>
        data.Rows.Length < LeastRows(data) ? $"{data.Quantity.Name} cannot be judged: it is measured in {data.Rows.Length} rows, and with these inputs that takes at least {LeastRows(data)}."
        : data.IsConstant ? $"{data.Quantity.Name} cannot be judged: it has the same value in every row."
        : null;
}
