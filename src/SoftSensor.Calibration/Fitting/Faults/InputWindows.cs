using SoftSensor.Calibration.Fitting.Data;
using SoftSensor.Calibration.Fitting.Logs.Rows;
using SoftSensor.Regression;

namespace SoftSensor.Calibration.Fitting.Faults;

/// <summary>The mean of an input, or of a curve of it, from <c>Near</c> rows back to just before <c>Far</c>. Ahead is negative.</summary>
internal readonly record struct InputWindow(int Input, bool IsCurved, int Near, int Far);

/// <summary>Means of a log's inputs over windows of rows. With running sums, a long one costs no more than a short one.</summary>
internal sealed class InputWindows
{
    // Each window's edge lies this many times as far away as the one before, up to a share of the log that cannot mimic a fault.
    private const double Growth = 1.5, LongestShareOfLog = 1 / 16.0;
    private const int MinLongest = 4, MaxLongest = 5000, EdgesInWideWindow = 3, RowsForScaling = 2000;

    private readonly LogRows log;
    private readonly Scaling[] scalings;
    private readonly int[] starts;

    public InputWindows(LogRows log)
    {
        this.log = log;
        int[] some = log.Columns.Selected.Thin(RowsForScaling);
        scalings = [.. log.Columns.Values.Select(input => ColumnScaling.Of(Samples.Pick(input, some)))];
        starts = new int[log.Recordings.Length + 1];
        foreach ((int index, int[] rows) in log.Recordings.Index())
        {
            starts[index + 1] = starts[index] + rows.Length;
        }

        List<int> edges = [0];
        while (edges[^1] < Math.Clamp(LongestShareOfLog * starts[^1], MinLongest, MaxLongest))
        {
            edges.Add(Math.Max(edges[^1] + 1, (int)(Growth * edges[^1])));
        }

        // Narrow windows make a dead time, and wide ones make a lag from few terms.
        (int Near, int Far)[] past =
            [.. edges.Zip(edges.Skip(1)).Union(edges.Zip(edges.Skip(EdgesInWideWindow))).Union(edges.Skip(1).Select(far => (0, far)))];
        (int Near, int Far)[] ahead = [.. edges.Zip(edges.Skip(1), (near, far) => (-far, -near))];
        bool[] shapes = [false, true];
        All =
        [
            .. from input in Enumerable.Range(0, scalings.Length)
               from isCurved in shapes
               from window in past.Concat(ahead)
               select new InputWindow(input, isCurved, window.Near, window.Far),
        ];
    }

    public InputWindow[] All { get; }

    /// <summary>Each window's mean at each sample, in the windows' order. A window stops at the ends of its recording.</summary>
    public IEnumerable<double[]> Means(IEnumerable<InputWindow> windows, Samples samples, CancellationToken cancellation)
    {
        (double[] sums, (int, bool) summed) = (new double[starts[^1] + 1], (-1, false));
        foreach (InputWindow window in windows)
        {
            cancellation.ThrowIfCancellationRequested();
            if (summed != (window.Input, window.IsCurved))
            {
                summed = (window.Input, window.IsCurved);
                Sum(window, sums);
            }

            double[] means = new double[samples.Count];
            for (int sample = 0; sample < means.Length; sample++)
            {
                (int start, int end) = (starts[samples.Recordings[sample]], starts[samples.Recordings[sample] + 1] - 1);
                int first = Math.Clamp(samples.Places[sample] - window.Far + 1, start, end);
                int last = Math.Clamp(samples.Places[sample] - window.Near, start, end);
                means[sample] = (sums[last + 1] - sums[first]) / (last + 1 - first);
            }

            yield return means;
        }
    }

    private void Sum(InputWindow window, double[] sums)
    {
        (int[] rows, double[] input, Scaling scaling) = (log.Columns.Selected, log.Columns.Values[window.Input], scalings[window.Input]);
        for (int place = 0; place < rows.Length; place++)
        {
            // A hyperbola bends like a square, but does not run away with a far value.
            double value = scaling.Apply(input[rows[place]]);
            sums[place + 1] = sums[place] + (window.IsCurved ? Math.Sqrt(1 + (value * value)) : value);
        }
    }
}
