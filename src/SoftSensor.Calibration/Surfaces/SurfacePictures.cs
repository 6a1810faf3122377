using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Series;
using SoftSensor.Calibration.Reports;
using SoftSensor.Kriging;

namespace SoftSensor.Calibration.Surfaces;

/// <summary>Draws a survey's variogram and surfaces as SVG.</summary>
internal static class SurfacePictures
{
    private const int NodesAlong = 200;
    private const int CurveSteps = 120;
    private const int ModelsDrawn = 3;

    public static string Of(VariogramStudy study)
    {
        double reach = study.Classical.Bins[^1].Distance * 1.03;
        PlotModel plot = Charts.Create("distance", $"semivariance of {study.Survey.Output.Label()}")
            .Points(study.Classical.Bins.Select(bin => (bin.Distance, bin.Semivariance)), 0, "classical", 4.5)
            .Points(study.Robust.Bins.Select(bin => (bin.Distance, bin.Semivariance)), 1, "robust", 3);
        foreach ((int rank, SpatialModel model) in study.Models.Take(ModelsDrawn).Index())
        {
            IEnumerable<double> distances = Enumerable.Range(0, CurveSteps + 1).Select(step => reach * Math.Max(1e-9, step) / CurveSteps);
            plot.Curve(distances.Select(distance => (distance, model.Semivariance(distance))), 2 + rank, model.Name);
        }

        plot.Axes[0].Minimum = plot.Axes[1].Minimum = 0;
        return plot.ToSvg(720, 460);
    }

    public static string Of(TrendStudy study)
    {
        Survey survey = study.Survey;
        MapGrid grid = MapGrid.Over(survey.Points.Extent(0), survey.Points.Extent(1), NodesAlong);
        double[] Fill(Func<double, double, double> surface) =>
            [.. Enumerable.Range(0, grid.Count).Select(node => surface(grid[node].X, grid[node].Y))];
        var values = new Extent(survey.Observations.Values.Min(), survey.Observations.Values.Max());
        return Stacked(
            survey,
            grid,
            new Panel(
                $"{survey.Output.Name}, degree {study.Degree}",
                Fill((x, y) => study.Surface.Predict(x, y).Mean),
                OxyPalettes.Viridis(),
                values),
            new Panel($"{survey.Output.Name}, median polish", Fill((x, y) => study.Polish.Predict(x, y)), OxyPalettes.Viridis(), values));
    }

    public static string Of(KrigedMap map, Extent x, Extent y, CancellationToken cancellation)
    {
        MapGrid grid = MapGrid.Over(x, y, NodesAlong);
        Prediction[] predictions = [.. map.Over(grid, cancellation)];

        // With a nugget, a node on a well is a pinhole that would take up the whole colour scale.
        static Panel Scaled(string title, double[] values, OxyPalette palette) =>
            new(title, values, palette, new Extent(Order.Quantile(values, 0.001), Order.Quantile(values, 0.999)));
        return Stacked(
            map.Survey,
            grid,
            Scaled(map.Survey.Output.Label(), [.. predictions.Select(prediction => prediction.Mean)], OxyPalettes.Viridis()),
            Scaled("standard deviation", [.. predictions.Select(prediction => prediction.StandardDeviation)], OxyPalettes.Magma()));
    }

    /// <summary>Two maps, one above the other, to scale unless that would make them slivers.</summary>
    private static string Stacked(Survey survey, MapGrid grid, Panel upper, Panel lower)
    {
        const double Gap = 0.04;
        const int LongerSide = 620, Left = 85, Right = 95, Top = 12, Bottom = 50;
        PlotModel plot = Charts.Create(survey.Inputs[0].Label(), survey.Inputs[1].Label());
        plot.Axes.Add(Charts.Axis(AxisPosition.Left, survey.Inputs[1].Label()));
        (plot.Axes[0].Minimum, plot.Axes[0].Maximum) = Padded(grid.X);
        AddPanel(plot, plot.Axes[1], survey, grid, upper, 0.5 + (Gap / 2), 1);
        AddPanel(plot, plot.Axes[2], survey, grid, lower, 0, 0.5 - (Gap / 2));
        (plot.PlotMargins, plot.Padding, plot.PlotAreaBorderThickness) = (new OxyThickness(Left, Top, Right, Bottom), default, default);
        double aspect = Math.Clamp(grid.Y.Width / grid.X.Width, 0.28, 1.6), width = LongerSide / Math.Max(1, 1.2 * aspect);
        return plot.ToSvg((int)width + Left + Right, (int)(2 * aspect * width / (1 - Gap)) + Top + Bottom);
    }

    private static (double, double) Padded(Extent side) => (side.Least - (0.015 * side.Width), side.Most + (0.015 * side.Width));

    private static void AddPanel(PlotModel plot, Axis vertical, Survey survey, MapGrid grid, Panel panel, double from, double to)
    {
        string key = $"y{plot.Series.Count}", colourKey = $"colour{plot.Series.Count}";
        (vertical.Key, vertical.StartPosition, vertical.EndPosition) = (key, from, to);
        (vertical.Minimum, vertical.Maximum) = Padded(grid.Y);
        double slack = 1e-6 * Math.Max(Math.Abs(panel.Colours.Middle), Math.Sqrt(survey.Variance));
        plot.Axes.Add(new LinearColorAxis
        {
            Key = colourKey,
            Position = AxisPosition.Right,
            StartPosition = from,
            EndPosition = to,
            Title = Charts.Plain(panel.Title),
            Palette = panel.Palette,
            Minimum = panel.Colours.Least - slack,
            Maximum = panel.Colours.Most + slack,
            IntervalLength = 40,
            AxisTitleDistance = 18,
            MinorTickSize = 0,
            LabelFormatter = vertical.LabelFormatter,
        });

        double[,] cells = new double[grid.Columns, grid.Rows];
        foreach ((int node, double value) in panel.Values.Index())
        {
            cells[node % grid.Columns, node / grid.Columns] = value;
        }

        plot.Series.Add(new HeatMapSeries
        {
            X0 = grid.X.Least,
            X1 = grid.X.Most,
            Y0 = grid.Y.Least,
            Y1 = grid.Y.Most,
            Data = cells,
            YAxisKey = key,
            ColorAxisKey = colourKey,
        });
        var places = new LineSeries
        {
            YAxisKey = key,
            LineStyle = LineStyle.None,
            MarkerType = MarkerType.Circle,
            MarkerSize = survey.Count > 300 ? 1.5 : 3,
            MarkerFill = OxyColors.White,
            MarkerStroke = OxyColors.Black,
        };
        places.Points.AddRange(
            Charts.Thin([.. Enumerable.Range(0, survey.Count)]).Select(row => new DataPoint(survey.Points[row][0], survey.Points[row][1])));
        plot.Series.Add(places);
    }

    private sealed record Panel(string Title, double[] Values, OxyPalette Palette, Extent Colours);
}
