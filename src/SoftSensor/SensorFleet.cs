using System.Text.Json;
using SoftSensor.Signals;
using SoftSensor.Signals.Timing;
using SoftSensor.Storage;
using SoftSensor.Tracking;

namespace SoftSensor;

/// <summary>
/// Makes the sensors of many assets from one model. They share one estimator's scratch space, so each costs only its own
/// state, and together they belong to one thread at a time.
/// </summary>
public sealed class SensorFleet
{
    private const int MaxStateMegabytes = 64;

    /// <param name="model">The model that every sensor applies.</param>
    /// <param name="options">What the sensors do beyond that.</param>
    /// <exception cref="ArgumentException">An option is out of range, or does not suit this model.</exception>
    public SensorFleet(SensorModel model, SensorOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(model);
        (Model, Options) = (model, options ?? new SensorOptions());
        Options.Check(model);
        Estimator = model.CreateEstimator(Options);
        FollowsTime = Options.Totals || Estimator.CreateMemory() is not null;

        // A flow meter's probe history needs only the order of its readings.
        bool checksClock = (Options.Totals || model.HasMemory) && !Options.TrustClock;
        ClockRules = new ClockRules(model.Inputs.Count, model.StepSeconds, Options.MaxGapSeconds, checksClock);
        HistoryBudget = Options.LateReferences ? new HistoryBudget(Options.MaxHistoryMegabytes) : null;
        StateFlags = [.. model.Inputs.Concat(model.ConditionColumns).Select(input => FlagsOfStates(input.Name))];
        FreezeLimits = Options.FrozenSeconds is { Count: > 0 } ? [.. model.Inputs.Select(FreezeLimit)] : null;
        FrozenFlags = [.. model.Inputs.Select(input => QualityFlags.InputFrozen + input.Name)];
        LargeCorrectionFlags = [.. model.Outputs.Select(output => QualityFlags.LargeCorrection + output.Name)];
        OutputDelays = [.. model.Outputs.Select(output => model.Delays.GetValueOrDefault(output.Name))];
        Inputs = new double[model.Inputs.Count];
        Uncorrected = new Estimate[model.Outputs.Count];
        Corrections = new double[model.Outputs.Count];
        Outcomes = new ReferenceOutcome[model.Outputs.Count];
    }

    /// <summary>The model that every sensor applies.</summary>
    public SensorModel Model { get; }

    /// <summary>What the sensors do beyond that.</summary>
    public SensorOptions Options { get; }

    /// <summary>Whether a sensor has a memory or totals, so that it must get all of its asset's readings, in order.</summary>
    public bool FollowsTime { get; }

    internal Estimator Estimator { get; }

    internal ClockRules ClockRules { get; }

    internal HistoryBudget? HistoryBudget { get; }

    internal Dictionary<SignalState, string>[] StateFlags { get; }

    internal double[]? FreezeLimits { get; }

    internal string[] FrozenFlags { get; }

    internal string[] LargeCorrectionFlags { get; }

    internal double[] OutputDelays { get; }

    internal double[] Inputs { get; }

    internal Estimate[] Uncorrected { get; }

    internal double[] Corrections { get; }

    internal ReferenceOutcome[] Outcomes { get; }

    /// <summary>Creates the sensor of a new asset.</summary>
    public Sensor CreateSensor() => new(this);

    /// <summary>
    /// Creates a sensor that goes on from a saved one. Corrections and memory belong to the model that they were saved
    /// with, so under another model only the totals carry over.
    /// </summary>
    /// <exception cref="InvalidInputException">The state is damaged, or from a newer release.</exception>
    public Sensor Restore(Stream stream)
    {
        ArgumentNullException.ThrowIfNull(stream);
        Sensor sensor = CreateSensor();
        SensorState.Explain(() =>
        {
            using JsonDocument document = InputFile.ParseJson(InputFile.Read(stream, "The saved state", MaxStateMegabytes));
            sensor.Load(SensorState.Unseal(document.RootElement), StateParts.All);
        });
        return sensor;
    }

    private static Dictionary<SignalState, string> FlagsOfStates(string input) => new()
    {
        [SignalState.Uncertain] = QualityFlags.InputUncertain + input,
        [SignalState.Bad] = QualityFlags.InputBad + input,
        [SignalState.Ambiguous] = QualityFlags.InputAmbiguous + input,
        [SignalState.Stale] = QualityFlags.InputStale + input,
        [SignalState.WrongUnit] = QualityFlags.InputWrongUnit + input,
    };

    private double FreezeLimit(Quantity input) => Options.FrozenSeconds!
        .Where(limit => limit.Key.Equals(input.Name, StringComparison.OrdinalIgnoreCase))
        .Select(limit => limit.Value)
        .FirstOrDefault(double.PositiveInfinity);
}
