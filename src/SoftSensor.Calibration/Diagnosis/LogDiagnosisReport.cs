using OxyPlot;
using SoftSensor.Calibration.Fitting.Faults;
using SoftSensor.Calibration.Reports;
using static SoftSensor.Figures;

namespace SoftSensor.Calibration.Diagnosis;

/// <summary>Lays out the diagnosis of a log for people, as a table and as a page.</summary>
internal static class LogDiagnosisReport
{
    public const string Key =
        "The score is the difference from the expected value, in multiples of the scatter at other times with like inputs.";

    private const int MaxRowsOnPage = 200, MaxCloseUps = 6, SamplesAround = 25;
    private const double SoundSize = 1.8, FaultSize = 2.8;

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
        foreach (string sentence in diagnosis.Summary())
        {
            page.Verdict(isSound ? Tone.Good : Tone.Caution, sentence);
        }

        foreach (CalibrationWarning warning in diagnosis.Warnings)
        {
            page.Paragraph(warning.Message);
        }

        foreach (OutputScreen output in diagnosis.Outputs.Where(output => output.RowCount > 0).Select(output => output.Screen))
        {
            AddOutput(page, output, [.. diagnosis.Findings.Where(finding => ReferenceEquals(finding.Screen, output))]);
        }

        return page.Heading("How to read this").Paragraph(
            "Each value is compared with a rough model of the inputs' past, which is less exact than a fitted sensor. "
                + "Row 1 is the first row of data, and the count runs on through several files. " + Key);
    }

    private static void AddOutput(ReportPage page, OutputScreen output, LogFinding[] findings)
    {
        int count = output.Samples.Count;
        page.Heading(output.Output.Label()).Paragraph(
            $"{count - output.Faults.Sum(fault => fault.Count)} of {count} values are in order, and usually differ from what is expected "
                + $"by about {Round(output.Model!.Scatter, 2)}."
                + (findings.Length > MaxRowsOnPage ? $" The worst {MaxRowsOnPage} of {findings.Length} faults are listed." : ""));
        if (findings.Length > 0)
        {
            page.Table(Header, findings.Take(MaxRowsOnPage).Select(Row));
        }

        page.WideChart(Chart(output, 0, count - 1), "The whole log." + (count > Charts.MaxPoints ? " A sample of it is drawn." : ""));
        foreach ((Fault fault, FaultPlace place) in findings.Take(MaxCloseUps).Select(finding => (finding.Evidence, finding.Place)))
        {
            int around = Math.Max(SamplesAround, fault.Count / 2);
            PlotModel closeUp = Chart(output, Math.Max(0, fault.First - around), Math.Min(count - 1, fault.Last + around));
            page.Chart(closeUp, $"{fault.Name}: {place}");
        }
    }

    private static PlotModel Chart(OutputScreen output, int first, int last)
    {
        (Samples samples, double[] expected) = (output.Samples, output.Model!.Expected);
        bool IsShown(int sample) => sample >= first && sample <= last;
        IEnumerable<(double, double)> Of(IEnumerable<int> some, double[] values) =>
            Charts.Thin([.. some.Where(IsShown)], sample => samples.Values[sample] - expected[sample])
                .Select(sample => (samples.Row(sample) + 1.0, values[sample]));
        IEnumerable<int> Faulty(bool plain) => output.Faults.Where(fault => fault.IsPlain == plain).SelectMany(fault => fault.Samples);
        return Charts.Create("row", output.Output.Label())
            .Curve(Of(Enumerable.Range(first, last - first + 1), expected), 5, "expected")
            .Points(Of(samples.Outside(output.Faults.SelectMany(fault => fault.Samples)), samples.Values), 0, "in order", SoundSize)
            .Points(Of(Faulty(plain: true), samples.Values), 1, "outlier", FaultSize)
            .Points(Of(Faulty(plain: false), samples.Values), 2, "atypical", FaultSize);
    }
}
