using OxyPlot;
using SoftSensor.Calibration.Fitting;
using SoftSensor.Calibration.Fitting.Screening;
using SoftSensor.Calibration.Reports;
using static SoftSensor.Figures;

namespace SoftSensor.Calibration.Diagnosis;

/// <summary>Lays out a diagnosis for people, as a table and as a page.</summary>
internal static class DiagnosisReport
{
    private const int MaxRowsOnPage = 200;
    private const double FindingSize = 4.5;

    public static IReadOnlyList<string> Header { get; } =
        ["row", "output", "verdict", "measured", "expected", "score", "geostat R2", "gp R2", "evidence"];

    public static string Key =>
        "The score is the difference from the expected value in multiples of the other rows' scatter. " +
        "R2 is by leave-one-out, without -> with the row.";

    public static string[] Row(Finding finding)
    {
        static string Change(R2Change? change) => change is { } known ? $"{Fixed(known.Without, 3)} -> {Fixed(known.With, 3)}" : "-";

        // Enough digits to show the difference, even beside a large offset.
        int digits = (int)Math.Clamp(2.5 + Math.Log10(1 + Math.Abs(finding.Measured / (finding.Measured - finding.Expected))), 4, 15);
        return
        [
            $"{finding.Row}", finding.Output.Name, finding.Verdict.ToString().ToLowerInvariant(),
            Round(finding.Measured, digits), Round(finding.Expected, digits), Round(finding.Score, 2),
            Change(finding.Geostat), Change(finding.Gp), finding.Reason,
        ];
    }

    public static ReportPage Of(TableDiagnosis diagnosis)
    {
        var page = new ReportPage($"Diagnosis of {diagnosis.Source}");
        foreach (string sentence in diagnosis.Summary())
        {
            Tone tone = diagnosis.Findings.Count > 0 ? Tone.Caution : Tone.Good;
            page = sentence.StartsWith("Caution:", StringComparison.Ordinal) ? page.Paragraph(sentence) : page.Verdict(tone, sentence);
        }

        page.Warnings(diagnosis.Warnings).Warnings(diagnosis.TableWarnings);
        foreach (OutputDiagnosis output in diagnosis.Outputs.Where(output => output.RowCount > 0))
        {
            AddOutput(page, output);
        }

        return page.Heading("How to read this")
            .Paragraph(
                "Each value is compared with what the other rows predict, with all the suspects set aside. " +
                "Row 1 is the first row of data. " + Key)
            .Paragraph(
                "An outlier stands alone. An atypical value is shared by neighbouring rows, or worsens the simple geostatistical " +
                "model while the Gaussian process predicts it.");
    }

    private static void AddOutput(ReportPage page, OutputDiagnosis output)
    {
        (string label, int found) = (output.Output.Label(), output.Findings.Count);
        page.Heading(label).Paragraph(
            $"{output.RowCount - found} of {output.RowCount} values are in order, and differ from what is expected by " +
            $"{Round(output.Scatter, 3)} (root mean square)." +
            (found > MaxRowsOnPage ? $" The worst {MaxRowsOnPage} of {found} are listed." : ""));
        if (found > 0)
        {
            page.Table(
                [Header[0], "line", .. Header.Skip(1)],
                output.Findings.Take(MaxRowsOnPage).Select(one => (string[])[$"{one.Row}", $"{one.Line}", .. Row(one)[1..]]));
        }

        PlotModel agreement = Charts.Create(output.Output.Titled("expected"), output.Output.Titled("measured")).Guide(slope: 1)
            .WithEqualAxes(output.Rows.SelectMany(row => new[] { row.Expected, row.Measured }));
        page.Chart(
            ByVerdict(agreement, output, row => (row.Expected, row.Measured)),
            "A value on the dashed line is exactly what the other rows predict.");
        page.Chart(
            ByVerdict(Charts.Create("row", "score, signed").Guide(), output, row => (row.Row + 1, Math.CopySign(row.Score, row.Residual))),
            "The scores are in the table's order. Suspects that follow one another suggest an event on the bench.");
    }

    private static PlotModel ByVerdict(PlotModel plot, OutputDiagnosis output, Func<RowEvidence, (double, double)> place)
    {
        IEnumerable<(double, double)> With(Verdict? verdict) =>
            Charts.Thin([.. output.Rows.Where(row => row.Verdict == verdict)], row => row.Score).Select(place);
        return plot.Points(With(null), 0, "in order")
            .Points(With(Verdict.Outlier), 1, "outlier", FindingSize)
            .Points(With(Verdict.Atypical), 2, "atypical", FindingSize);
    }
}
