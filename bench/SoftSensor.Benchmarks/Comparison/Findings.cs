using SoftSensor.Calibration.Reports;
using SoftSensor.Kriging;

namespace SoftSensor.Benchmarks.Comparison;

/// <summary>Collects the sections' rows into Markdown tables.</summary>
internal sealed class Findings
{
    private const string Targets = "Work | SoftSensor | Other side | Ratio | Its least and greatest | Must | Reach for | Met";
    private const string Agreements = "Check | Worst difference | Allowed";

    private readonly OrderedDictionary<string, List<string>> tables = new() { [Targets] = [] };

    /// <summary>
    /// Whether every side computed the same numbers. A missed target is only reported, since times depend on the machine.
    /// </summary>
    public bool AllAgree { get; private set; } = true;

    public static string Time(double nanoseconds) => nanoseconds switch
    {
        < 999.5 => $"{Figures.Round(nanoseconds, 3)} ns",
        < 999.5e3 => $"{Figures.Round(nanoseconds / 1e3, 3)} µs",
        < 999.5e6 => $"{Figures.Round(nanoseconds / 1e6, 3)} ms",
        _ => $"{Figures.Round(nanoseconds / 1e9, 3)} s",
    };

    public static string Size(double bytes) =>
        bytes < 999.5e3 ? $"{Figures.Round(bytes / 1e3, 3)} kB" : $"{Figures.Round(bytes / 1e6, 3)} MB";

    public void Add(string header, params IEnumerable<string> cells)
    {
        tables.TryAdd(header, []);
        tables[header].Add(string.Join(" | ", cells));
    }

    /// <summary>A target for the other side's time over ours. Each side has a time for each of their <see cref="Turns"/>.</summary>
    public void SpeedUp(string work, double[] ours, double[] theirs, double must, double? reach = null) =>
        Compare(work, ours, theirs, isSpeedUp: true, must, reach);

    /// <summary>A target for our time over the other side's.</summary>
    public void TimeOver(string work, double[] ours, double[] theirs, double must, double reach) =>
        Compare(work, ours, theirs, isSpeedUp: false, must, reach);

    public void AtMost(string work, double amount, string unit, double must, double? reach = null) =>
        Add(
            Targets, work, $"{amount:0.#} {unit}", "", "", "", $"{must} {unit}", reach is null ? "" : $"{reach} {unit}",
            Verdict(amount, must, reach));

    /// <summary>
    /// Compares two lists of results, each relative to the other side's size, or to <paramref name="floor"/> if that is larger.
    /// </summary>
    public void Agree(string check, IReadOnlyList<double> ours, IReadOnlyList<double> theirs, double allowed, double floor = 0)
    {
        double worst = ours.Count != theirs.Count
            ? double.NaN
            : ours.Zip(theirs, (our, their) => Math.Abs(our - their) / Math.Max(floor, Math.Abs(their))).Aggregate(Math.Max);
        AllAgree &= worst <= allowed;
        Add(Agreements, check, $"{worst:0.0e0}{(worst <= allowed ? "" : " FAILED")}", $"{allowed:0e0}");
    }

    public void WriteTo(TextWriter output)
    {
        foreach ((string header, List<string> rows) in tables.Where(table => table.Value.Count > 0))
        {
            output.WriteLine($"\n| {header} |\n|{string.Concat(header.Split('|').Select(_ => " --- |"))}");
            rows.ForEach(row => output.WriteLine($"| {row} |"));
        }
    }

    private static string Verdict(double value, double must, double? reach) =>
        value <= reach ? "both" : value <= must ? (reach is null ? "yes" : "must only") : "**missed**";

    /// <summary>The ratio is the median of each round's own.</summary>
    private void Compare(string work, double[] ours, double[] theirs, bool isSpeedUp, double must, double? reach)
    {
        double[] ratios = [.. ours.Zip(theirs, (our, their) => isSpeedUp ? their / our : our / their)];
        (double ratio, double sign, string unit) = (Order.Median(ratios), isSpeedUp ? -1 : 1, isSpeedUp ? "x" : "");
        Add(
            Targets, work, Time(Order.Median(ours)), Time(Order.Median(theirs)),
            Figures.Round(ratio, 3) + (isSpeedUp ? "x faster" : " of its time"),
            $"{Figures.Round(ratios.Min(), 3)} to {Figures.Round(ratios.Max(), 3)}",
            $"{must}{unit}", reach is null ? "" : $"{reach}{unit}", Verdict(sign * ratio, sign * must, sign * reach));
    }
}
