using SoftSensor.Calibration.Fitting.Data;

namespace SoftSensor.Calibration.Fitting.Screening;

/// <summary>What the trusted rows say of one value.</summary>
/// <param name="Row">The table's row, counted from 0.</param>
/// <param name="Measured">Its value.</param>
/// <param name="Expected">Its prediction from the trusted rows, itself apart.</param>
/// <param name="Deviation">The standard deviation that the model expects of the difference.</param>
/// <param name="Score">The difference in multiples of the trusted rows' scatter: see <see cref="ResidualScale"/>.</param>
internal sealed record RowEvidence(int Row, double Measured, double Expected, double Deviation, double Score)
{
    /// <summary>Null for a row that is in order.</summary>
    public Verdict? Verdict { get; init; }

    /// <summary>The neighbouring rows that are off in the same way.</summary>
    public IReadOnlyList<int> Supporters { get; init; } = [];

    /// <summary>How the row bears on the two models, if they were compared.</summary>
    public ModelComparison? Comparison { get; init; }

    /// <summary>Whether the model is far less sure here than at most rows.</summary>
    public bool IsRemote { get; init; }

    public double Residual => Measured - Expected;

    public double Standardised => Residual / Deviation;

    public RowEvidence Cleared() => this with { Verdict = null, Supporters = [] };

    /// <summary>The indices of the rows that have a verdict.</summary>
    public static IEnumerable<int> WorstFirst(IReadOnlyList<RowEvidence> rows) =>
        Enumerable.Range(0, rows.Count).Where(row => rows[row].Verdict is not null).OrderByDescending(row => rows[row].Score);

    /// <summary>The root mean square of the residuals.</summary>
    public static double Scatter(IEnumerable<RowEvidence> rows) =>
        Math.Sqrt(rows.Select(row => row.Residual * row.Residual).DefaultIfEmpty(double.NaN).Average());

    public string Reason => this switch
    {
        { Supporters.Count: > 0 } => $"shared with {RowSelection.Describe(Supporters)}",
        { Verdict: Fitting.Verdict.Atypical, Comparison.DegradesGeostatAlone: true } => "worsens geostat, but gp predicts it",
        { Verdict: Fitting.Verdict.Atypical } => "extreme, but gp predicts it",
        { IsRemote: true } => "stands alone, but where the model is unsure",
        { Comparison.DegradesBoth: true } => "stands alone and worsens both models",
        _ => "stands alone",
    };
}
