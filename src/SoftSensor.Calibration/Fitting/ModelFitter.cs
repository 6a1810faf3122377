using SoftSensor.Calibration.Fitting.Data;
using SoftSensor.Calibration.Fitting.Faults;
using SoftSensor.Calibration.Fitting.Logs;
using SoftSensor.Calibration.Fitting.Logs.Rows;
using SoftSensor.Calibration.Fitting.Steady;
using SoftSensor.Calibration.Tables;

namespace SoftSensor.Calibration.Fitting;

/// <summary>Calibrates a sensor from tables of measurements.</summary>
public static class ModelFitter
{
    /// <summary>Fits a model of each output. The same table and options give the same model.</summary>
    /// <exception cref="InvalidInputException">The table or the options cannot give a model. The message says why.</exception>
    /// <exception cref="OperationCanceledException">The fit was cancelled.</exception>
    public static FitResult Fit(Table table, FitOptions options, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(table);
        return FitAll([table], options, cancellation);
    }

    /// <summary>Fits to the rows of several tables. With <see cref="FitOptions.Time"/>, each is a separate recording.</summary>
    /// <exception cref="InvalidInputException">The tables or the options cannot give a model. The message says why.</exception>
    /// <exception cref="OperationCanceledException">The fit was cancelled.</exception>
    public static FitResult FitAll(IReadOnlyList<Table> tables, FitOptions options, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(tables);
        ArgumentNullException.ThrowIfNull(options);
        if (tables.Count == 0 || tables.Any(table => table is null))
        {
            throw new ArgumentException("Give at least one table, and no null.", nameof(tables));
        }

        List<CalibrationWarning> warnings = [];
        return FitAligned(TableStack.Aligned(tables, options, warnings), options, warnings, cancellation);
    }

    /// <summary>Fits to tables that have their defined columns.</summary>
    internal static FitResult FitAligned(
        IReadOnlyList<Table> tables, FitOptions options, List<CalibrationWarning> warnings, CancellationToken cancellation)
    {
        var stack = new TableStack(tables, cancellation) { Known = options.Former?.Inputs ?? [] };
        options = ColumnChoice.Resolve(stack, options, warnings);
        options = Selecting.InputSelection.Apply(stack, options, warnings, cancellation);
        IEnumerable<string> given = options.ToLogOptions().Inputs!.Distinct();
        warnings.AddRange((stack.Alignment?.DelaysOf(given) ?? []).Select(delay => new CalibrationWarning(
            TableWarningCodes.Clock,
            $"The input {delay.Key} was moved earlier by its delay, as it will be in later tables. A running sensor cannot do that, so its "
                + "readings must arrive already aligned. To estimate from the late value itself, leave out its LogOptions.Delay.")));
        warnings.AddRange(FormulaFit.Warnings(stack, options));
        FitResult result = Fit(TrainingColumns.Read(stack, options), options, warnings, cancellation);
        result.Model = FormulaFit.Apply(result.Model, stack, options);
        return result;
    }

    private static FitResult Fit(
        TrainingColumns columns, FitOptions options, List<CalibrationWarning> warnings, CancellationToken cancellation)
    {
        if (options.Time is null)
        {
            return StaticFitter.Fit(columns.WithinLimit(options), options, warnings, cancellation);
        }

        var log = new LogRows(columns, options, warnings);
        Require.That(
            options.Memory == FitMemory.None || options.ChosenKriging is null,
            "A model with a memory chooses its own method. To fit a log by another method, give FitOptions.Memory none.");
        OutputScreen[] screens = OutputScreen.Of(log, options, cancellation);
        log = Screened(log, screens, options, warnings);
        FitResult result = options.Memory != FitMemory.None
            ? MemoryFitter.Fit(log, options, warnings, cancellation)
            : StaticFitter.Fit(log.Sample(TrainingTable.MaxRows, measuredOnly: true), options, warnings, cancellation);
        result.SuspectRows = [.. log.SuspectRows.Zip(result.SuspectRows, (ofLog, ofPoints) => ofLog.Union(ofPoints).ToArray())];
        result.AddLog = (page, output) => FaultReport.AddToFit(page, screens[output], result, output, options);
        return result;
    }

    /// <summary>Names the log's faults, and leaves out the plain ones unless they are to be kept.</summary>
    private static LogRows Screened(LogRows log, OutputScreen[] screens, FitOptions options, List<CalibrationWarning> warnings)
    {
        warnings.AddRange(screens.SelectMany(screen => FaultWarnings.Of(screen, options)));
        log = options.KeepFaults ? log : OutputScreen.Cleaned(log, screens);
        log.SuspectRows = [.. screens.Select(screen => screen.SuspectRows)];
        return log;
    }
}
