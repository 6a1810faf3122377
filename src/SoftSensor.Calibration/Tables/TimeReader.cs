using SoftSensor.Signals;

namespace SoftSensor.Calibration.Tables;

/// <summary>Turns one column's dates and times of day into seconds, row after row.</summary>
internal sealed class TimeReader(CellRules rules, Quantity column)
{
    private DateOrder? order = rules.Options.DateOrder;
    private TimeText? openDate;
    private double shift;
    private double lastClock = double.NaN;

    /// <summary>Reads the cells that are numbers.</summary>
    public CountedTime Counts { get; } = new(column, rules.Options.TimeUnit);

    public IEnumerable<CalibrationWarning> Warnings =>
        Counts.Doubt is { } doubt ? [new(TableWarningCodes.TimeAssumed, $"{rules.Source} column '{column.Name}' {doubt}")] : [];

    /// <summary>Looks at a cell ahead of its turn, for a date that can be read only one way.</summary>
    public void Observe(ReadOnlySpan<char> cell)
    {
        Counts.Observe(cell);

        // A date that starts with its year leaves nothing open, and a long log of them is read in half the time.
        bool isYearFirst = cell is [_, _, >= '0' and <= '9', >= '0' and <= '9', '-', ..];
        if (order is null && !isYearFirst && TimeText.Parse(cell) is { } time)
        {
            order = EvidentOrder(time);
        }
    }

    /// <summary>Seconds since 1970 for a date, or since the first midnight for a time of day. Null if the cell holds neither.</summary>
    /// <param name="cell">The next cell of the column.</param>
    /// <param name="problem">Why a date could not be read, to follow the cell in a message.</param>
    public double? Seconds(ReadOnlySpan<char> cell, out string? problem)
    {
        problem = null;
        if (TimeText.Parse(cell) is not { } time)
        {
            return null;
        }

        return time.HasDate ? (Day(time, out problem) * TimeText.SecondsPerDay) + shift + time.Clock : Unwound(time.Clock, time.Period);
    }

    /// <inheritdoc cref="CountedTime.Seconds"/>
    public double? Seconds(ReadOnlySpan<char> cell, double number) => Counts.Seconds(cell, number) is not { } seconds ? null
        : Counts.IsClock ? Unwound(seconds, TimeText.SecondsPerDay) : seconds;

    private static DateOrder? EvidentOrder(TimeText time) => (time.DayFirst, time.MonthFirst) switch
    {
        (not null, null) => DateOrder.DayFirst,
        (null, not null) => DateOrder.MonthFirst,
        _ => null,
    };

    // A clock that falls by more than half its round has passed midnight. A smaller fall is a row out of order, and so is
    // a leap forward to within a few minutes of the last midnight.
    private double Unwound(double clock, double period)
    {
        const double lateShare = 0.99;
        double step = clock - lastClock;
        if (step < -period / 2 && lastClock <= period)
        {
            shift += period;
        }
        else if (step > period * lateShare && clock <= period && shift > 0)
        {
            shift -= period;
        }

        lastClock = clock;
        return shift + clock;
    }

    // While every row is of one day, the order changes no interval, and so can stay open.
    private int? Day(TimeText time, out string? problem)
    {
        problem = null;
        if (order is null && (order = EvidentOrder(time)) == DateOrder.MonthFirst && openDate is { } assumed)
        {
            shift = (assumed.DayFirst - assumed.MonthFirst ?? 0) * TimeText.SecondsPerDay;
        }

        if (order is null)
        {
            openDate ??= time;
            if (time.DayFirst - openDate.Value.DayFirst == time.MonthFirst - openDate.Value.MonthFirst)
            {
                return time.DayFirst;
            }

            problem = "may start with its day or its month. Say which with TableOptions.DateOrder";
            return null;
        }

        int? day = order == DateOrder.DayFirst ? time.DayFirst : time.MonthFirst;
        problem = day is not null ? null
            : order == DateOrder.DayFirst ? "is not a date if the day comes first, as it does in this column. Correct it"
            : "is not a date if the month comes first, as it does in this column. Correct it";
        return day;
    }
}
