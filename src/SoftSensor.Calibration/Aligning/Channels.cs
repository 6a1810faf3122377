using SoftSensor.Calibration.Tables;

namespace SoftSensor.Calibration.Aligning;

/// <summary>Finds a table's columns of times, and the columns that go by each.</summary>
internal static class Channels
{
    /// <summary>One timeline for most tables, and none if the table has no times.</summary>
    /// <param name="content">The table.</param>
    /// <param name="names">The names that its times may have.</param>
    /// <param name="options">What the user settled.</param>
    public static Timeline[] Of(TableContent content, IEnumerable<string> names, LogOptions options)
    {
        Headings headings = content.Headings;
        bool IsKept(int column) => content.Cells[column] is not null;
        (int Column, string Name)[] named = [.. names
            .SelectMany(name => headings.Matches(name).Where(IsKept).Select(column => (column, name))).DistinctBy(time => time.column)];
        (int Column, string Name)[] times = named is [] ? (content.IsJoined ? [(0, headings.All[0].Name)] : [])
            : content.Rows is null || options.TrustClock ? named
            : [.. named.UnionBy(Beside(named[0].Column).Select(column => (column, headings.All[column].Name)), time => time.Item1)];

        // Most loggers put the time before its channels, and some behind.
        int[] ordered = [.. times.Select(time => time.Column).Order()];
        bool isBehind = ordered is [> 0, .., int last] && last == content.Rows?.Layout.Headings.Length - 1;
        int TimeOf(int column) => isBehind ? ordered.First(at => at > column) : ordered.LastOrDefault(at => at < column, ordered[0]);
        int[] run = options.Run is null ? [] : headings.Matches(options.Run);
        int[] values = [.. Enumerable.Range(0, content.Cells.Length).Where(IsKept).Except([.. ordered, .. run, content.RunColumn ?? -1])];
        Role[] roles = Roles(headings, options);
        Column ColumnAt(int column) => new(headings.All[column], content.Cells[column]!, roles[column], content.IsJoined);
        Timeline[] timelines = [.. times
            .Select(time => (Time: time, Columns: Array.FindAll(values, column => TimeOf(column) == time.Column)))
            .Where((own, at) => own.Columns.Length > 0 || (at == 0 && values is []))
            .Select(own => new Timeline(content, own.Time, Array.ConvertAll(own.Columns, ColumnAt), options))];
        if (content.Rows is { } rows && timelines is [var first, ..] && Describe(rows, times, values) is { } note && !options.TrustClock)
        {
            first.Notes.Add(new(TableWarningCodes.Clock, $"{content.Source} {note}"));
        }

        return timelines;

        // A column that is asked for by name is a value, such as an hour meter.
        IEnumerable<int> Beside(int time) => ChannelTimes.Beside(time, content.Rows).Where(IsKept)
            .Except(options.Outputs.Concat(options.Inputs ?? []).SelectMany(headings.Matches));
    }

    private static Role[] Roles(Headings headings, LogOptions options)
    {
        string[] unwanted = [.. (options.Inputs ?? []).Where(name => name.StartsWith('!') && headings.Matches(name) is [])];
        HashSet<int> inputs = [.. headings.Kept(options.Inputs).Except(headings.Kept([.. unwanted.Select(name => name[1..])]))];
        HashSet<int> outputs = [.. headings.Kept(options.Outputs)];
        return [.. headings.All.Select((heading, column) =>
            outputs.Contains(column) ? Role.Output : inputs.Contains(column) && !heading.IsAside ? Role.Input : Role.Other)];
    }

    private static string? Describe(DataRows rows, (int Column, string Name)[] times, int[] values)
    {
        if (times is not [var (time, name)])
        {
            return "has a column of times for each channel. Values were paired by their times. "
                + "Give LogOptions.TrustClock to pair them by their rows instead.";
        }

        // A name alone cannot tell a second logger's clock from an hour meter, or from the time at which a result was reported.
        int other = Enumerable.Range(time + 2, Math.Max(0, values.DefaultIfEmpty().Max() - time - 2))
            .FirstOrDefault(column => !values.Contains(column) && ChannelTimes.MayBeLike(column, time, rows), -1);
        return other < 0 ? null
            : $"has further times in column '{rows.Headings.UniqueName(other)}', but every column was read with the times in '{name}'. "
                + "If the later columns have their own times, name both columns of times with LogOptions.Time.";
    }
}
