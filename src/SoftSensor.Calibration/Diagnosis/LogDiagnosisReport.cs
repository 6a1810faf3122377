using SoftSensor.Calibration.Fitting.Faults;
using SoftSensor.Calibration.Reports;
using static SoftSensor.Figures;

namespace SoftSensor.Calibration.Diagnosis;

/// <summary>Lays out the diagnosis of a log for people, as a table and as a page.</summary>
internal static class LogDiagnosisReport
{
    public const string Key =
        "The score is the difference from the expected value, in multiples of the scatter at other times with like inputs.";

    private const int MaxRowsOnPage = 200, MaxCloseUps = 6, SamplesAround = 25, CloseUpTicks = 4;

    public static IReadOnlyList<string> Header { get; } =
        ["rows", "output", "verdict", "fault", "measured", "expected", "score", "time", "file", "line"];

    public static string[] Row(LogFinding finding)
    {
        (Fault fault, FaultPlace place) = (finding.Evidence, finding.Place);
        return
        [
            place.Rows, finding.Screen.Output.Name, finding.Verdict.ToString().ToLowerInvariant(), fault.Name, Round(fault.Measured, 6),
            Round(fault.Expected), Round(fault.Score, 2), place.Times, Path.GetFileName(place.File), $"{place.Line}",
        ];
    }

    public static ReportPage Of(LogDiagnosis diagnosis)
    {
        var page = new ReportPage($"Diagnosis of {diagnosis.Source}");
        bool isSound = diagnosis.Findings.Count == 0 && diagnosis.Outputs.All(output => output is { Filled: null, LeadSeconds: 0 });

        // The summary opens with remarks on whole outputs, and the faults are worse news.
        int remarks = diagnosis.Outputs.Sum(output => FaultWarnings.OfWholeOutput(output.Screen).Count());
        IReadOnlyList<string> summary = diagnosis.Summary();
        foreach (string sentence in summary.Skip(remarks).Concat(summary.Take(remarks)))
        {
            page.Verdict(isSound ? Tone.Good : Tone.Caution, sentence);
        }

        page.Warnings(diagnosis.Warnings).Warnings(diagnosis.Outputs[0].Screen.Samples.Log.Columns.Source.Warnings);
        foreach ((int index, LogOutputDiagnosis output) in diagnosis.Outputs.Index().Where(output => output.Item.RowCount > 0))
        {
            AddOutput(page, diagnosis, output.Screen, index);
        }

        return page.Heading("How to read this").Paragraph(
            "Each value is compared with a rough model of the inputs' past, which is less exact than a fitted sensor. "
                + "Row 1 is the first row of data, and the count runs on through several files. " + Key);
    }

    private static void AddOutput(ReportPage page, LogDiagnosis diagnosis, OutputScreen output, int index)
    {
        LogFinding[] findings = [.. diagnosis.Findings.Where(finding => ReferenceEquals(finding.Screen, output))];
        int count = output.Samples.Count;
        page.Heading(output.Output.Label()).Paragraph(
            $"{count - output.Faults.Sum(fault => fault.Count)} of {count} values are in order, and usually differ from what is expected "
                + $"by about {Round(output.Model!.Scatter, 2)}."
                + (findings.Length > MaxRowsOnPage ? $" The worst {MaxRowsOnPage} of {findings.Length} faults are listed." : ""));
        if (findings.Length > 0)
        {
            page.Table(Header, findings.Take(MaxRowsOnPage).Select(Row));
        }

        Samples samples = output.Samples;
        var expected = output.Model.Expected.Index().ToDictionary(one => samples.Row(one.Index), one => one.Item);
        LogValues values = FaultReport.Values(output, index, row => Estimate.None with { Value = expected[row] }, ["atypical", "outlier"]);
        var recordings = FaultReport.Recordings(samples.Log, diagnosis.TimeColumn, expected.ContainsKey);
        page.OverTime(values, recordings, "The line is the value that is expected from the inputs. It breaks where the log pauses.");
        foreach ((Fault fault, FaultPlace place) in findings.Take(MaxCloseUps).Select(finding => (finding.Evidence, finding.Place)))
        {
            int around = Math.Max(SamplesAround, fault.Count / 2);
            int[] rows = [.. Enumerable.Range(fault.First - around, fault.Count + (2 * around))
                .Where(sample => samples.AreInOneRecording(sample, fault.First)).Select(samples.Row)];
            var closeUp = new Trace(values, [rows], recordings[samples.Recordings[fault.First]].Axis);
            page.Chart(TraceCharts.Picture(closeUp, CloseUpTicks), $"The fault '{fault.Name}' is in {place}.");
        }
    }
}
