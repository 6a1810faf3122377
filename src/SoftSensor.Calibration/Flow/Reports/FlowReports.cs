using OxyPlot;
using SoftSensor.Calibration.Flow.Design;
using SoftSensor.Calibration.Flow.Evaluation;
using SoftSensor.Calibration.Flow.Learning;
using SoftSensor.Calibration.Reports;
using SoftSensor.Flow;

namespace SoftSensor.Calibration.Flow.Reports;

/// <summary>The pages that the flow commands write.</summary>
internal static class FlowReports
{
    private const string Simulated = "An error on simulated sections ranks meters well, but is not a calibration in a real pipe.";

    /// <summary>About what a standard traverse achieves, and twice that.</summary>
    private const double GoodError = 0.01, PoorError = 0.02;
    private const double PoorCoverage = 0.9;

    /// <summary>In per cent. Near zero flow a pitot's interval has no bound, and would flatten the rest of its chart.</summary>
    private const double WidestPitotInterval = 10;

    public static ReportPage OfBuild(MeterFit calibration, string meterName)
    {
        FlowModel model = calibration.Model;
        ReportPage page = new ReportPage($"Flow meter {meterName}".TrimEnd()).Verdict(
            ToneOf(calibration.HeldOutError),
            $"Behind fittings this meter is typically within {Figures.Percent(calibration.HeldOutError, 2)} of a turbulent flow, "
            + $"and 1% of noise on each probe adds {Figures.Fixed(calibration.Typical.NoiseGain, 2)}%. {Simulated}");
        return page.Warnings(calibration.Warnings)
            .Layout(model.Probes)
            .Chart(
                IntervalChart(model),
                "This is the interval in developed flow with every probe working. Distortion and lost probes widen it.",
                height: SectionCharts.Height)
            .Heading("How it was made")
            .Table(["item", "value"], model.Provenance.Select(entry => new[] { entry.Key, entry.Value }))
            .Heading("Weights at Reynolds 1e5")
            .Table(["probe", "r", "angle", "weight"], model.Probes.Zip(calibration.Typical.Weights, (probe, weight) =>
                new[] { probe.Name, Figures.Fixed(probe.R, 3), Figures.Fixed(probe.Angle, 1), Figures.Fixed(weight, 5) }));
    }

    public static ReportPage OfEvaluation(MeterEvaluation evaluation, string meterPath)
    {
        (string name, TrialScores scores) = (evaluation.Headline.Groups[0].Name, evaluation.Headline.Groups[0].Scores);
        ReportPage page = new ReportPage($"Evaluation of {Path.GetFileName(meterPath)}")
            .Verdict(
                ToneOf(scores.Rms),
                $"On the sections ({name}) the RMS error is {Figures.Percent(scores.Rms, 2)}, "
                + $"and the worst error is {Figures.Percent(scores.Worst)}.")
            .Verdict(
                scores.Coverage < PoorCoverage ? Tone.Poor : Tone.Good,
                $"The 95% interval, on average ±{Figures.Percent(scores.MeanHalfWidth, 2)}, "
                + $"holds the true flow in {Figures.Percent(scores.Coverage)} of the readings.")
            .Paragraph($"{evaluation.Conditions} {Simulated}")
            .Layout(evaluation.Meter.Probes)
            .Chart(DistanceChart(evaluation), "These fittings cause the largest errors.", height: SectionCharts.Height)
            .Scores(evaluation.Regimes)
            .Scores(evaluation.Zones)
            .Heading("Beside other methods")
            .Scores(evaluation.Methods);
        double reach = 100 * evaluation.Methods.Groups.Select(group => group.Scores.Worst)
            .Where(double.IsFinite).Order().Reverse().Skip(1).DefaultIfEmpty(0.01).First();
        foreach (TrialGroup method in evaluation.Methods.Groups)
        {
            page.Chart(
                Charts.Histogram("error [%]", method.Trials.Select(trial => 100 * trial.Error), (-reach, reach), bins: 41),
                $"These are the errors of {method.Name}.",
                360,
                260);
        }

        return page.Heading("By geometry and distance").Scores(evaluation.Geometries).Scores(evaluation.Distances)
            .Heading("With one faulty probe")
            .Paragraph("Each probe fails in turn. The last column is the share of readings in which a probe was called suspect.")
            .Scores(evaluation.Faults);
    }

    public static ReportPage OfDesign(MeterDesign design)
    {
        DesignedMeter chosen = design.Chosen;
        PlotModel curve = Charts.Create("probes", "RMS error [%]")
            .Curve(
                design.ByCount.Select(meter => ((double)meter.Meter.Probes.Count, 100 * meter.Calibration.HeldOutError)),
                0,
                "perfect probes")
            .Curve(
                design.ByCount.Select(meter => ((double)meter.Meter.Probes.Count, 100 * meter.ErrorWithNoise)),
                2,
                $"{Figures.Percent(chosen.Meter.Noise.Relative)} of noise")
            .Points([(chosen.Meter.Probes.Count, 100 * chosen.ErrorWithNoise)], 1, "this meter", size: 5);
        curve.Axes[1].Minimum = 0;
        return new ReportPage("Flow meter design")
            .Verdict(
                ToneOf(chosen.ErrorWithNoise),
                $"With the probes' noise, this layout has an RMS error of {Figures.Percent(chosen.ErrorWithNoise, 2)}. "
                + $"Place the probes in rings, with {chosen.Rings} of the radius.")
            .Paragraph(FormattableString.Invariant(
                $"Probes keep {design.Limits.Clearance} of the radius from the wall and {design.Limits.Spacing} from each other. ")
                + $"{MeterDesign.Caveat} {Simulated}")
            .Layout(chosen.Meter.Probes)
            .Chart(curve, "Each error is that of the best layout found for that number of probes.", height: SectionCharts.Height)
            .Table(MeterDesign.Header, design.Rows);
    }

    public static ReportPage OfProfile(FlowModel model, double[] speeds, FlowProfile profile)
    {
        string unit = model.Instruments.ProbeUnit;
        return new ReportPage("Reconstructed section")
            .Verdict(profile.Quality == Quality.Good ? Tone.Good : Tone.Caution, $"This reading is {profile.Quality.Name()}.")
            .Paragraph(Describe(profile))
            .Flags(profile.Flags.Select(flag => (flag, flag)), ofMeter: true)
            .Chart(
                SectionCharts.Speeds(profile, model.Probes),
                "The colour is the axial speed. A cross is a probe that was left out.",
                height: SectionCharts.Height)
            .Chart(
                Charts.Create("position / radius", "speed [m/s]").Curve(Diameter(0), 0, "along x").Curve(Diameter(90), 2, "along y"),
                "The lines are the speed along two diameters. Between the outermost probes and the wall it follows the wall law.",
                height: SectionCharts.Height)
            .Table(["probe", $"read [{unit}]", $"reconstructed [{unit}]", "used"], model.Probes.Select((probe, index) =>
                new[]
                {
                    probe.Name,
                    Figures.Round(speeds[index]),
                    Figures.Round(model.Instruments.ReadingOf(profile.SpeedAt(probe.R, probe.Angle), speeds.AsSpan(model.Probes.Count))),
                    profile.Uses(index) ? "yes" : "no",
                }));

        IEnumerable<(double, double)> Diameter(double angle) => Enumerable.Range(-60, 121)
            .Select(step => double.SinPi(step / 120.0))
            .Select(position => (position, profile.SpeedAt(Math.Abs(position), position < 0 ? angle + 180 : angle)));
    }

    public static string Describe(FlowProfile profile) =>
        $"The flow is {Figures.Round(profile.Flow.Value, 5)} m³/s, "
        + $"with a 95% interval of {Figures.Round(profile.Flow.Low, 5)} to {Figures.Round(profile.Flow.High, 5)}. "
        + $"Its quality is {profile.Quality.Name()}{(profile.Flags.Count > 0 ? ": " : "")}{string.Join(", ", profile.Flags)}.";

    private static Tone ToneOf(double error) => error < GoodError ? Tone.Good : error < PoorError ? Tone.Caution : Tone.Poor;

    private static ReportPage Scores(this ReportPage page, TrialTable table) => page.Table(table.Header, table.Rows);

    private static PlotModel IntervalChart(FlowModel model)
    {
        Estimator estimator = model.CreateEstimator();
        var flow = new Estimate[1];
        PlotModel plot = Charts.Create("log10 of the Reynolds number", "95% half-width [%]");
        plot.Curve(Enumerable.Range(50, 91).Select(step =>
        {
            estimator.Estimate(model.DevelopedReading(Math.Pow(10, step / 20.0)), flow);
            return (step / 20.0, 100 * ((flow[0].High / flow[0].Value) - 1));
        }));
        (plot.Axes[1].Minimum, plot.Axes[1].Maximum) = (0, model.Instruments.Pitot is null ? double.NaN : WidestPitotInterval);
        return plot;
    }

    private static PlotModel DistanceChart(MeterEvaluation evaluation)
    {
        PlotModel plot = Charts.Create("diameters behind the fitting", "RMS error [%]");
        IEnumerable<TrialGroup> compared = evaluation.Geometries.Groups
            .Where(group => group.Trials.Any(evaluation.Setup.IsCompared))
            .OrderByDescending(group => group.Scores.Rms);
        foreach ((int colour, TrialGroup geometry) in compared.Take(Charts.Palette.Count).Index())
        {
            var byDistance = geometry.Trials.GroupBy(trial => trial.Section.Distance).OrderBy(at => at.Key);
            plot.Curve(byDistance.Select(at => (at.Key, 100 * TrialScores.Of(at).Rms)), colour, geometry.Name);
        }

        plot.Axes[1].Minimum = 0;
        return plot;
    }
}
