using OxyPlot;
using SoftSensor.Calibration.Reports;
using static SoftSensor.Calibration.Reports.Figures;

namespace SoftSensor.Calibration.Diagnosis;

/// <summary>Lays out a diagnosis for people, as a table and as a page.</summary>
internal static class DiagnosisReport
{
    private const int MostRowsOnPage = 200;

    public static IReadOnlyList<string> Header { get; } = ["row", "output", "verdict", "measured", "expected", "score", "geostat R2", "gp R2", "evidence"];

    public static string Key =>
        "The score is the difference from the expected value in multiples of the other rows' scatter. R2 is by leave-one-out, without -> with the row.";

    public static string[] Row(OutputDiagnosis output, RowEvidence row)
    {
        static string Change(ModelEffect? effect) => effect is { } known ? $"{Fixed(known.Without, 3)} -> {Fixed(known.With, 3)}" : "-";
        return
        [
            $"{row.Row + 1}", output.Quantity.Name, row.VerdictName, Round(row.Measured, Digits(row)), Round(row.Expected, Digits(row)), Round(row.Score, 2),
            Change(row.Comparison?.Geostat), Change(row.Comparison?.Gp), row.Reason,
        ];
    }

    public static ReportPage Of(TableDiagnosis diagnosis)
    {
        var page = new ReportPage($"Diagnosis of {Path.GetFileName(diagnosis.Table.Source)}");
        foreach (string sentence in diagnosis.Summary())
        {
            page.Verdict(diagnosis.Findings.Any() ? Tone.Caution : Tone.Good, sentence);
        }

        foreach (string warning in diagnosis.Warnings)
        {
            page.Paragraph(warning);
        }

        foreach (OutputDiagnosis output in diagnosis.Outputs.Where(output => output.Rows.Count > 0))
        {
            AddOutput(page, output);
        }

        return page.Heading("How to read this")
            .Paragraph("Each value is compared with what the other rows lead one to expect, with all the suspects set aside. Row 1 is the first row of data. " + Key)
            .Paragraph("An outlier stands alone. An atypical value is shared by neighbouring rows, or spoils the simple geostatistical model while the Gaussian process foresees it.");
    }

    /// <summary>Enough digits to show the difference, even beside a large offset.</summary>
    private static int Digits(RowEvidence row) => (int)Math.Clamp(2.5 + Math.Log10(1 + Math.Abs(row.Measured / row.Residual)), 4, 15);

    private static void AddOutput(ReportPage page, OutputDiagnosis output)
    {
        string label = output.Quantity.Label(), listed = output.Findings.Count > MostRowsOnPage ? $" The worst {MostRowsOnPage} of {output.Findings.Count} are listed." : "";
        page.Heading(label).Paragraph(
            $"{output.Rows.Count - output.Findings.Count} of {output.Rows.Count} values are in order, and differ from what is expected by {Round(output.Scatter, 3)} (root mean square).{listed}");
        if (output.Findings.Count > 0)
        {
            page.Table(Header, output.Findings.Take(MostRowsOnPage).Select(row => Row(output, row)));
        }

        page.Chart(
            ByVerdict(Charts.Create($"expected {label}", $"measured {label}").Guide(slope: 1), output, row => (row.Expected, row.Measured)),
            "Each value against what the other rows lead one to expect.");
        page.Chart(
            ByVerdict(Charts.Create("row", "score, signed").Guide(), output, row => (row.Row + 1, Math.CopySign(row.Score, row.Residual))),
            "Scores in the table's order. Suspects that follow one another suggest an event on the bench.");
    }

    private static PlotModel ByVerdict(PlotModel plot, OutputDiagnosis output, Func<RowEvidence, (double, double)> place)
    {
        IEnumerable<(double, double)> With(Verdict? verdict) => Charts.Thin([.. output.Rows.Where(row => row.Verdict == verdict)]).Select(place);
        return plot.Points(With(null), 0, "in order").Points(With(Verdict.Outlier), 1, "outlier", 4.5).Points(With(Verdict.Atypical), 2, "atypical", 4.5);
    }
}
