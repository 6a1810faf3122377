using SoftSensor.Calibration.Tables;
using SoftSensor.Calibration.Tables.Clocks;
using SoftSensor.Signals;

namespace SoftSensor.Calibration.Validation;

/// <summary>A table's rows, one at a time, as readings for a model.</summary>
public sealed class TableReadings
{
    /// <summary>Each recording keeps a sensor until the table ends.</summary>
    private const int MaxRuns = 200_000;

    private readonly TableReader reader;
    private readonly Quantity[] quantities;
    private readonly TableField?[] fields, outputs;
    private readonly TableField? time, run;
    private readonly double[] values, measured;
    private readonly SignalState[] states;
    private readonly List<CalibrationWarning> warnings = [];
    private readonly Dictionary<string, Recording>.AlternateLookup<ReadOnlySpan<char>> recordings =
        new Dictionary<string, Recording>(StringComparer.Ordinal).GetAlternateLookup<ReadOnlySpan<char>>();

    private readonly RepeatedHours hours = new();

    private Recording? recording;
    private (string Text, double Seconds)? firstTime;
    private bool hasLackedTime;

    /// <summary>Whether the clock may go back an hour. A file that is read as it comes shows that only when it gets there.</summary>
    private bool? isLocal;

    /// <param name="model">The model to apply.</param>
    /// <param name="reader">The table, which stays the caller's to close.</param>
    /// <param name="options">How to feed it to the model.</param>
    /// <exception cref="InvalidInputException">The table lacks a column, or an option does not suit the model.</exception>
    public TableReadings(SensorModel model, TableReader reader, ReadingOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(model);
        ArgumentNullException.ThrowIfNull(reader);
        options ??= new ReadingOptions();
        (this.reader, isLocal) = (reader, options.Sensor.TrustClock ? false : null);
        IReadOnlyList<TableField> inputs = reader.FieldsNamed(model.Inputs.Select(input => input.Name));
        bool hasConditions = model.ConditionColumns.Any(column => reader.HasColumn(column.Name));
        quantities = [.. model.Inputs, .. hasConditions ? model.ConditionColumns : []];
        fields = [.. inputs, .. quantities.Skip(inputs.Count).Select(column => IfPresent(column.Name))];
        values = new double[fields.Length];
        states = [.. quantities.Select(one => reader.CompareUnit(one) is { IsWrong: true } ? SignalState.WrongUnit : SignalState.Good)];
        time = options.Time is { } timeName ? reader.Field(timeName) : IfPresent(model.TimeColumn);
        run = options.Run is { } runName ? reader.Field(runName) : time is null ? null : IfPresent(model.RunColumn);
        Require.That(
            time is not null || !options.Sensor.Totals,
            "SensorOptions.Totals integrates over time, so name the column of times with ReadingOptions.Time.");
        Require.That(
            time is not null || options.Sensor.PeriodSeconds is null,
            "SensorOptions.PeriodSeconds needs each row's time, so name the column of times with ReadingOptions.Time.");
        outputs = options is ValidationOptions { HasReferences: true } ? MeasuredFields(model) : [];
        measured = new double[outputs.Length];
        Fleet = CreateFleet(model, options.Sensor with
        {
            ProbeHistory = options.Sensor.ProbeHistory || time is not null,
            LateReferences = options.Sensor.LateReferences || (model.HasMemory && options is ValidationOptions { ReferenceDelay: > 0 })
                || (time is not null && outputs is not [] && model.Outputs.Any(output => model.Delays.ContainsKey(output.Name))),
        });
        Warn(model);
    }

    /// <summary>What the user should know of how the table suits the model.</summary>
    public IReadOnlyList<CalibrationWarning> Warnings =>
        hours.Any ? [.. warnings, new(TableWarningCodes.Clock, hours.Describe(reader.Source))] : warnings;

    /// <summary>Makes the recordings' sensors.</summary>
    public SensorFleet Fleet { get; }

    /// <summary>Whether the rows have times.</summary>
    public bool HasTime => time is not null;

    /// <summary>The current row's time in seconds, or NaN.</summary>
    public double Seconds { get; private set; } = double.NaN;

    /// <summary>The current row's inputs, and any condition columns, for <see cref="Sensor.Update"/>.</summary>
    public ReadOnlySpan<double> Values => values;

    /// <summary>The current row's outputs, with NaN for one that was not measured. Empty unless the options ask for references.</summary>
    public ReadOnlySpan<double> Measured => measured;

    /// <summary>The current row for <see cref="Sensor.Take"/>, which also flags an input of a wrong unit or a poor quality.</summary>
    public SensorReading Reading => new(values) { Seconds = Seconds, States = states };

    /// <summary>The sensor of the current row's recording.</summary>
    /// <exception cref="InvalidOperationException">No row has been read.</exception>
    public Sensor Sensor => recording?.Sensor ?? throw new InvalidOperationException("Call Read first.");

    /// <summary>The column that tells the recordings apart, if there is one.</summary>
    public Quantity? RunColumn => run?.Quantity;

    /// <summary>Hears of each recording's sensor, and its name, before its first row.</summary>
    public Action<Sensor, string>? Started { get; set; }

    /// <summary>Hears that a row has added to <see cref="Warnings"/>.</summary>
    internal Action? Warned { get; set; }

    /// <summary>The name of the current row's recording.</summary>
    internal string Run => recording!.Name;

    /// <summary>Adds to a table's options what this model needs: its columns, and its way with percent cells.</summary>
    /// <param name="table">What the user said of the file.</param>
    /// <param name="model">The model to apply.</param>
    /// <param name="options">How the rows will be fed to it.</param>
    /// <param name="otherColumns">Further columns to keep.</param>
    public static TableOptions OptionsFor(TableOptions table, SensorModel model, ReadingOptions options, IEnumerable<string> otherColumns)
    {
        ArgumentNullException.ThrowIfNull(table);
        ArgumentNullException.ThrowIfNull(model);
        ArgumentNullException.ThrowIfNull(options);
        string?[] log = [options.Time ?? model.TimeColumn, options.Run ?? model.RunColumn];
        IEnumerable<string> read = model.Inputs.Concat(model.ConditionColumns).Select(column => column.Name);
        read = options is ValidationOptions { HasReferences: true } ? read.Concat(model.Outputs.Select(output => output.Name)) : read;
        string[] columns = [.. read, .. log.OfType<string>(), .. otherColumns];

        // Whoever wants a defined output's measurements needs what that rests on.
        bool wantsMeasured = model.Outputs.All(output => columns.Contains(output.Name));
        return table with
        {
            Columns = [.. columns, .. wantsMeasured ? DefinedColumns.Measured(model).Except(columns) : []],
            PercentAsFraction = model.Fitted.FormatVersion == 1,
        };
    }

    /// <summary>Moves to the next row, or returns false at the end.</summary>
    /// <exception cref="InvalidInputException">A cell cannot be read.</exception>
    public bool Read()
    {
        if (!reader.Read())
        {
            return false;
        }

        // Loggers often name a recording in its first row only.
        recording = recording is not null && (run is null || run.Text().IsEmpty) ? recording : Find(run is null ? "" : run.Text());
        Seconds = time?.Seconds() ?? double.NaN;
        if (time is not null && double.IsNaN(Seconds) && !hasLackedTime)
        {
            hasLackedTime = true;
            WarnOfEmptyTime(time.Quantity.Name);
        }

        firstTime ??= double.IsNaN(Seconds) ? null : (time!.Text().ToString(), Seconds);
        isLocal ??= double.IsNaN(Seconds) ? null : RepeatedHours.IsLocal(firstTime!.Value.Text, Seconds);
        Seconds = isLocal == true ? recording.Unfold(Seconds) : Seconds;
        recording.Sensor.PeriodLead = Fleet.Options.PeriodSeconds is null ? 0 : (reader.Hours ?? hours).Lead(Seconds);
        for (int column = 0; column < values.Length; column++)
        {
            if (states[column] == SignalState.WrongUnit || fields[column] is not { } field)
            {
                values[column] = double.NaN;
                continue;
            }

            ref SlowColumn slow = ref recording.Columns[column];
            double cell = quantities[column].Levels is { } levels ? field.LevelIndex(levels) : field.Number();
            (values[column], states[column]) =
                double.IsNaN(Seconds) ? (cell, field.State()) : (slow.Fill(Seconds, cell, field.State()), slow.State);
        }

        for (int output = 0; output < outputs.Length; output++)
        {
            measured[output] = outputs[output]?.Sample() ?? double.NaN;
        }

        return true;
    }

    /// <summary>A time as a date if the table has dates, with a zone only if they have one, and otherwise in seconds.</summary>
    public string SpellTime(double seconds)
    {
        (string text, double first) = firstTime ?? ("", 0);
        bool isLocalDate = reader.Hours is not null || RepeatedHours.IsLocal(text, first);
        string spelt = TimeCells.Spell(seconds, isDate: isLocalDate || (first > SignalTime.MinEpochSeconds && text.Contains(':')));
        return isLocalDate ? spelt.TrimEnd('Z') : spelt;
    }

    private static SensorFleet CreateFleet(SensorModel model, SensorOptions options)
    {
        try
        {
            return new SensorFleet(model, options);
        }
        catch (ArgumentException error)
        {
            throw new InvalidInputException(error.Message, error);
        }
    }

    private TableField? IfPresent(string? name) => name is not null && reader.HasColumn(name) ? reader.Field(name) : null;

    // Where no output has a column, asking for one gives the message that suggests a spelling.
    private TableField?[] MeasuredFields(SensorModel model) =>
    [
        .. model.Outputs.Select(output =>
            reader.CompareUnit(output) is { IsWrong: true } unit ? throw new InvalidInputException(unit.Message)
            : model.Outputs.Any(other => reader.HasColumn(other.Name)) ? IfPresent(output.Name)
            : reader.Field(output.Name)),
    ];

    private Recording Find(ReadOnlySpan<char> name)
    {
        if (!recordings.TryGetValue(name, out Recording? found))
        {
            Require.That(recordings.Dictionary.Count < MaxRuns, $"{reader.Source} has more than {MaxRuns} runs. Check ReadingOptions.Run.");
            recordings[name] = found = new Recording(name.ToString(), Fleet.CreateSensor(), new SlowColumn[values.Length], hours.Follow());
            Started?.Invoke(found.Sensor, found.Name);
        }

        return found;
    }

    private void Warn(SensorModel model)
    {
        foreach (Quantity expected in model.Inputs.Concat(model.Outputs))
        {
            if (reader.CompareUnit(expected) is var (_, message))
            {
                warnings.Add(new(ReadingWarningCodes.OtherUnit, message));
            }
        }

        foreach (Quantity absent in model.ConditionColumns.Where(column => !reader.HasColumn(column.Name)))
        {
            warnings.Add(new(
                ReadingWarningCodes.ConditionNotChecked,
                $"The model holds only where {string.Join(" and ", model.Conditions)}, "
                    + $"but {reader.Source} has no '{absent.Name}' to check. Every row is assumed to meet that condition."));
        }

        if (model.HasMemory && time is null)
        {
            warnings.Add(new(
                ReadingWarningCodes.NoTime,
                $"The model has a memory, but {reader.Source} has no column '{model.TimeColumn}', so each row is taken as a steady state. "
                + "For a log, name its times with ReadingOptions.Time."));
        }
    }

    private void WarnOfEmptyTime(string column)
    {
        string? effect = Fleet.Model.HasMemory ? "The model has a memory, so each such row is taken as a steady state."
            : Fleet.Options is { Totals: true } or { PeriodSeconds: not null } ? "Such rows count towards no total or period." : null;
        if (effect is not null)
        {
            warnings.Add(new(ReadingWarningCodes.NoTime, $"{reader.Source} has rows with no time in column '{column}', the first on line "
                + $"{reader.Line}. {effect} Fill in the times, or name another column with ReadingOptions.Time."));
            Warned?.Invoke();
        }
    }

    private sealed record Recording(string Name, Sensor Sensor, SlowColumn[] Columns, Func<double, double> Unfold);
}
