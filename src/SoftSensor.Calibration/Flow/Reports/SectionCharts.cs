using OxyPlot;
using OxyPlot.Annotations;
using OxyPlot.Axes;
using OxyPlot.Series;
using SoftSensor.Calibration.Reports;
using SoftSensor.Flow;

namespace SoftSensor.Calibration.Flow.Reports;

/// <summary>Pictures of a pipe's section.</summary>
internal static class SectionCharts
{
    public const int Height = 420;
    private const int Pixels = 121;
    private const double Extent = 1.1;

    /// <summary>Names crowd one another beyond this many probes.</summary>
    private const int MaxNamed = 32;
    private const int LongestName = 10;

    public static ReportPage Layout(this ReportPage page, IReadOnlyList<Probe> probes) =>
        page.Chart(
            Outline().Probes(probes, _ => true, _ => OxyColors.Automatic),
            "The circles are the probes in the pipe's section. Angles run anticlockwise from the x axis.",
            height: Height);

    /// <summary>The reconstructed speed in colour, with a cross for each probe that was left out.</summary>
    public static PlotModel Speeds(FlowProfile profile, IReadOnlyList<Probe> probes)
    {
        var speeds = new double[Pixels, Pixels];
        for (int column = 0; column < Pixels; column++)
        {
            for (int row = 0; row < Pixels; row++)
            {
                (double x, double y) = ((2.0 * column / (Pixels - 1)) - 1, (2.0 * row / (Pixels - 1)) - 1);
                speeds[column, row] = double.Hypot(x, y) is <= 1 and var r
                    ? profile.SpeedAt(r, double.RadiansToDegrees(Math.Atan2(y, x)))
                    : double.NaN;
            }
        }

        PlotModel plot = Outline();
        LinearColorAxis scale = ColourScale([.. speeds.Cast<double>().Where(double.IsFinite).Order()]);
        plot.Axes.Add(scale);
        plot.Series.Add(new HeatMapSeries { X0 = -1, X1 = 1, Y0 = -1, Y1 = 1, Data = speeds, Interpolate = false });
        return plot.Probes(probes, profile.Uses, probe =>
            profile.SpeedAt(probe.R, probe.Angle) < double.Lerp(scale.Minimum, scale.Maximum, 0.4) ? OxyColors.White : OxyColors.Black);
    }

    /// <summary>The thin layer at the wall is left off the scale, which it would otherwise take most of.</summary>
    private static LinearColorAxis ColourScale(double[] ascending)
    {
        int tail = ascending.Length / 40;
        (double low, double high) = ascending[ascending.Length / 2] >= 0
            ? (ascending[tail], ascending[^1])
            : (ascending[0], ascending[^tail]);
        return new LinearColorAxis
        {
            Position = AxisPosition.Right,
            Title = "speed [m/s]",
            Minimum = low,
            Maximum = high > low ? high : low + 1,
            MinorTickSize = 0,
            Palette = OxyPalettes.Viridis(24),
            InvalidNumberColor = OxyColors.Transparent,
        };
    }

    private static PlotModel Outline()
    {
        PlotModel plot = Charts.Create("x / radius", "y / radius");
        plot.PlotType = PlotType.Cartesian;
        foreach (Axis axis in plot.Axes)
        {
            (axis.Minimum, axis.Maximum, axis.MajorStep, axis.MajorGridlineStyle) = (-Extent, Extent, 0.5, LineStyle.None);
        }

        plot.Annotations.Add(
            new EllipseAnnotation { Width = 2, Height = 2, Fill = OxyColors.Transparent, Stroke = OxyColors.DimGray, StrokeThickness = 3 });
        return plot;
    }

    private static PlotModel Probes(this PlotModel plot, IReadOnlyList<Probe> probes, Func<int, bool> isUsed, Func<Probe, OxyColor> ink)
    {
        foreach ((int index, Probe probe) in probes.Index())
        {
            plot.Annotations.Add(new PointAnnotation
            {
                X = probe.Point.X,
                Y = probe.Point.Y,
                Size = isUsed(index) ? 4 : 6,
                Shape = isUsed(index) ? MarkerType.Circle : MarkerType.Cross,
                Fill = OxyColors.White,
                Stroke = isUsed(index) ? OxyColors.Black : Charts.Palette[1],
                StrokeThickness = isUsed(index) ? 1.5 : 3,
                Text = probes.Count <= MaxNamed || !isUsed(index) ? Charts.Plain(Charts.Short(probe.Name, LongestName)) : null,
                TextColor = ink(probe),
                FontSize = 11,
            });
        }

        return plot;
    }
}
