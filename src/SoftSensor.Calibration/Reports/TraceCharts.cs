using OxyPlot;

namespace SoftSensor.Calibration.Reports;

/// <summary>Draws a log's measurements and estimates over time, as they show on paper and without a script.</summary>
internal static class TraceCharts
{
    private const int RecordingsApart = 4, PointsDrawn = 1000, TicksAcrossPage = 8;
    private const double DotSize = 1.8, LoneSize = 1.1, MarkSize = 3.5;

    /// <summary>Adds a chart for each of a few recordings, or one for them all. A start says where in the file to look.</summary>
    public static ReportPage OverTime(
        this ReportPage page, LogValues values, IEnumerable<(int[] Rows, TimeAxis Axis, string Start)> recordings, string caption)
    {
        var all = recordings.Where(one => one.Rows.Length > 0).ToList();
        foreach (var shown in all.Chunk(all.Count > RecordingsApart ? all.Count : 1))
        {
            var trace = new Trace(values, shown.Select(one => one.Rows), shown[0].Axis);
            string which = all.Count == 1 ? "" : shown is [var only] ? $"This recording starts at {only.Start}. "
                : $"These are all {all.Count} recordings{(trace.IsByRow ? $", by {values.RowName} because their times overlap" : "")}. ";
            string thinned = trace.Rows.Length > PointsDrawn ? " On paper, the chart keeps only the highest and lowest values." : "";
            page.Zoomable(trace, Picture(trace, TicksAcrossPage), which + caption + thinned);
        }

        return page;
    }

    public static PlotModel Picture(Trace trace, int ticks)
    {
        int[] places = trace.Outline(PointsDrawn);
        int[][] pieces = [.. places.GroupBy(place => trace.Pieces[place]).Select(piece => piece.ToArray())];
        (double X, Estimate Y)[] line =
            [.. pieces.SelectMany(piece => piece.Select(at => (trace.X(at), trace[at].Estimated)).Append((double.NaN, Estimate.None)))];
        PlotModel plot = Charts.Create(trace.Axis.Title, trace.Values.Output.Label())
            .Band([.. line.Select(point => (point.X, point.Y.Low, point.Y.High))])
            .Curve(line.Select(point => (point.X, point.Y.Value)), 0, "estimated")
            .Points(pieces.Where(one => one is [_]).Select(one => (trace.X(one[0]), trace[one[0]].Estimated.Value)), size: LoneSize);
        foreach ((int mark, string name) in trace.Values.MarkNames.Prepend("measured").Index())
        {
            IEnumerable<int> marked = places.Where(place => trace[place].Mark == mark);
            plot.Points(marked.Select(place => (trace.X(place), trace[place].Measured)), 1 + mark, name, mark == 0 ? DotSize : MarkSize);
        }

        trace.Axis.Mark(plot.Axes[0], trace.X(0), trace.X(places[^1]), ticks);
        return plot;
    }
}
