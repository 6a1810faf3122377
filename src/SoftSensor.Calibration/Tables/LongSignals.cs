using SoftSensor.Calibration.Recordings;
using SoftSensor.Calibration.Tables.Clocks;

namespace SoftSensor.Calibration.Tables;

/// <summary>The tags of a long table as signals in the order of time, asset by asset.</summary>
internal sealed class LongSignals
{
    // Values that share a time further apart than this are a laboratory's analyses of one sample.
    private const double LongestTick = 60;

    private readonly CellRules rules;
    private readonly List<(string Asset, Dictionary<int, Signal> Signals)> assets = [];
    private readonly Dictionary<int, string> refusals = [];

    /// <param name="rules">What holds for the whole table.</param>
    /// <param name="tags">For each of the result's columns its name, its cells, and their rows.</param>
    /// <param name="seconds">Each row's time.</param>
    /// <param name="assetOf">Each row's asset.</param>
    /// <param name="hours">Null unless the clock is a local one.</param>
    public LongSignals(
        CellRules rules, IEnumerable<(int Column, string Name, TextCells Cells, List<int> Rows)> tags, double[] seconds,
        Func<int, string> assetOf, RepeatedHours? hours)
    {
        this.rules = rules;
        var series = tags.SelectMany(tag =>
        {
            Signal whole = Whole(tag.Column, tag.Name, tag.Cells, [.. tag.Rows.Select(row => seconds[row])]) with
            {
                States = tag.Cells.IsJudged ? [.. tag.Rows.Select((_, sample) => tag.Cells.StateOf(sample))] : null,
            };
            return Enumerable.Range(0, tag.Rows.Count).GroupBy(sample => assetOf(tag.Rows[sample]))
                .Select(own => (Asset: own.Key, tag.Column, Signal: OldestFirst(whole, [.. own])));
        }).ToList();
        series.ForEach(one => hours?.Observe(one.Signal.Times));
        Warn(hours is { Any: true } ? hours.Describe(rules.Source) : null);
        Signal Mended(Signal signal) => Spread(SignalJoin.InOrder(signal with { Times = hours?.Unfold(signal.Times) ?? signal.Times }));
        assets.AddRange(series.GroupBy(one => one.Asset)
            .Select(asset => (asset.Key, asset.ToDictionary(one => one.Column, one => Mended(one.Signal)))));
        assets.RemoveAll(asset => asset.Signals.Values.All(signal => signal.Times is []));
    }

    public List<CalibrationWarning> Warnings { get; } = [];

    /// <summary>The times of each asset's rows, their asset, and each column on them.</summary>
    public (double[] Times, ColumnCells Assets, Func<int, ColumnCells> Cells) OnRows(double? every)
    {
        (string Name, Dictionary<int, Signal> Signals, double[] Times)[] all = [.. assets.DefaultIfEmpty(("", []))
            .Select(asset => (asset.Item1, asset.Item2, SignalJoin.RowTimes(asset.Item2.Values, every, rules.Source)))];
        return ([.. all.SelectMany(asset => asset.Times)], Stacked(at => SignalCells.Constant(all[at].Name, all[at].Times)), column =>
            Stacked(at => new SignalCells(rules.Source, all[at].Signals.GetValueOrDefault(column, new([], [])), all[at].Times)
            {
                Refusal = refusals.GetValueOrDefault(column),
            }));

        ColumnCells Stacked(Func<int, ColumnCells> of) => all.Length == 1 ? of(0) : new StackedCells([.. all.Select((_, at) => of(at))]);
    }

    private static Signal OldestFirst(Signal whole, int[] samples)
    {
        Array.Reverse(RowOrder.IsNewestFirst(Array.ConvertAll(samples, sample => whole.Times[sample])) ? samples : []);
        return whole.Take(samples);
    }

    private Signal Whole(int column, string name, TextCells cells, double[] times)
    {
        try
        {
            return new Signal(times, cells.Numbers(name));
        }
        catch (InvalidInputException refusal)
        {
            // Words are kept as they are. They are wrong only for one who asks for numbers.
            refusals[column] = refusal.Message;
            return new Signal(times, [.. Enumerable.Range(0, times.Length)], sample => cells.Level((int)sample));
        }
    }

    private Signal Spread(Signal signal)
    {
        const string orMachines = " If they are of several machines, name the column that tells them apart with LogOptions.Run.";
        bool Moves(int start, int end) => signal.Label is null && CoarseClock.Differ(signal.Values[start..end]);
        double[]? spread = rules.Options.TrustClock ? null : CoarseClock.Spread(signal.Times, Moves, LongestTick);
        double[] times = spread ?? signal.Times;
        Warn(spread is null ? null : CoarseClock.Describe(rules.Source) + orMachines);
        Warn(Enumerable.Range(0, Math.Max(0, times.Length - 1)).Any(at => times[at] == times[at + 1] && Moves(at, at + 2))
            ? $"{rules.Source} gives a tag several values at one time, and only the last was used.{orMachines}"
            : null);
        return signal with { Times = times };
    }

    private void Warn(string? message) => Warnings.AddRange(
        message is null || Warnings.Exists(known => known.Message == message) ? [] : [new(TableWarningCodes.Clock, message)]);
}
