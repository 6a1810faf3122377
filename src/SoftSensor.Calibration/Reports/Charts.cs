using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using OxyPlot;
using OxyPlot.Annotations;
using OxyPlot.Axes;
using OxyPlot.Legends;
using OxyPlot.Series;

namespace SoftSensor.Calibration.Reports;

/// <summary>The marks that all charts are drawn from, in one style.</summary>
internal static partial class Charts
{
    public const int Width = 480;
    public const int Height = 340;

    /// <summary>More points than this only make a page slow.</summary>
    public const int MaxPoints = 600;

    private const int WorstPoints = 30, LongestTitle = 32, LettersOnAxis = 36;

    // Ticks are written with exponents if they are this far apart, or all this small.
    private const double HugeStep = 1e7, TinyValue = 1e-3;

    /// <summary>Colours that stay distinct under colour blindness (Okabe and Ito). The second marks what needs attention.</summary>
    public static IReadOnlyList<OxyColor> Palette { get; } =
        [.. new[] { "#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9" }.Select(OxyColor.Parse)];

    private static OxyColor Grey => OxyColor.Parse("#7b8794");

    /// <summary>An empty chart. Its first axis is the horizontal one, and a series with a title joins its legend.</summary>
    public static PlotModel Create(string xTitle, string yTitle)
    {
        var plot = new PlotModel
        {
            Culture = CultureInfo.InvariantCulture,
            DefaultFont = "Helvetica, Arial, sans-serif",
            DefaultFontSize = 14,
            TextColor = OxyColor.Parse("#1f2933"),
            PlotAreaBorderColor = Grey,
            Padding = new OxyThickness(8, 10, 18, 8),
        };
        plot.Axes.Add(Axis(AxisPosition.Bottom, xTitle));
        plot.Axes.Add(Axis(AxisPosition.Left, yTitle));
        plot.Legends.Add(new Legend
        {
            LegendPlacement = LegendPlacement.Outside,
            LegendPosition = LegendPosition.TopLeft,
            LegendOrientation = LegendOrientation.Horizontal,
            LegendPadding = 4,
            LegendMargin = 2,
        });
        return plot;
    }

    public static LinearAxis Axis(AxisPosition position, string title)
    {
        var axis = new LinearAxis
        {
            Position = position,
            Title = Plain(Short(title, position == AxisPosition.Bottom ? 3 * LongestTitle / 2 : LongestTitle)),
            AxisTitleDistance = position == AxisPosition.Bottom ? 8 : 16,
            IntervalLength = position == AxisPosition.Bottom ? 70 : 45,
            MinimumPadding = 0.03,
            MaximumPadding = 0.03,
            MinorTickSize = 0,
            TicklineColor = Grey,
            MajorGridlineStyle = LineStyle.Solid,
            MajorGridlineColor = OxyColor.Parse("#e9ecef"),
        };
        bool HasExponents() => axis.ActualMajorStep >= HugeStep || Math.Max(-axis.ActualMinimum, axis.ActualMaximum) < TinyValue;
        axis.LabelFormatter = value =>
            value.ToString(value != 0 && HasExponents() ? "0.###########e0" : "0.###########", CultureInfo.InvariantCulture);
        return axis;
    }

    /// <summary>Cuts a long title in the middle, since like names differ at their ends, where the unit stands too.</summary>
    public static string Short(string title, int most = LongestTitle) =>
        title.Length <= most ? title : $"{title[..((most / 2) - 2)]}…{title[^((most / 2) + 1)..]}";

    /// <summary>An axis's title in a quantity's unit, under a heading that names the quantity.</summary>
    public static string Titled(this Quantity quantity, string title) => (quantity with { Name = title }).Label();

    /// <summary>Puts a text input's levels on the horizontal axis. If they do not fit they are numbered, and a key is returned.</summary>
    public static string NameLevels(this PlotModel plot, Quantity input)
    {
        if (input.Levels is not { } levels)
        {
            return "";
        }

        (Axis axis, bool fit) = (plot.Axes[0], levels.Count * (1 + levels.Max(level => level.Length)) <= LettersOnAxis);
        (axis.Minimum, axis.Maximum, axis.MajorStep) = (-0.5, levels.Count - 0.5, fit ? 1 : 1 + (3 * levels.Count / LettersOnAxis));
        axis.LabelFormatter = at => fit ? Plain(levels.ElementAtOrDefault((int)Math.Round(at))) ?? "" : $"{(int)at + 1}";
        return fit ? "" : $" Its levels are {string.Join(", ", levels.Select((level, at) => $"({at + 1}) {level}"))}.";
    }

    public static PlotModel Points(
        this PlotModel plot, IEnumerable<(double X, double Y)> points, int colour = 0, string? title = null, double size = 2.5)
    {
        var series =
            new ScatterSeries { Title = Plain(title), MarkerType = MarkerType.Circle, MarkerSize = size, MarkerFill = Colour(colour, 190) };
        series.Points.AddRange(Broken(points).Where(point => point.IsDefined()).Select(point => new ScatterPoint(point.X, point.Y)));
        return series.Points.Count > 0 ? plot.With(series) : plot;
    }

    public static PlotModel Curve(this PlotModel plot, IEnumerable<(double X, double Y)> points, int colour = 0, string? title = null)
    {
        var series = new LineSeries { Title = Plain(title), Color = Colour(colour), StrokeThickness = 2 };
        series.Points.AddRange(Broken(points));
        return plot.With(series);
    }

    public static PlotModel Band(
        this PlotModel plot, IReadOnlyList<(double X, double Low, double High)> points, int colour = 0, string? title = null)
    {
        var series = new AreaSeries
        {
            Title = Plain(title),
            Color = OxyColors.Transparent,
            Color2 = OxyColors.Transparent,
            Fill = Colour(colour, 50),
        };
        series.Points.AddRange(Broken(points.Select(point => (point.X, point.Low))));
        series.Points2.AddRange(Broken(points.Select(point => (point.X, point.High))));
        return plot.With(series);
    }

    /// <summary>A faint vertical stroke for each interval.</summary>
    public static PlotModel Whiskers(this PlotModel plot, IEnumerable<(double X, double Low, double High)> intervals, double width = 1)
    {
        var series = new LineSeries { Color = Colour(0, 55), StrokeThickness = width };
        series.Points.AddRange(
            intervals.SelectMany(bar => new DataPoint[] { new(bar.X, bar.Low), new(bar.X, bar.High), DataPoint.Undefined }));
        return plot.With(series);
    }

    /// <summary>A dashed line <c>y = slope x</c> to compare against.</summary>
    public static PlotModel Guide(this PlotModel plot, double slope = 0)
    {
        plot.Annotations.Add(new LineAnnotation { Slope = slope, Color = Grey, LineStyle = LineStyle.Dash });
        return plot;
    }

    /// <summary>Counts the values in equal bins. Give a range to make several histograms comparable.</summary>
    public static PlotModel Histogram(string xTitle, IEnumerable<double> values, (double Low, double High)? range = null, int bins = 30)
    {
        double[] finite = [.. values.Where(double.IsFinite)];
        (double low, double high) = range ?? (finite.DefaultIfEmpty().Min(), finite.DefaultIfEmpty().Max());
        double step = high > low ? (high - low) / bins : 1;
        var series = new RectangleBarSeries { FillColor = Colour(0), StrokeColor = Grey, StrokeThickness = 0.5 };
        foreach ((int bin, int count) in finite.CountBy(value => Math.Clamp((int)((value - low) / step), 0, bins - 1)))
        {
            series.Items.Add(new RectangleBarItem(low + (bin * step), 0, low + ((bin + 1) * step), count));
        }

        PlotModel plot = Create(xTitle, "count").With(series);
        (plot.Axes[0].Minimum, plot.Axes[0].Maximum, plot.Axes[1].Minimum) = (low - step, Math.Max(high, low + step) + step, 0);
        return plot;
    }

    /// <summary>At most <see cref="MaxPoints"/> items in their order: those with the largest errors, and an even sample.</summary>
    public static IReadOnlyList<T> Thin<T>(IReadOnlyList<T> items, Func<T, double>? error = null)
    {
        if (items.Count <= MaxPoints)
        {
            return items;
        }

        int[] worst = error is null
            ? []
            : [.. Enumerable.Range(0, items.Count).OrderByDescending(at => Math.Abs(error(items[at]))).Take(WorstPoints)];
        int even = MaxPoints - worst.Length;
        return [.. Enumerable.Range(0, even).Select(turn => (int)((long)turn * items.Count / even)).Union(worst).Order()
            .Select(at => items[at])];
    }

    /// <summary>An <c>svg</c> element that scales, for a page or as a file of its own.</summary>
    public static string ToSvg(this PlotModel plot, int width = Width, int height = Height, bool isOnPage = false)
    {
        plot.Background = isOnPage ? OxyColors.Undefined : OxyColors.White;
        using var buffer = new MemoryStream();
        new SvgExporter
        {
            Width = width,
            Height = height,
            IsDocument = false,
            UseVerticalTextAlignmentWorkaround = true,
            TextMeasurer = new PixelMeasurer(),
        }.Export(plot, buffer);
        if (plot.GetLastPlotException() is { } failure)
        {
            throw new InvalidOperationException($"A chart could not be drawn: {failure.Message}", failure);
        }

        string svg = Opening().Replace(Encoding.UTF8.GetString(buffer.ToArray()), $"<svg role=\"img\" viewBox=\"0 0 {width} {height}\"", 1);
        return SvgText.Compact(svg);
    }

    /// <summary>A user's text, without what XML cannot hold or the plot would read as a subscript.</summary>
    public static string? Plain(string? text) => text is null ? null : Unplottable().Replace(text, " ");

    private static OxyColor Colour(int index, byte opacity = 255) => OxyColor.FromAColor(opacity, Palette[index % Palette.Count]);

    /// <summary>A line breaks at a point that has no value.</summary>
    private static IEnumerable<DataPoint> Broken(IEnumerable<(double X, double Y)> points) =>
        points.Select(point => double.IsFinite(point.X + point.Y) ? new DataPoint(point.X, point.Y) : DataPoint.Undefined);

    private static PlotModel With(this PlotModel plot, Series series)
    {
        plot.Series.Add(series);
        return plot;
    }

    [GeneratedRegex(@"\A.*?<svg", RegexOptions.Singleline)]
    private static partial Regex Opening();

    [GeneratedRegex(@"[\p{Cc}\p{Cs}\uFFFE\uFFFF]|(?<=[_^])(?=\{)")]
    private static partial Regex Unplottable();

    // The plotter measures text in points but draws it in pixels, which would clip legends and crowd the axes.
    private sealed class PixelMeasurer() : PdfRenderContext(1, 1, OxyColors.White)
    {
        private const double PixelsPerPoint = 96.0 / 72;

        // A system without Helvetica or Arial, as many Linux ones are, draws in DejaVu Sans, which is this much wider.
        private const double WidestFallback = 1.16;

        public override OxySize MeasureText(string text, string fontFamily, double fontSize, double fontWeight)
        {
            OxySize size = base.MeasureText(text, fontFamily, fontSize * PixelsPerPoint, fontWeight);
            return new OxySize(WidestFallback * size.Width, size.Height);
        }
    }
}
