using SoftSensor.Calibration.Diagnosis;
using SoftSensor.Calibration.Fitting;
using SoftSensor.Calibration.Fitting.Data;
using SoftSensor.Calibration.Fitting.Scoring;
using SoftSensor.Calibration.Fitting.Screening;
using SoftSensor.Calibration.Tables;

namespace SoftSensor.Studies.Diagnosis;

/// <summary>A kind of fault to plant.</summary>
/// <param name="Name">What the study calls it.</param>
/// <param name="Count">How many values are moved.</param>
/// <param name="Size">By how many residual standard deviations.</param>
/// <param name="IsRegime">Whether they are a row and its nearest neighbours, moved the same way, rather than unrelated rows.</param>
internal sealed record Fault(string Name, int Count, double Size, bool IsRegime = false);

/// <summary>What diagnose made of one planted table.</summary>
internal sealed record Outcome(int Planted, int Found, int RightVerdicts, int OtherRows, int OthersReported);

/// <summary>One output of a table, to plant faults in.</summary>
internal sealed class PlantedTable
{
    private readonly Table table;
    private readonly FitOptions options;
    private readonly OutputData data;
    private readonly Neighbourhoods neighbourhoods;
    private readonly double residualDeviation;

    public PlantedTable(string path, string[] inputs, string output)
    {
        (table, options) = (Table.Read(path), new FitOptions(inputs, [output]));
        OutputFit fit = ModelFitter.Fit(table, options).Outputs[0];
        (data, residualDeviation, neighbourhoods) = (fit.Data, fit.Scores.Rmse, Neighbourhoods.Among(fit.Data.Points));
    }

    public Outcome Try(Fault fault, Random random)
    {
        int[] rows = [.. Enumerable.Range(0, data.Rows.Length)];
        random.Shuffle(rows);
        int[] planted =
            [.. (fault.IsRegime ? neighbourhoods.Of(rows[0]).Prepend(rows[0]) : rows).Take(fault.Count).Select(row => data.Rows[row])];
        double[] values = table.Column(data.Quantity.Name).ToNumbers();
        int sign = 0;
        foreach (int row in planted)
        {
            sign = fault.IsRegime && sign != 0 ? sign : (2 * random.Next(2)) - 1;
            values[row] += sign * fault.Size * residualDeviation;
        }

        Table faulty = Table.FromColumns(
            "planted",
            options.Inputs.Select(table.Column).Select(input => (input.Quantity, input.ToNumbers())).Append((data.Quantity, values)));
        IReadOnlyList<Finding> findings = TableDiagnosis.Of(faulty, options).Findings;
        Finding[] found = [.. findings.Where(finding => planted.Contains(finding.Row - 1))];
        int right = found.Count(finding => finding.Verdict == (fault.IsRegime ? Verdict.Atypical : Verdict.Outlier));
        return new Outcome(planted.Length, found.Length, right, rows.Length - planted.Length, findings.Count - found.Length);
    }
}
