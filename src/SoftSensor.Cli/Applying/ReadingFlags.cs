using System.CommandLine;
using SoftSensor.Calibration.Validation;
using SoftSensor.Cli.Terminal;

namespace SoftSensor.Cli.Applying;

/// <summary>The options with which <c>predict</c> and <c>validate</c> feed a table to a sensor.</summary>
internal sealed class ReadingFlags
{
    private readonly Option<bool> replace = new("--replace") { Description = "Estimate a missing or suspect input from the other inputs." };

    private readonly Option<bool> briefFlags =
        new("--brief-flags") { Description = "Flag only the faulty row, and not later rows that it affects through the model's memory." };

    private readonly Option<bool> strictInputs =
        new("--strict-inputs") { Description = "Flag every faulty input, even one that the model hardly uses or that is often blank." };

    private readonly Option<int?> referenceEvery =
        Flag.Of<int?>("--reference-every", "Use every Nth measured value of each output as a reference.", "N").Within(1, int.MaxValue);

    private readonly Option<int?> referenceFrom =
        Flag.Of<int?>("--reference-from", "Start the references at the Nth measured value. [default: 1]", "N").Within(1, int.MaxValue);

    private readonly Option<double?> referenceDelay = Flag.Of<double?>(
        "--reference-delay", "Let each reference arrive this many seconds late, as a laboratory result does.", "seconds").Within(0, 1e9);

    private readonly Option<bool> countReferences =
        new("--count-references") { Description = "Measure a reference's age by the number of references since, and not by the clock." };

    private readonly Option<double?> period;

    public ReadingFlags(Command command, string periodHelp)
    {
        period = Flag.Of<double?>("--period", periodHelp, "seconds").Within(0.1, 1e9);
        command.Add(period);
        Log = new LogFlags(command, hasModel: true);
        command.AddGroup(
            "References (measured values that correct later estimates)", referenceEvery, referenceFrom, referenceDelay, countReferences);
        command.AddGroup("Faulty inputs", replace, briefFlags, strictInputs);
    }

    public LogFlags Log { get; }

    public ValidationOptions Read(ParseResult parsed) => new()
    {
        Time = Log.Time(parsed),
        Run = Log.Run(parsed),
        ReferenceEvery = parsed.GetValue(referenceEvery),
        ReferenceFrom = parsed.GetValue(referenceFrom),
        ReferenceDelay = parsed.GetValue(referenceDelay),
        Sensor = new SensorOptions
        {
            PeriodSeconds = parsed.GetValue(period),
            CountReferences = parsed.GetValue(countReferences),
            Replace = parsed.GetValue(replace),
            TrustClock = Log.TrustsClock(parsed),
            BriefFlags = parsed.GetValue(briefFlags),
            StrictInputs = parsed.GetValue(strictInputs),
        },
    };
}
