using OxyPlot;
using SoftSensor.Calibration.Reports;
using SoftSensor.Memory;

namespace SoftSensor.Calibration.Behaviour;

/// <summary>The parts of a report that need only the model: each input's effect, and with a memory its step responses.</summary>
internal sealed class ModelCharts(SensorModel model)
{
    private const int InputsPlotted = 24, ResponsePoints = 120, MinResponseSteps = 8;

    // A response is drawn until a little after it has settled.
    private const double SettlingsShown = 1.5;

    private readonly InputSpan[] spans = InputSpan.Of(model);
    private readonly double[][] relevance = InputEffects.Relevance(model);
    private readonly Lazy<StepResponse[][]?> responses = new(() => model is MemoryModel memory ? StepResponse.Of(memory) : null);

    public static IReadOnlyList<string> ResponseHeader { get; } = ["output", "input", "step", "change", "delay [s]", "settles in [s]"];

    public static string[] ResponseRow(Quantity output, Quantity input, StepResponse response) =>
    [
        output.Label(), input.Label(), Figures.Round(response.Size, 3), Figures.Round(response.Final, 3),
        Figures.Round(response.DelaySeconds, 3), Figures.Round(response.SettlingSeconds, 3),
    ];

    /// <summary>A page on the model alone.</summary>
    public ReportPage Page(string name)
    {
        var page = new ReportPage($"The model {name}");
        foreach ((int output, Quantity quantity) in model.Outputs.Index())
        {
            page.Heading(quantity.Label());
            if (model is MemoryModel memory && memory.Responses[output].Excerpt is { Seconds: [_, ..] } kept)
            {
                LogPoint At(int at) => new(kept.Seconds[at], kept.Measured[at], Estimate.None with { Value = kept.Estimated[at] });
                page.OverTime(
                    new(quantity, At, [], "sample"),
                    [([.. Enumerable.Range(0, kept.Seconds.Length)], new("time since the excerpt began [s]"), "")],
                    "The model keeps this excerpt of its log. The line is the estimate of a model that was fitted without those rows.");
            }

            AddBehaviour(page, output);
        }

        return AddProvenance(page);
    }

    public ReportPage AddProvenance(ReportPage page) =>
        page.Heading("How the model was made").Table(["item", "value"], model.Provenance.Select(line => new[] { line.Key, line.Value }));

    public ReportPage AddBehaviour(ReportPage page, int output)
    {
        int[] varying = [.. Enumerable.Range(0, spans.Length).Where(input => spans[input].Least < spans[input].Greatest)
            .OrderByDescending(input => relevance[output][input])];
        int[] shown = [.. varying.Take(InputsPlotted)];
        if (responses.Value is { } steps)
        {
            page.Paragraph("The table and the charts show how the estimate responds when one input steps from the most typical row.")
                .Table(
                    ResponseHeader, varying.Select(input => ResponseRow(model.Outputs[output], model.Inputs[input], steps[input][output])));
            Array.ForEach(shown, input => AddResponse(page, model.Outputs[output], model.Inputs[input], steps[input][output]));
        }

        Estimator estimator = model.CreateEstimator();
        CurvePoint[][] curves = [.. shown.Select(input => InputEffects.Curve(estimator, model.TypicalReading(), input, spans[input]))];
        Estimate[] all = [.. curves.SelectMany(curve => curve.Select(point => point.Estimates[output]))
            .Where(estimate => double.IsFinite(estimate.Value))];
        page.Paragraph(
            $"These charts show each input's {(model.HasMemory ? "steady " : "")}effect, with the strongest first"
            + $"{ReportPage.FirstOf(shown.Length, varying.Length)}. The other inputs stay as in the most typical row. "
            + "The band is the 95% interval, which widens away from the data.");
        foreach ((int input, CurvePoint[] curve) in shown.Zip(curves).Where(_ => all.Length > 0))
        {
            PlotModel plot = Effect(spans[input], curve, output);
            string share = Figures.Percent(relevance[output][input], 0), key = plot.NameLevels(model.Inputs[input]);
            (plot.Axes[1].Minimum, plot.Axes[1].Maximum) = (all.Min(estimate => estimate.Low), all.Max(estimate => estimate.High));
            page.Chart(plot, $"{model.Inputs[input].Name} has {share} of the inputs' influence.{key}");
        }

        return page;
    }

    private static void AddResponse(ReportPage page, Quantity output, Quantity input, StepResponse response)
    {
        double wanted = Math.Max(MinResponseSteps, SettlingsShown * response.SettlingSeconds / response.StepSeconds);
        int shown = (int)Math.Min(wanted, response.Changes.Length);
        IEnumerable<(double, double)> points = Enumerable.Range(0, shown).Where(step => step % (1 + (shown / ResponsePoints)) == 0)
            .Select(step => (step * response.StepSeconds, response.Changes[step]));
        page.Chart(
            Charts.Create("time since the step [s]", output.Titled("change")).Guide()
                .Curve(points.Prepend((-response.StepSeconds, 0))),
            $"{input.Name} steps by {Figures.Round(response.Size, 3)} {input.Unit}".TrimEnd() + ".");
    }

    private PlotModel Effect(InputSpan span, CurvePoint[] curve, int output)
    {
        PlotModel plot = Charts.Create(span.Quantity.Label(), model.Outputs[output].Label());
        (double, double, double)[] intervals =
            [.. curve.Select(point => (point.Input, point.Estimates[output].Low, point.Estimates[output].High))];
        IEnumerable<(double, double)> values = curve.Select(point => (point.Input, point.Estimates[output].Value));
        return span.IsText ? plot.Whiskers(intervals, width: 10).Points(values, size: 5) : plot.Band(intervals).Curve(values);
    }
}
