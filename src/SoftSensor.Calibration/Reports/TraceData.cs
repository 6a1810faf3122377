using System.IO.Compression;
using System.Text;
using MathNet.Numerics.Statistics;
using static System.FormattableString;

namespace SoftSensor.Calibration.Reports;

/// <summary>Packs a chart for the page's script, as lines of text that are deflated and in base 64. zoom.js lists the lines.</summary>
internal static class TraceData
{
    private const int LeastBytesPerRow = 5, FewestRows = 100;

    // Values keep a twentieth of their usual error or movement, times keep 13 digits, and sums of steps stay exact in a double.
    private const double StepsPerChange = 20, TimeResolution = 1e-13, MostSteps = 1e15, StepOfConstant = 1e-6;

    /// <summary>Every row if they fit in so many bytes, and otherwise about as many as do.</summary>
    public static string Pack(Trace trace, int bytes, int? rows = null)
    {
        int most = Math.Max(FewestRows, rows ?? Math.Min(trace.Rows.Length, bytes / LeastBytesPerRow));
        using var packed = new MemoryStream();
        using (var writer = new StreamWriter(new ZLibStream(packed, CompressionLevel.Optimal), new UTF8Encoding()))
        {
            writer.Write(string.Join('\n', Lines(trace, trace.Detail(most))));
        }

        string text = Convert.ToBase64String(packed.ToArray());
        return text.Length <= bytes || most == FewestRows ? text : Pack(trace, bytes, most / 2);
    }

    private static string?[] Lines(Trace trace, int[] places)
    {
        double[] measured = [.. places.Select(at => trace[at].Measured).Where(double.IsFinite)];
        double error = Usual(places.Select(at => trace[at].Estimated.Value - trace[at].Measured));
        double change = double.MinNumber(error, Usual(measured.Zip(measured.Skip(1), (one, next) => next - one)));
        double step = change / StepsPerChange, latest = Math.Max(-trace.X(0), trace.X(places[^1]));
        return
        [
            Column(latest * TimeResolution, trace.X), Column(1, at => at), Column(1, at => trace.Rows[at] + 1),
            Column(1, at => trace.Pieces[at]), Column(1, at => trace[at].Mark),
            Column(step, at => trace[at].Measured), Column(step, at => trace[at].Estimated.Value),
            Column(step, at => trace[at].Estimated.Value - trace[at].Estimated.Low),
            Column(step, at => trace[at].Estimated.High - trace[at].Estimated.Value),
            $"{trace.Axis.Spelling}", string.Join(',', (trace.Axis.Hours?.PutBackAt ?? []).Select(time => Invariant($"{time}"))),
            Charts.Plain(trace.Axis.Title), Charts.Plain(Charts.Short(trace.Values.Output.Label())),
            trace.Values.RowName, .. trace.Values.MarkNames,
        ];

        // A power of ten, and then how many such steps each value lies above the one before it. A missing value is empty.
        string Column(double resolution, Func<int, double> value)
        {
            double size = double.IsNormal(resolution) ? Math.Pow(10, Math.Floor(Math.Log10(resolution))) : StepOfConstant, last = 0;
            var line = new StringBuilder(Invariant($"{size}"));
            foreach (double steps in places.Select(at => Math.Clamp(Math.Round(value(at) / size), -MostSteps, MostSteps)))
            {
                line.Append(double.IsNaN(steps) ? "," : Invariant($",{steps - last}"));
                last = double.IsNaN(steps) ? last : steps;
            }

            return line.ToString();
        }
    }

    private static double Usual(IEnumerable<double> changes) => changes.Select(Math.Abs).Where(size => size > 0).Median();
}
