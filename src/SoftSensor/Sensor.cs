using System.Runtime.CompilerServices;
using SoftSensor.Drift;
using SoftSensor.Signals;
using SoftSensor.Signals.Timing;
using SoftSensor.Tracking;

namespace SoftSensor;

/// <summary>
/// One asset through time: its clock, its model's memory, the checks that need a history, the drift correction, totals and periods.
/// It knows no transport. Times are in seconds from any fixed start, such as Unix time.
/// </summary>
public sealed partial class Sensor
{
    private readonly AssetMemory? memory;
    private readonly FreezeWatch? freezes;
    private readonly ReadingHistory? history, unsettled;
    private readonly Totals? totals;
    private Periods? periods;
    private Clock? clock;
    private DriftCorrection? drift;
    private bool isMemoryStarted, startsRecording;

    internal Sensor(SensorFleet fleet)
    {
        Fleet = fleet;
        (SensorModel model, SensorOptions options) = (fleet.Model.Fitted, fleet.Options);
        memory = fleet.Estimator.CreateMemory();
        clock = fleet.FollowsTime ? new Clock(fleet.ClockRules) : null;
        totals = options.Totals ? new Totals(Model.Outputs) : null;
        periods = NewPeriods();
        freezes = fleet.FreezeLimits is { } limits ? new FreezeWatch(limits) : null;

        // With a memory, an estimate cannot be made again from its inputs, so references need it remembered.
        history = options.LateReferences || options.History > 0 || model.HasMemory ? new(model, options, fleet.HistoryBudget) : null;
        unsettled = model.HasMemory && options is { OneBias: false, CountReferences: false } ? new(model, new(), budget: null) : null;
    }

    /// <summary>The fleet whose scratch space this sensor uses.</summary>
    public SensorFleet Fleet { get; }

    /// <summary>The model that this sensor applies.</summary>
    public SensorModel Model => Fleet.Model;

    /// <summary>Why the last reading was not good; see <see cref="QualityFlags"/>. Valid until the fleet's next reading.</summary>
    public ReadOnlySpan<string> Flags => Fleet.Outermost.Flags;

    /// <summary>Each output's own quality for the last reading, whose quality is the worst of them. Valid until the fleet's next.</summary>
    public ReadOnlySpan<Quality> Qualities => Fleet.Outermost.Qualities;

    /// <summary>The part of each of the last estimates that came from references. Valid until the fleet's next reading.</summary>
    public ReadOnlySpan<double> Corrections => Fleet.Corrections;

    /// <summary>Each output's integral over time, in its unit times seconds. Empty without <see cref="SensorOptions.Totals"/>.</summary>
    public ReadOnlySpan<Estimate> Totals => totals is null ? [] : totals.Sums;

    /// <summary>The time that <see cref="Totals"/> leave out, because an output had no usable estimate.</summary>
    public double UncountedSeconds => totals?.UncountedSeconds ?? 0;

    /// <summary>The time that its memory and totals have reached. NaN before the first reading, or if it has neither.</summary>
    public double LatestSeconds => clock?.Last ?? double.NaN;

    /// <summary>Takes the asset's next reading, and estimates every output. It allocates nothing.</summary>
    /// <param name="seconds">The reading's time, or NaN for one that stands alone and changes no state.</param>
    /// <param name="inputs">The inputs in the model's order, with NaN for a missing one. Any condition columns may follow.</param>
    /// <param name="estimates">Receives one estimate for each output, in the model's order.</param>
    /// <param name="receivedSeconds">A steady clock for the freeze check, if the reading's own time will not do.</param>
    /// <exception cref="ArgumentException">A span's length is not the model's count of inputs or outputs.</exception>
    public Quality Update(double seconds, ReadOnlySpan<double> inputs, Span<Estimate> estimates, double receivedSeconds = double.NaN) =>
        Take(new SensorReading(inputs) { Seconds = seconds, SteadySeconds = receivedSeconds }, estimates);

    /// <summary>As <see cref="Update"/>, with all that a transport knows of the reading. It allocates nothing.</summary>
    /// <param name="reading">The asset's next reading.</param>
    /// <param name="estimates">Receives one estimate for each output, in the model's order.</param>
    /// <exception cref="ArgumentException">A span's length is not the model's count of inputs or outputs.</exception>
    public Quality Take(in SensorReading reading, Span<Estimate> estimates)
    {
        Fleet.Outermost.CheckLengths(reading.Inputs.Length, estimates.Length);
        ReadOnlySpan<double> inputs = reading.Inputs[..Fleet.Unfrozen.Length];

        // Among readings that have times, a guessed one could overtake the next. So only a whole reading is given one.
        bool mayGuess = clock is not { IsOwn: true } || !inputs.Contains(double.NaN);
        double seconds = TimeOf(reading.Seconds, mayGuess ? reading.ArrivedSeconds : double.NaN);
        if (startsRecording && Clock.IsTime(reading.Seconds))
        {
            StartRecordingAt(reading.Seconds);
        }

        bool hasStep = Clock.IsTime(seconds) && clock is not null;
        TimeStep step = hasStep ? clock!.Take(reading, inputs) with { IsGuessed = !Clock.IsTime(reading.Seconds) } : default;
        ReadOnlySpan<double> usable = freezes is null || step.Kind == StepKind.Older ? inputs
            : freezes.Inspect(double.IsNaN(reading.SteadySeconds) ? seconds : reading.SteadySeconds, inputs, Fleet.Unfrozen);
        if (Fleet.Formulas is { } formulas)
        {
            var translated = new SensorReading(formulas.Translate(usable, reading.Inputs[inputs.Length..]))
            {
                Seconds = reading.Seconds,
                States = formulas.Translate(reading.States),
                IsOutOfOrder = reading.IsOutOfOrder,
            };
            EstimateFitted(translated, translated.Inputs[..Fleet.Inputs.Length], step, seconds, estimates[..Fleet.Uncorrected.Length]);
            formulas.Conclude(estimates, Fleet.Corrections);
            FlagSignals(formulas, Fleet.StateFlags, reading, step, usable);
        }
        else
        {
            EstimateFitted(reading, usable, step, seconds, estimates);
        }

        if (hasStep)
        {
            totals?.Add(step, estimates);
            periods?.Add(step, clock!.Now - PeriodLead, estimates, Qualities);
        }

        return Fleet.Outermost.Quality;
    }

    /// <summary>Takes many readings, as <see cref="Update"/> does one by one, but faster where they do not depend on each other.</summary>
    /// <param name="seconds">Each reading's time.</param>
    /// <param name="inputs">The readings, laid end to end, either all with or all without their condition columns.</param>
    /// <param name="receive">Takes each reading's result in order. Meanwhile it may read the qualities, totals and corrections.</param>
    /// <exception cref="ArgumentException">There is not one reading for each time.</exception>
    public void UpdateBatch(ReadOnlySpan<double> seconds, ReadOnlySpan<double> inputs, EstimateReceiver receive)
    {
        ArgumentNullException.ThrowIfNull(receive);
        bool hasConditions = inputs.Length > (long)seconds.Length * Model.Inputs.Count && Model.ConditionColumns.Count > 0;
        int width = Model.Inputs.Count + (hasConditions ? Model.ConditionColumns.Count : 0);
        if (inputs.Length != (long)seconds.Length * width)
        {
            throw new ArgumentException($"{inputs.Length} values are not {seconds.Length} readings of {width}.", nameof(inputs));
        }

        if (clock is null && freezes is null && history is null && drift is null && !hasConditions && Fleet.Formulas is null)
        {
            Fleet.Corrections.AsSpan().Clear();
            Fleet.Estimator.EstimateMany(inputs, (row, quality, estimates, _) =>
            {
                bool overflowed = quality != Quality.Bad && RefuseUnlessFinite(estimates, Fleet.Uncorrected);
                receive(row, Fleet.Estimator.Quality, overflowed ? Fleet.Uncorrected : estimates, Flags);
            });
            return;
        }

        var results = new Estimate[Model.Outputs.Count];
        for (int row = 0; row < seconds.Length; row++)
        {
            Quality quality = Update(seconds[row], inputs.Slice(row * width, width), results);
            receive(row, quality, results, Flags);
        }
    }

    /// <summary>
    /// The time of a message on the asset's clock: its own, or else that of its arrival. A number too small to be a date counts
    /// only where a memory or totals run on it, or where there is no other.
    /// </summary>
    /// <param name="seconds">Its own time, or NaN.</param>
    /// <param name="arrivedSeconds">When it arrived, in seconds since 1970, or NaN.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double TimeOf(double seconds, double arrivedSeconds) =>
        Clock.IsTime(seconds) && (clock is not null || seconds >= SignalTime.MinEpochSeconds || double.IsNaN(arrivedSeconds))
            ? seconds
            : clock?.At(arrivedSeconds) ?? arrivedSeconds;

    /// <summary>
    /// Says that the next reading with a time begins another recording. If that time is no later than the last, the clock, the memory
    /// and the periods start again, so that its readings do not pass for ones that are delivered again. Totals and corrections go on.
    /// </summary>
    public void StartRecording() => startsRecording = true;

    private Periods? NewPeriods() =>
        Fleet.Options.PeriodSeconds is { } length ? new(Model.Outputs, length, Fleet.Figures) { Receiver = PeriodEnded } : null;

    private void StartRecordingAt(double seconds)
    {
        startsRecording = false;
        if (seconds <= LatestSeconds)
        {
            ReportLastPeriod();
            periods = NewPeriods();
            (clock, isMemoryStarted) = (clock!.Restarted(), false);
        }

        history?.ForgetFrom(seconds);
    }

    /// <summary>Runs the fitted model on a reading of its own inputs, remembers that, and corrects the estimates.</summary>
    private void EstimateFitted(
        in SensorReading reading, ReadOnlySpan<double> usable, in TimeStep step, double seconds, Span<Estimate> estimates)
    {
        Estimator estimator = Fleet.Estimator;
        bool isTimed = Clock.IsTime(seconds), hasStep = isTimed && clock is not null, isOlder = step.Kind == StepKind.Older;

        // Under a new model, or after other readings than the asset's latest, the memory must see a start first.
        isMemoryStarted &= !step.VoidsMemory;
        bool usesMemory = hasStep && memory is not null && (isMemoryStarted || !isOlder);
        Quality quality = usesMemory
            ? estimator.Estimate(memory!, isMemoryStarted ? step : new TimeStep(StepKind.Start), usable, estimates)
            : estimator.Estimate(usable, estimates);
        isMemoryStarted |= usesMemory;
        quality = reading.Inputs.Length == usable.Length ? quality : estimator.CheckConditions(reading.Inputs[usable.Length..], estimates);

        FlagSignals(estimator, Fleet.FittedStateFlags, reading, step, usable);
        if (usesMemory && !isOlder && !Fleet.Options.BriefFlags)
        {
            estimator.KeepFlags(memory!, step);
        }

        bool isClockSuspect = (history is not null || drift is not null) && estimator.Flags.Contains(QualityFlags.ClockSuspect);
        if (history is not null && isTimed)
        {
            bool isUsable = quality != Quality.Bad && !isClockSuspect;
            Remember(HistoryTime(reading.Seconds, seconds), usable, isUsable ? estimates : [], hasStep ? isOlder : null);
        }

        Correct(isClockSuspect ? double.NaN : seconds, usable, estimates);
    }

    /// <summary>The estimator flags an input that it does not get. These flags say why, and what is wrong with the time.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void FlagSignals(
        Estimator estimator, Dictionary<SignalState, string>[] flags, in SensorReading reading, in TimeStep step,
        ReadOnlySpan<double> usable)
    {
        for (int input = 0; freezes is not null && input < usable.Length; input++)
        {
            bool isFrozen = double.IsNaN(usable[input]) && !double.IsNaN(reading.Inputs[input]);
            estimator.RaiseForInput(input, isFrozen ? Fleet.FrozenFlags[input] : null);
        }

        estimator.RaiseForAll(step.Kind == StepKind.Older ? QualityFlags.OutOfOrder : step.IsSuspect ? QualityFlags.ClockSuspect : null);
        if (reading.States.ContainsAnyExcept(SignalState.Good))
        {
            for (int input = 0; input < Math.Min(reading.States.Length, reading.Inputs.Length); input++)
            {
                estimator.RaiseForInput(input, flags[input].GetValueOrDefault(reading.States[input]));
            }
        }

        estimator.RaiseForAll(reading.IsOutOfOrder ? QualityFlags.OutOfOrder : null);
    }

    /// <summary>If any estimate has overflowed, makes the reading bad, blanks <paramref name="results"/> and returns true.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool RefuseUnlessFinite(ReadOnlySpan<Estimate> estimates, Span<Estimate> results)
    {
        foreach (Estimate estimate in estimates)
        {
            if (!(double.IsFinite(estimate.Value) && double.IsFinite(estimate.Low) && double.IsFinite(estimate.High)))
            {
                Fleet.Corrections.AsSpan().Clear();
                Fleet.Estimator.ClearFlags();
                Fleet.Estimator.Raise(QualityFlags.NotFinite);
                Fleet.Estimator.Finish(Quality.Bad, [], results);
                return true;
            }
        }

        return false;
    }
}
