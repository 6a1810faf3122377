using SoftSensor.Calibration.Fitting.Data;
using SoftSensor.Calibration.Fitting.Logs.Rows;
using SoftSensor.Kriging.LinearAlgebra;
using SoftSensor.Memory.Kriged;
using SoftSensor.Memory.Lags;

namespace SoftSensor.Calibration.Fitting.Logs.Lagged;

/// <summary>
/// A log as the model will see it online: the lagged inputs at each step, with further steps filled in where rows are far apart.
/// The states are whitened, and laid out in windows of time, each of which holds one row of numbers for each state.
/// </summary>
internal sealed class LaggedLog
{
    public const int Window = 256;

    /// <summary>Beyond this many numbers, only every few steps are kept for training.</summary>
    private const long MaxCells = 100_000_000;

    // Stages start as pure delays and grow, so that a response is resolved about equally well at every age.
    private const int PureDelays = 3, MaxStages = 20;
    private const double Growth = 1.6;

    // A log shows no lag that is longer than about these shares of itself and of its longest recording.
    private const double LongestShareOfLog = 0.125, LongestShareOfRecording = 0.25;

    // Whitening stops short of directions with less than this variance, which are mostly noise.
    private const double WhiteningRidge = 0.02;
    private const double ShortestHorizon = 8, HorizonGrowth = 4;
    private const int RowsForCovariance = 20_000;

    private Matrix colouring = null!;

    private LaggedLog(double stepSeconds, double longestLag, LagChain chain) =>
        (StepSeconds, LongestLag, Chain) = (stepSeconds, longestLag, chain);

    public double StepSeconds { get; }

    /// <summary>In steps.</summary>
    public double LongestLag { get; }

    public LagChain Chain { get; }

    /// <summary>One step in so many is kept, and those at which something rare was measured.</summary>
    public int Stride { get; private set; }

    /// <summary>The count of states, with a constant before them. Whitening mixes each with earlier ones only.</summary>
    public int Width => Chain.Count + 1;

    public int InputCount => Chain.Count / (Chain.Lengths.Length + 1);

    /// <summary>For each kept step, the tables' row, or -1 for one that was filled in.</summary>
    public List<int> Rows { get; } = [];

    /// <summary>For each kept step, the time since the one before, which is infinite at the start of a recording.</summary>
    public List<float> Steps { get; } = [];

    public List<AlignedArray<float>> Windows { get; } = [];

    public int Count => Rows.Count;

    /// <summary>The lower triangle that took the states to what <see cref="Windows"/> holds.</summary>
    public Matrix Whitening { get; private set; } = null!;

    public static LaggedLog Of(LogRows log, Func<int, float[]> pointOf, CancellationToken cancellation)
    {
        double step = log.UsualStep();
        List<int[]> segments = Segments(log, step);
        double[] durations = [.. segments.Select(rows => (log.SecondsAt(rows[^1]) - log.SecondsAt(rows[0])) / step)];
        double longest =
            Math.Max(ProjectedField.Drives, Math.Min(LongestShareOfLog * durations.Sum(), LongestShareOfRecording * durations.Max()));
        var lagged = new LaggedLog(step, longest, new LagChain(Stages(longest), pointOf(segments[0][0]).Length));
        int stride = lagged.Stride = (int)Math.Ceiling((durations.Sum() + log.Columns.Selected.Length) / 2 * lagged.Width / MaxCells);
        segments.ForEach(segment => lagged.Add(log, segment, pointOf, stride, cancellation));
        lagged.Whitening = lagged.Whiten(cancellation);
        return lagged;
    }

    /// <summary>The whitened states at some steps, one row for each.</summary>
    public Matrix At(IReadOnlyList<int> steps)
    {
        var states = new Matrix(steps.Count, Width);
        for (int row = 0; row < steps.Count; row++)
        {
            for (int state = 0; state < Width; state++)
            {
                states[row, state] = Windows[steps[row] / Window][(state * Window) + (steps[row] % Window)];
            }
        }

        return states;
    }

    /// <summary>Some of the chain's states at every step, as they were before whitening.</summary>
    public float[][] Plain(int[] taps)
    {
        float[] factor =
            [.. taps.SelectMany(tap => Enumerable.Range(0, Width).Select(at => at <= tap + 1 ? (float)colouring[tap + 1, at] : 0))];
        var rows = new AlignedArray<float>(taps.Length * Window);
        float[][] plain = new float[Count][];
        for (int step = 0; step < Count; step++)
        {
            if (step % Window == 0)
            {
                WindowProducts.Multiply(factor, Width, 1, taps.Length, Windows[step / Window], taps.Max() + 2, rows);
            }

            plain[step] = [.. taps.Select((_, tap) => rows[(tap * Window) + (step % Window)])];
        }

        return plain;
    }

    /// <summary>How many of the first states have lags no longer than this.</summary>
    public int WidthWithin(double horizon) => 1 + (InputCount * (1 + Chain.Lengths.Count(length => length <= horizon)));

    /// <summary>How far back a model may look: a few steps, and then several times as many, up to all that the log can show.</summary>
    public IEnumerable<double> Horizons()
    {
        for (double horizon = ShortestHorizon; horizon * Math.Sqrt(HorizonGrowth) < LongestLag; horizon *= HorizonGrowth)
        {
            yield return horizon;
        }

        yield return LongestLag;
    }

    /// <summary>Turns weights on the first whitened states into weights on the states themselves, and then an offset.</summary>
    public float[] Unwhitened(IEnumerable<double> weights)
    {
        double[] plain = Whitening.TransposeTimes([.. weights, .. new double[Width]]);
        return [.. plain.Skip(1).Append(plain[0]).Select(weight => (float)weight)];
    }

    private static double[] Stages(double longest)
    {
        double growth = Math.Max(Growth, Math.Pow(longest, 1.0 / (MaxStages - PureDelays)));
        IEnumerable<double> growing = Enumerable.Range(1, MaxStages - PureDelays).Select(stage => Math.Round(Math.Pow(growth, stage), 1));
        return [.. Enumerable.Repeat(1.0, PureDelays), .. growing.TakeWhile(length => length <= longest)];
    }

    /// <summary>After a gap that cannot be filled, a recording starts afresh.</summary>
    private static List<int[]> Segments(LogRows log, double stepSeconds)
    {
        List<int[]> segments = [];
        foreach (int[] rows in log.Recordings)
        {
            for (int start = 0, end = 1; end <= rows.Length; end++)
            {
                if (end == rows.Length || log.SecondsAt(rows[end]) - log.SecondsAt(rows[end - 1]) > LagChain.MaxPieces * stepSeconds)
                {
                    segments.Add(rows[start..end]);
                    start = end;
                }
            }
        }

        return segments;
    }

    private void Add(LogRows log, int[] segment, Func<int, float[]> pointOf, int stride, CancellationToken cancellation)
    {
        float[] states = new float[Chain.Count], before = pointOf(segment[0]), between = new float[before.Length];
        Chain.Settle(states, before);
        Keep(segment[0], float.PositiveInfinity, states);
        (float unkept, int skipped) = (0, 0);
        for (int place = 1; place < segment.Length; place++)
        {
            cancellation.ThrowIfCancellationRequested();
            double steps = (log.SecondsAt(segment[place]) - log.SecondsAt(segment[place - 1])) / StepSeconds;
            float[] now = pointOf(segment[place]);
            for (int piece = 1, pieces = LagChain.Pieces(steps); piece <= pieces; piece++)
            {
                LagChain.Interpolate(before, now, (float)piece / pieces, between);
                Chain.Advance(states, (float)(steps / pieces), between);
                unkept += (float)(steps / pieces);
                int row = piece == pieces ? segment[place] : -1;
                if (++skipped >= stride || (row >= 0 && log.IsRare(row, stride)))
                {
                    Keep(row, unkept, states);
                    (unkept, skipped) = (0, 0);
                }
            }

            before = now;
        }
    }

    private void Keep(int row, float steps, float[] states)
    {
        if (Count % Window == 0)
        {
            Windows.Add(new AlignedArray<float>(Width * Window));
        }

        for (int state = 0; state < Width; state++)
        {
            Windows[^1][(state * Window) + (Count % Window)] = state == 0 ? 1 : states[state - 1];
        }

        Rows.Add(row);
        Steps.Add(steps);
    }

    private Matrix Whiten(CancellationToken cancellation)
    {
        Matrix sample = At(Enumerable.Range(0, Count).Thin(RowsForCovariance));
        Matrix moments = colouring = new(Width, Width), whitening = new(Width, Width);
        Products.MultiplyAdd(sample.Transposed, sample, moments, 1.0 / sample.Rows);

        // The ridge makes it positive definite.
        moments.AddToDiagonal(WhiteningRidge);
        _ = Cholesky.TryFactor(moments);
        Triangular.Invert(moments, whitening);
        float[] factor = [.. Enumerable.Range(0, Width).SelectMany(row => whitening.Row(row).ToArray()).Select(cell => (float)cell)];
        Cores.For(Windows.Count, index =>
        {
            cancellation.ThrowIfCancellationRequested();
            var whitened = new AlignedArray<float>(Width * Window);
            WindowProducts.Multiply(factor, Width, 1, Width, Windows[index], Width, whitened);
            Windows[index] = whitened;
        });
        return whitening;
    }
}
