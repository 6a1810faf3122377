using SoftSensor.Calibration.Recordings;

namespace SoftSensor.Calibration.Tables;

/// <summary>Shows a recording as a table: the time, and then its channels.</summary>
internal sealed class RecordingTable
{
    public const string TimeName = "time";
    private const int NamesListed = 5;

    // A channel with this many samples has shown its pace, and has ended when it is silent for several of its longest steps.
    private const int SamplesForPace = 10, StepsHeld = 5;

    private readonly Recording recording;
    private readonly string source;
    private readonly List<CalibrationWarning> warnings = [];

    public RecordingTable(Recording recording, string source)
    {
        (this.recording, this.source) = (recording, source);
        Headings = HeadingsWith(timeUnit: "s");
    }

    public Headings Headings { get; }

    public TableContent Read(TableOptions options)
    {
        int[] wanted = [.. Headings.Kept(options.Columns).Where(column => column > 0)];
        Dictionary<Channel, string> refused = new(ReferenceEqualityComparer.Instance);
        Dictionary<Channel, Signal> signals = recording.Read(wanted.Select(ChannelAt), refused.Add);
        LeaveOutOtherAxes(signals, refused);
        RefuseOrWarn(signals.Count, refused);
        WarnOfNamesakes(options.Columns ?? []);

        // The standard asks for seconds, but some writers count in another unit and say so.
        string[] units = [.. signals.Keys.Select(TimeUnit).Distinct()];
        string unit = units is [string only] && options.Every is null ? only : "s";
        if (SecondsIn(unit) != 1)
        {
            Warn($"{source} gives its times in {unit}, not in seconds.");
        }

        bool isJoined = options.Every is not null || signals.Keys.DistinctBy(channel => channel.Group).Skip(1).Any();
        var missing = new MissingValues(options.Missing);
        Dictionary<double[], double[]> scaled = [];
        foreach ((Channel channel, Signal signal) in signals.ToArray())
        {
            double factor = SecondsIn(TimeUnit(channel)) / SecondsIn(unit);
            double[] times = factor == 1 ? signal.Times
                : scaled.GetValueOrDefault(signal.Times) ?? (scaled[signal.Times] = Array.ConvertAll(signal.Times, time => time * factor));
            Signal cleaned = Cleaned(signal with { Times = times }, missing);
            signals[channel] = isJoined ? SignalJoin.InOrder(cleaned) : cleaned;
        }

        double[] rows = SignalJoin.RowTimes(signals.Values, options.Every, source);
        var cells = new ColumnCells?[Headings.All.Count];
        cells[0] = new NumberCells(rows);
        foreach (int column in wanted.Where(column => signals.ContainsKey(ChannelAt(column))))
        {
            (Channel channel, Signal signal) = (ChannelAt(column), signals[ChannelAt(column)]);
            bool isText = channel.Coding == Coding.Text && signal.Label is not null;
            cells[column] = new SignalCells(source, signal, rows)
            {
                End = isJoined ? EndOf(signal.Times) : double.PositiveInfinity,
                Refusal = isText ? $"{source} channel '{channel.Name}' holds text, not numbers." : null,
            };
        }

        return new TableContent(source, unit == "s" ? Headings : HeadingsWith(unit), cells, rows.Length, warnings)
        {
            IsJoined = true,
            IsRecording = true,
            Refusals = wanted.Where(column => cells[column] is null)
                .ToDictionary(column => column, column => $"{source} {Describe([ChannelAt(column)], refused[ChannelAt(column)])}"),
        };
    }

    private static string TimeUnit(Channel channel) => channel.Group.Master?.Unit is { Length: > 0 } unit ? unit : "s";

    private static double SecondsIn(string unit) => CountedTime.SecondsPerUnit(new Quantity(TimeName, unit)) ?? 1;

    private static double EndOf(double[] times) => times.Length < SamplesForPace
        ? double.PositiveInfinity
        : times[^1] + (StepsHeld * Enumerable.Range(1, times.Length - 1).Max(sample => times[sample] - times[sample - 1]));

    // A channel is text if all of its values have words. Where only some have, a word for a failure makes its value missing.
    private static Signal Cleaned(Signal signal, MissingValues missing)
    {
        Dictionary<double, string?> words = signal.Label is { } label
            ? signal.Values.Where(double.IsFinite).Distinct().ToDictionary(value => value, label)
            : [];
        bool isText = words.Count > 0 && words.Values.All(word => word is not null) && words.Values.Any(word => word!.Length > 0);
        HashSet<double> failures = [.. words.Where(word => word.Value is { Length: > 0 } text
            && (missing.Names(text) || (!isText && CellText.IsFailure(text)))).Select(word => word.Key)];
        foreach (ref double value in signal.Values.AsSpan())
        {
            value = missing.Has(value) || failures.Contains(value) ? double.NaN : value;
        }

        return signal with { Label = isText ? words.GetValueOrDefault : null };
    }

    private static string Describe(Channel[] channels, string what) =>
        $"channel '{string.Join("', '", channels.Take(NamesListed).Select(channel => CellText.Excerpt(channel.Name)))}'"
        + $"{(channels.Length > NamesListed ? $" and {channels.Length - NamesListed} more" : "")} cannot be read: it holds {what}.";

    private Channel ChannelAt(int column) => recording.Channels[column - 1];

    private void Warn(string message) => warnings.Add(new(TableWarningCodes.Recording, message));

    // Groups often repeat a channel's name. The first keeps it, and the others are numbered.
    private Headings HeadingsWith(string timeUnit)
    {
        Dictionary<string, int> counts = new() { [TimeName] = 1 };
        string[] masters = [.. recording.Channels.Select(channel => channel.Group.Master?.Name).OfType<string>().Distinct()];
        return new Headings(source,
        [
            new Heading(TimeName, timeUnit) { Aliases = masters },
            .. recording.Channels.Select(channel =>
            {
                int count = counts[channel.Name] = counts.GetValueOrDefault(channel.Name) + 1;
                return new Heading(
                    count == 1 ? channel.Name : $"{channel.Name}#{count}", channel.Unit is null or "" or "-" ? null : channel.Unit)
                {
                    IsLiteral = true,
                    Aliases = channel.Alias is null ? [] : [channel.Alias],
                };
            }),
        ]);
    }

    private void WarnOfNamesakes(IEnumerable<string> asked)
    {
        foreach (string name in asked.Where(name => name != TimeName && Headings.Matches($"{name}#2").Length > 0).Distinct())
        {
            Warn($"{source} has several channels named '{name}'. The first was read; the next is '{name}#2'.");
        }
    }

    private void LeaveOutOtherAxes(Dictionary<Channel, Signal> signals, Dictionary<Channel, string> refused)
    {
        string?[] axes = [.. signals.Keys.Select(channel => channel.Group.OtherAxis).Distinct()];
        string? kept = axes.Contains(null) ? null : axes.FirstOrDefault();
        foreach (Channel channel in signals.Keys.Where(channel => channel.Group.OtherAxis != kept).ToArray())
        {
            signals.Remove(channel);
            refused[channel] = $"samples by {channel.Group.OtherAxis}, which cannot be joined with those by {kept ?? TimeName}";
        }

        if (kept is not null)
        {
            Warn($"{source} is sampled by {kept} and not by time, so its column '{TimeName}' holds the {kept}.");
        }
    }

    private void RefuseOrWarn(int readable, Dictionary<Channel, string> refused)
    {
        Require.That(recording.Channels.Count > 0, $"{source} has no channels.");
        Require.That(
            recording.Channels.Any(channel => channel.Unsupported != Recording.BusFrames),
            $"{source} has no signals: it holds {Recording.BusFrames}.");

        string[] problems = [.. refused.GroupBy(entry => entry.Value, entry => entry.Key).Select(alike => Describe([.. alike], alike.Key))];
        Require.That(readable > 0 || problems.Length == 0, $"{source} {string.Join(" Its ", problems.Take(NamesListed))}");

        Array.ForEach(problems, problem => Warn($"{source} {problem} It was left out."));
        if (!recording.IsFinalised)
        {
            Warn($"{source} was never finalised by its logger, so it may be cut short. It was read up to where its times stop rising.");
        }
        else if (recording.IsCutShort)
        {
            Warn($"{source} has fewer records than it declares, so it may be cut short. The records that it has were read.");
        }
    }
}
