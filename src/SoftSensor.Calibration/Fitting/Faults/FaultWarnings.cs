namespace SoftSensor.Calibration.Fitting.Faults;

/// <summary>Tells what the screening of a log found: one warning for each kind of fault, however many there are.</summary>
internal static class FaultWarnings
{
    private const int PlacesListed = 3;
    private const string AllRowsKept = "Every row is fitted, as FitOptions.KeepFaults asks.";
    private const string OnlySamplesKept = "Only those samples are fitted. Give FitOptions.KeepFaults to fit every row.";

    public static IEnumerable<CalibrationWarning> Of(OutputScreen screen, FitOptions options) =>
    [
        .. OfWholeOutput(screen, options.KeepFaults ? AllRowsKept : OnlySamplesKept),
        .. screen.Faults.GroupBy(fault => (fault.Kind, fault.IsPlain)).Select(alike => Of([.. alike], screen, options)),
    ];

    public static IEnumerable<CalibrationWarning> OfWholeOutput(OutputScreen screen, string ifFilled = "A fit uses only those samples.")
    {
        string name = screen.Output.Name;
        if (screen.Filling is { } filling)
        {
            yield return new(
                filling.IsHeld ? FitWarningCodes.HeldOutput : FitWarningCodes.InterpolatedOutput,
                $"{name} is {filling.Name} between {filling.Measured.Length} samples, about {filling.UsualRows} rows apart. {ifFilled}");
        }

        if (screen.LeadSeconds > 0)
        {
            yield return new(
                FitWarningCodes.OutputLeads,
                $"{name} moves roughly {Figures.Round(screen.LeadSeconds, 2)} s before its inputs do, and a sensor cannot see ahead. "
                    + "Check the loggers' clocks, and whether an input is measured late or is a response to the output.");
        }
    }

    private static CalibrationWarning Of(Fault[] alike, OutputScreen screen, FitOptions options)
    {
        (Fault worst, int count) = (alike[0], alike.Sum(fault => fault.Count));
        string what = worst.Kind switch
        {
            FaultKind.WrongValue => "far from what its inputs and its other samples predict",
            FaultKind.Frozen => "frozen",
            FaultKind.Saturated => $"saturated at {Figures.Round(worst.Measured, 6)}",
            _ => $"on {worst.Name}",
        };
        string places = string.Join(", ", alike.Take(PlacesListed).Select(fault => FaultPlace.Of(fault, screen, options.Time!)))
            + (alike.Length > PlacesListed ? $" and {alike.Length - PlacesListed} more" : "");
        (string these, string them) = count == 1 ? ("This value is", "it") : ($"These {count} values are", "them");
        string outcome = (worst.IsPlain, options.KeepFaults) switch
        {
            (true, false) => $"left out. Give FitOptions.KeepFaults to keep {them}",
            (true, true) => "kept, as FitOptions.KeepFaults asks",
            _ => worst.Kind == FaultKind.Saturated ? "kept, since that may be the plant's own limit" : "kept, since the evidence is weak",
        };
        return new(
            worst.IsPlain ? FitWarningCodes.FaultyOutput : FitWarningCodes.SuspectRows,
            $"{screen.Output.Name} {(worst.IsPlain ? "is" : "may be")} {what} in {places}. {these} {outcome}.");
    }
}
