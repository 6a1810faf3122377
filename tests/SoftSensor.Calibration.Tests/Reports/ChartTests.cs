using OxyPlot;
using OxyPlot.Annotations;
using SoftSensor.Calibration.Flow;
using SoftSensor.Calibration.Reports;
using SoftSensor.Flow;

namespace SoftSensor.Calibration.Tests.Reports;

public class ChartTests
{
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
