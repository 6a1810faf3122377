using SoftSensor.Calibration.Tables;

namespace SoftSensor.Calibration.Aligning;

/// <summary>Lays the samples of several clocks on one set of rows: one for each time that has a sample, in each recording.</summary>
internal sealed class Merge
{
    // A date counts so many seconds that two spellings of it may differ by this share.
    private const double Rounding = 1e-15;

    private readonly List<double> seconds = [];
    private readonly List<int>[] places;

    /// <param name="source">What to call the result in a message.</param>
    /// <param name="parts">Each with its own times.</param>
    /// <param name="isOneFile">Whether the parts have the same recordings, beyond whose ends a moved sample has no row.</param>
    public Merge(string source, Log[] parts, bool isOneFile)
    {
        places = [.. parts.Select(_ => new List<int>())];
        Recording[] leading = isOneFile ? parts[0].Recordings
            : [.. parts.SelectMany(part => part.Recordings).Where(recording => recording.Run is not null).DistinctBy(one => one.Run)
                .DefaultIfEmpty(new(null, []))];
        ILookup<string?, Recording>[] runs = [.. parts.Select(part => part.Recordings.ToLookup(recording => recording.Run))];
        List<Recording> recordings = [];
        foreach ((int index, Recording lead) in leading.Index())
        {
            int[]?[] own =
                [.. parts.Select((part, at) => isOneFile ? part.Recordings[index].Rows : runs[at][lead.Run].FirstOrDefault()?.Rows)];
            double[] ends = [.. own.Take(isOneFile ? 1 : own.Length).SelectMany((rows, at) => rows is null ? [] : Ends(parts[at], rows))];

            // A file that names no runs belongs to the run that is under way.
            int[] RowsOf(Log part, int at) => Within(part, own[at] ?? runs[at][null].FirstOrDefault()?.Rows ?? [], ends.Min(), ends.Max());
            int first = seconds.Count;
            Add(parts, [.. parts.Select(RowsOf)]);
            Require.That(seconds.Count <= TableContent.MaxRows, $"{source} passes the limit of {TableContent.MaxRows} rows. Split it.");
            recordings.Add(new(lead.Run, [.. Enumerable.Range(first, seconds.Count - first)]));
        }

        Places = Array.ConvertAll(places, rows => rows.ToArray());
        Log = new Log(source, [.. seconds], [.. recordings.Where(recording => recording.Rows.Length > 0)], [.. Columns(parts)]);
    }

    public Log Log { get; }

    /// <summary>For each part, its row on each of the log's, or -1.</summary>
    public int[][] Places { get; }

    /// <summary>The first and the last time of a log.</summary>
    public static (double Start, double End) Span(Log log)
    {
        double[] ends = [.. log.Recordings.SelectMany(recording => Ends(log, recording.Rows))];
        return (ends.Min(), ends.Max());
    }

    /// <summary>Rows without columns, at a fixed step from the first time of some logs to their last.</summary>
    public static Log Grid(Log[] parts, double step)
    {
        double[] ends = [parts.Min(part => Span(part).Start), parts.Max(part => Span(part).End)];
        double[] times = SignalJoin.RowTimes([new(ends, [])], step, parts[0].Source);
        return new(parts[0].Source, times, [new(null, [.. Enumerable.Range(0, times.Length)])], []);
    }

    private static double[] Ends(Log part, int[] rows) => [part.Seconds[rows[0]], part.Seconds[rows[^1]]];

    /// <summary>The rows between two times, and the samples just beyond them from which an input's value at those times comes.</summary>
    private static int[] Within(Log part, int[] rows, double from, double to)
    {
        int Before(double time) => part.PlaceAt(rows, time - Slack(time)) + 1;
        int Past(double time) => part.PlaceAt(rows, time + Slack(time)) + 1;
        int Margin(double time) => Before(time) == Past(time) && Array.Exists(part.Columns, column => column.Role == Role.Input) ? 1 : 0;
        return rows[Math.Max(0, Before(from) - Margin(from))..Math.Min(rows.Length, Past(to) + Margin(to))];
    }

    private static double Slack(double time) => Math.Max(SignalCells.Simultaneous, Math.Abs(time) * Rounding);

    // A part that has one time twice, as for two analyses of one sample, gets two rows.
    private void Add(Log[] parts, int[][] rows)
    {
        var next = new int[parts.Length];
        double TimeOf(int part) => next[part] < rows[part].Length ? parts[part].Seconds[rows[part][next[part]]] : double.PositiveInfinity;
        while (true)
        {
            double time = double.PositiveInfinity;
            for (int part = 0; part < parts.Length; part++)
            {
                time = Math.Min(time, TimeOf(part));
            }

            if (double.IsInfinity(time))
            {
                return;
            }

            seconds.Add(time);
            for (int part = 0; part < parts.Length; part++)
            {
                places[part].Add(TimeOf(part) <= time + Slack(time) ? rows[part][next[part]++] : -1);
            }
        }
    }

    /// <summary>Files that follow each other, as a historian's months do, go on with the same columns.</summary>
    private IEnumerable<Column> Columns(Log[] parts)
    {
        (double Start, double End)[] spans = Array.ConvertAll(parts, Span);
        foreach (var namesakes in parts.SelectMany((part, at) => part.Columns.Select(column => (Part: at, Column: column)))
            .GroupBy(one => (one.Column.Heading.Name, one.Column.Heading.Unit)))
        {
            int[] inOrder = [.. namesakes.Select(one => one.Part).OrderBy(part => spans[part].Start)];
            bool follow = inOrder.Zip(inOrder.Skip(1)).All(pair => spans[pair.First].End <= spans[pair.Second].Start);
            foreach (var pieces in namesakes.Chunk(follow ? inOrder.Length : 1))
            {
                var cells = new PlacedCells([.. pieces.Select(one => (one.Column.Cells, Places[one.Part]))]);
                yield return pieces[0].Column with { Cells = cells };
            }
        }
    }
}
