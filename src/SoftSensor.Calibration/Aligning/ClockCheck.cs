using SoftSensor.Calibration.Tables;
using SoftSensor.Calibration.Tables.Clocks;

namespace SoftSensor.Calibration.Aligning;

/// <summary>Checks that files which are to be joined ran together, and by the same clock.</summary>
internal static class ClockCheck
{
    // No zone is further from UTC.
    private const int MaxHours = 14;

    // Of a very large log only the first inputs are tried, since working out all of them takes as long as reading it.
    private const int MaxCells = 10_000_000;

    // Two loggers are started by hand within this many seconds, and within this share of their run.
    private const double StartedWithin = 600, ShareOfRun = 0.25;

    // An offset shows if it explains at least this share of an output, and of what is left without it.
    private const double Telling = 0.5;

    // Where no more than this is unexplained as the files stand, a better fit is the plant's own lag or chance.
    private const double WellExplained = 0.05;

    /// <summary>Refuses a file that has no time in common with any other, and gives what looks wrong with the rest.</summary>
    /// <param name="files">Each with its own times.</param>
    /// <param name="notes">What was said of those. A refusal repeats what was assumed, since that is often its cause.</param>
    public static IEnumerable<CalibrationWarning> OfSpans(Log[] files, IEnumerable<CalibrationWarning> notes)
    {
        string assumed = string.Concat(notes.Where(note => note.Code == TableWarningCodes.TimeAssumed).Select(note => $" {note.Message}"));
        (double Start, double End)[] spans = Array.ConvertAll(files, Merge.Span);
        string Describe(int file) => $"{files[file].Source} runs from {Spell(spans[file].Start)} to {Spell(spans[file].End)}";
        string Apart(int file, int other) => HoursApart(spans[file], spans[other]) is not 0 and int hours
            ? $" Their clocks look {Math.Abs(hours)} hour(s) apart, as in two time zones. If so, give {Remedy(files[file].Source, hours)}."
            : "";
        for (int file = files.Length - 1; file >= 0; file--)
        {
            int other = file == 0 ? 1 : 0;
            bool overlaps = spans.Where((span, at) => at != file && span.Start <= spans[file].End && spans[file].Start <= span.End).Any();
            bool goesOn = files.Any(one => one != files[file] && Names(one).SequenceEqual(Names(files[file])));
            Require.That(
                overlaps || goesOn,
                $"The files do not overlap in time, so they cannot be joined: {Describe(file)}, and {Describe(other)}.{assumed}"
                    + (Apart(file, other) is [_, ..] hint ? hint
                        : " Check LogOptions.Time, or move a clock with LogOptions.Delay FILE=SECONDS."));
            if (file > 0 && !goesOn && Apart(file, other) is [_, ..] doubt)
            {
                yield return new(TableWarningCodes.Clock, $"{Describe(file)}, and {Describe(other)}.{doubt}");
            }
        }
    }

    /// <summary>A laboratory's samples start and end at no particular time, so only its values can show another zone.</summary>
    /// <param name="log">The joined files, with their gaps filled.</param>
    /// <param name="file">One of the files.</param>
    public static IEnumerable<CalibrationWarning> OfValues(Log log, Log file)
    {
        bool IsOwn(Column column) => file.Columns.Any(own => ReferenceEquals(own.Heading, column.Heading));
        Column[] inputs = [.. log.Columns.Where(column => column.Role == Role.Input && !IsOwn(column))
            .Take(Math.Max(Witness.MaxInputs, MaxCells / log.Seconds.Length))];
        Witness? witness = log.Columns.Where(column => column.Role == Role.Output && IsOwn(column) && inputs.Length > 0)
            .Select(output => Witness.Of(log, output)).FirstOrDefault(one => one is not null);
        if (witness is null)
        {
            return [];
        }

        int[] shifts = [.. Enumerable.Range(-MaxHours, (2 * MaxHours) + 1)];
        double[][][] seen = [.. inputs.Select(input => input.TryNumbers()).OfType<double[]>()
            .Select(values => Array.ConvertAll(shifts, hours => witness.Earlier(values, hours * RepeatedHours.Hour)))];
        double Left(IEnumerable<double[]> terms) =>
            witness.Unexplained(terms.OrderBy(input => witness.Unexplained([input])).Take(Witness.MaxInputs));
        double[] left = [.. shifts.Select((_, at) => Left(seen.Select(input => input[at])))];
        int best = Array.IndexOf(left, left.Min()), late = shifts[best];

        // An output that lags also agrees better with earlier inputs, but better still with their mean over its lag.
        double byOneClock = late > 0 ? Math.Min(left[MaxHours], Left(seen.Select(input => Lagged(input, late)))) : left[MaxHours];
        return left[best] < Telling * Math.Min(1, byOneClock) && left[MaxHours] > WellExplained
            ? [new(TableWarningCodes.Clock,
                $"{witness.Name} agrees far better with the inputs of {Math.Abs(late)} hour(s) {(late > 0 ? "earlier" : "later")}, so the "
                + $"files' clocks look whole hours apart, as in two time zones. If so, give {Remedy(file.Source, late)}.")]
            : [];
    }

    /// <summary>An input as a first-order lag of some hours passes it on, from its values at each shift.</summary>
    private static double[] Lagged(double[][] shifted, int hours) => [.. shifted[MaxHours].Select((_, sample) =>
    {
        (double sum, double weights) = (0, 0);
        for (int back = 0; back <= MaxHours && shifted[MaxHours + back][sample] is var value && double.IsFinite(value); back++)
        {
            // By the trapezoid rule, the present counts half.
            double weight = back == 0 ? 0.5 : Math.Exp(-(double)back / hours);
            (sum, weights) = (sum + (weight * value), weights + weight);
        }

        return sum / weights;
    })];

    private static IEnumerable<string> Names(Log file) => file.Columns.Select(column => column.Heading.Name);

    private static string Spell(double time) => TimeCells.Spell(time, isDate: time > Signals.SignalTime.MinEpochSeconds).TrimEnd('Z');

    private static string Remedy(string file, int hours) => $"LogOptions.Delay {Path.GetFileName(file)}={hours * (int)RepeatedHours.Hour}";

    private static int HoursApart((double Start, double End) span, (double Start, double End) other)
    {
        double hours = Math.Round((span.Start - other.Start) / RepeatedHours.Hour), offset = hours * RepeatedHours.Hour;
        double slack = Math.Min(StartedWithin, ShareOfRun * Math.Max(span.End - span.Start, other.End - other.Start));
        return Math.Abs(hours) <= MaxHours && Math.Abs(span.Start - other.Start - offset) <= slack
            && Math.Abs(span.End - other.End - offset) <= slack ? (int)hours : 0;
    }
}
