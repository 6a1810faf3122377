using System.Net;
using System.Security.Cryptography;
using System.Text;
using OxyPlot;
using SoftSensor.Storage;

namespace SoftSensor.Calibration.Reports;

/// <summary>One self-contained HTML page. Everything handed to it is text, never markup.</summary>
internal sealed class ReportPage(string title)
{
    // With many outputs and inputs the charts multiply, a log may have millions of rows, and a report should still go by mail.
    private const int MaxLength = 2_000_000, MaxTraceBytes = 5_000_000, ChartsAlwaysKept = 3;

    // A longer word may be broken in a table, and a table of more letters across, with one between its columns, is too wide for a phone.
    private const int LongWord = 16, LettersOnPhone = 50;

    /// <summary>Each block of the page, and the charts that follow it. A block with a trace is the inside of that trace's figure.</summary>
    private readonly List<(string Html, List<string> Figures, Trace? Trace)> blocks = [("", [], null)];
    private readonly List<(Tone Tone, string Text)> verdicts = [];
    private int chartCount;

    /// <summary>What a sentence adds where a list is cut short.</summary>
    public static string FirstOf(int listed, int count) => count > listed ? $" (the first {listed} of {count} are shown)" : "";

    /// <summary>Verdicts open the page, with the worst first.</summary>
    public ReportPage Verdict(Tone tone, string text)
    {
        verdicts.Add((tone, FlagNames.Rewrite(text)));
        return this;
    }

    public ReportPage Warnings(IEnumerable<CalibrationWarning> warnings) =>
        warnings.Aggregate(this, (page, warning) => page.Verdict(Tone.Caution, warning.Message));

    /// <summary>Lists flags by kind, each kind with its cause and remedy. A flag's text may go on after its name.</summary>
    public ReportPage Flags(IEnumerable<(string Flag, string Text)> flags, bool ofMeter) => Block($"<dl>{string.Concat(
        from flag in flags
        group flag.Text by FlagGuide.For(flag.Flag, ofMeter) into alike
        select $"<dt>{Escape(string.Join(", ", alike))}</dt><dd>{Escape($"{alike.Key?.Cause} {alike.Key?.Remedy}")}</dd>")}</dl>");

    public ReportPage Heading(string text) => Block($"<h2>{Escape(text)}</h2>");

    public ReportPage Paragraph(string text) => Block($"<p>{Escape(text)}</p>");

    /// <summary>Adds a table. Columns of figures are aligned to the right.</summary>
    public ReportPage Table(IReadOnlyList<string> header, IEnumerable<IReadOnlyList<string>> rows)
    {
        List<IReadOnlyList<string>> all = [.. rows];
        bool[] numeric = Figures.NumericColumns(header.Count, all);
        int across = header.Select((title, column) => all.Select(row => row.ElementAtOrDefault(column) ?? "").Append(title)
            .Max(cell => Math.Min(LongWord, LongestWord(cell)))).Sum();
        bool isWide = across + header.Count > LettersOnPhone;
        string table = $"<thead>{Row("th", header)}</thead><tbody>{string.Concat(all.Select(row => Row("td", row)))}</tbody>";
        return Block($"<div class=\"table{(isWide ? " stacked" : "")}\"><table>{table}</table></div>");

        string Row(string tag, IReadOnlyList<string> row) => $"<tr>{string.Concat(row.Select((cell, at) => Cell(tag, cell, at)))}</tr>\n";

        string Cell(string tag, string text, int column) =>
            $"<{tag}{(numeric[column] ? " class=\"number\"" : LongestWord(text) > LongWord ? " class=\"long\"" : "")}"
            + $"{(isWide ? $" data-title=\"{Escape(header[column])}\"" : "")}>{Escape(text)}</{tag}>";
    }

    /// <summary>Adds a chart. Charts that follow one another share a grid.</summary>
    public ReportPage Chart(PlotModel plot, string caption, int width = Charts.Width, int height = Charts.Height)
    {
        blocks[^1].Figures.Add($"<figure>{Svg(plot, width, height)}<figcaption>{Escape(caption)}</figcaption></figure>\n");
        return this;
    }

    /// <summary>Adds a chart across the page. Where the script runs, a chart of the trace that zooms takes its place.</summary>
    public ReportPage Zoomable(Trace trace, PlotModel picture, string caption) => Block(
        $"<div class=\"picture\">{Svg(picture, 2 * Charts.Width, Charts.Height)}</div><figcaption>{Escape(caption)}</figcaption>", trace);

    public string ToHtml()
    {
        bool zooms = blocks.Exists(block => block.Trace is not null);
        string script = zooms ? $"/* {Resource("uPlot.LICENSE")} */\n{Resource("uPlot.iife.min.js")}\n{Resource("zoom.js")}" : "";
        string allowed = zooms ? $"; script-src 'sha256-{Convert.ToBase64String(SHA256.HashData(Encoding.UTF8.GetBytes(script)))}'" : "";
        return $"""
            <!doctype html>
            <html lang="en">
            <head>
            <meta charset="utf-8">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; img-src data:{allowed}">
            <title>{Escape(title)}</title>
            <style>{(zooms ? Resource("uPlot.min.css") : "")}{Resource("report.css")}</style>
            </head>
            <body>
            <h1>{Escape(title)}</h1>
            {string.Concat(verdicts.Distinct().OrderByDescending(verdict => verdict.Tone).Select(verdict =>
                $"<p class=\"verdict {verdict.Tone}\"><strong>{verdict.Tone}.</strong> {Escape(verdict.Text)}</p>\n"))}
            {Body()}{(zooms ? $"<script>{script}</script>" : "")}
            </body>
            </html>
            """;
    }

    public void Save(string path) => AtomicFile.WriteText(path, writer => writer.WriteLine(ToHtml()));

    // A browser hashes a script after it has turned each line's end into a line feed.
    public static string Resource(string name)
    {
        using var reader = new StreamReader(typeof(ReportPage).Assembly.GetManifestResourceStream($"report/{name}")!);
        return reader.ReadToEnd().ReplaceLineEndings("\n");
    }

    private static string Escape(string text) => WebUtility.HtmlEncode(text);

    private static string Grid(List<string> figures, int kept) => figures is [] ? ""
        : $"<div class=\"charts\">\n{string.Concat(figures.Take(kept))}</div>\n"
            + (figures.Count > kept ? $"<p>To keep the page small, only {kept} of these {figures.Count} charts are drawn.</p>\n" : "");

    private static int LongestWord(string text) => text.Split(' ').Max(word => word.Length);

    private ReportPage Block(string html, Trace? trace = null)
    {
        blocks.Add((html + "\n", [], trace));
        return this;
    }

    // Inline pictures share one namespace of ids, so each needs its own clip paths.
    private string Svg(PlotModel plot, int width, int height)
    {
        string prefix = $"clip{++chartCount}-";
        return plot.ToSvg(width, height, isOnPage: true)
            .Replace("id=\"clipPath", $"id=\"{prefix}", StringComparison.Ordinal)
            .Replace("\"url(#clipPath", $"\"url(#{prefix}", StringComparison.Ordinal);
    }

    /// <summary>Where the page would be too large, every long run of charts is cut to the same length.</summary>
    private string Body()
    {
        int kept = blocks.Max(block => block.Figures.Count);
        while (kept > ChartsAlwaysKept
            && blocks.Sum(block => block.Html.Length + block.Figures.Take(kept).Sum(figure => figure.Length)) > MaxLength)
        {
            kept--;
        }

        double bytesPerRow = MaxTraceBytes / blocks.Sum(block => block.Trace?.Rows.Length ?? 0.0);
        return string.Concat(blocks.Select(block => Wrapped(block.Html, block.Trace) + Grid(block.Figures, kept)));

        string Wrapped(string html, Trace? trace) => trace is null ? html
            : $"<figure class=\"wide\" data-trace=\"{TraceData.Pack(trace, (int)(bytesPerRow * trace.Rows.Length))}\">{html}</figure>";
    }
}
