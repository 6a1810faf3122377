using OxyPlot;
using OxyPlot.Annotations;
using SoftSensor.Calibration.Flow.Reports;
using SoftSensor.Calibration.Reports;
using SoftSensor.Flow;

namespace SoftSensor.Calibration.Tests.Reports;

public class ChartTests
{
    [Fact]
    public void Thinning_keeps_the_worst_rows_in_their_order()
    {
        int[] rows = [.. Enumerable.Range(0, 100_000)];

        IReadOnlyList<int> kept = Charts.Thin(rows, row => row switch { 12_347 => 9, 99_999 => -9, _ => Math.Sin(row) });

        Assert.InRange(kept.Count, Charts.MaxPoints / 2, Charts.MaxPoints);
        Assert.Equal(kept.Order(), kept);
        Assert.Subset(kept.ToHashSet(), new HashSet<int> { 12_347, 99_999 });
    }

    [Fact]
    public void Equal_axes_span_both_the_measured_and_the_estimated() => Assert.All(
        Charts.Create("x", "y").WithEqualAxes([0, 100, double.NaN]).Axes, axis => Assert.Equal((-3, 103), (axis.Minimum, axis.Maximum)));

    [Fact]
    public void Ticks_differ_under_a_large_offset() =>
        Assert.Contains(">1000000002<", Charts.Create("x", "y").Points([(0, 1e9), (1, 1e9 + 5)]).ToSvg());

    [Fact]
    public void Probe_names_can_be_read_on_the_dark_end_of_the_scale()
    {
        var model = (FlowModel)SensorModel.Load(Repository.File("config/models/pipe.json"));
        PlotModel still = SectionCharts.Speeds(model.Reconstruct(new double[model.Probes.Count]), model.Probes);
        Assert.Equal([OxyColors.White], still.Annotations.OfType<PointAnnotation>().Select(name => name.TextColor).Distinct());
    }
}
