using SoftSensor.Mqtt.Formats;
using SoftSensor.Mqtt.Settings;

namespace SoftSensor.Mqtt.Serving;

/// <summary>A sensor's settings, checked against its model's names and resolved for each input and output.</summary>
internal sealed class ResolvedSettings
{
    public static readonly TimeSpan DefaultMaxAge = TimeSpan.FromSeconds(10);

    private const string InputPlaceholder = "{input}";

    private readonly Quantity[] quantities;

    /// <exception cref="InvalidInputException">The settings do not fit the model.</exception>
    public ResolvedSettings(SensorSettings settings, SensorModel model)
    {
        Settings = settings;
        quantities = [.. model.Inputs, .. model.ConditionColumns, .. model.Outputs];
        RequiredInputs = model.Inputs.Count;
        bool topicForEach = settings.Readings?.Contains(InputPlaceholder, StringComparison.Ordinal) == true;
        Readings = topicForEach ? null : settings.Readings;
        Inputs =
        [
            .. Resolve("Inputs", settings.Inputs, [.. model.Inputs, .. model.ConditionColumns]).Select(
                input => topicForEach && input.Topic is null
                ? input with { Topic = settings.Readings!.Replace(InputPlaceholder, input.Name, StringComparison.Ordinal) }
                : input),
        ];
        Outputs = Resolve("Outputs", settings.Outputs, model.Outputs);
        Trigger = settings.Trigger is { } trigger ? IndexOf("Trigger", trigger, model.Inputs) : null;
        if (Trigger is not null && settings.Interval is not null)
        {
            throw settings.Invalid("Trigger", "cannot be used with IntervalSeconds. Remove one of them.");
        }

        Fleet = CreateFleet(model);
        long fitting = ((long)settings.MaxHistoryMegabytes << 20) / Math.Max(1, HistoryBytes);
        MaxAssets = fitting > 0
            ? (int)Math.Min(settings.MaxAssets, fitting)
            : throw settings.Invalid("History", "takes more than MaxHistoryMegabytes for a single asset. Change one of them.");
    }

    public SensorSettings Settings { get; }

    public PayloadFormat Payload => Settings.Payload;

    /// <summary>The filter for the inputs that have no topic of their own.</summary>
    public string? Readings { get; }

    /// <summary>The model, with what the settings ask of its sensors.</summary>
    public SensorFleet Fleet { get; }

    /// <summary>The model's inputs, and then the columns of its conditions, which a reading may lack.</summary>
    public SignalSettings[] Inputs { get; }

    public int RequiredInputs { get; }

    public SignalSettings[] Outputs { get; }

    public int SignalCount => Inputs.Length + Outputs.Length;

    public int? Trigger { get; }

    public EstimateFields Fields => new(Fleet.Model.Outputs, hasCorrections: Settings.References is not null, Settings.Totals);

    /// <summary>What one asset's history takes: each reading's inputs and time, and with a memory its estimates.</summary>
    public long HistoryBytes =>
        (long)Settings.History * (RequiredInputs + 1 + (Fleet.Model.HasMemory ? 3 * Outputs.Length : 0)) * sizeof(double);

    /// <summary>How many assets may have state, by their number and by the size of their histories.</summary>
    public int MaxAssets { get; }

    /// <summary>Whether values are held from one message to the next.</summary>
    public bool Joins =>
        Trigger is not null || Settings.Interval is not null || Inputs.Any(input => input.Topic is not null || input.MaxAge is not null);

    public bool WatchesForFreezes => Inputs.Any(input => input.Frozen is not null);

    /// <summary>The signals at these places in a reading, for one topic.</summary>
    /// <exception cref="InvalidInputException">Two of them have the same field.</exception>
    public SignalSet Signals(IEnumerable<int> places) => Distinct([.. places.Select(place => SignalAt(place, At(place)))], Payload);

    /// <summary>The signals of a reference, which spells an input that has its own topic by the input's name.</summary>
    public SignalSet ReferenceSignals() => Distinct(
        [.. Inputs.Concat(Outputs).Select((one, place) => SignalAt(place, one.Topic is null ? one : one with { Field = null }))],
        Settings.References == Settings.Readings ? Payload : Payload with { Decoder = null });

    private SignalSet Distinct(Signal[] signals, PayloadFormat payload)
    {
        IGrouping<string, Signal>? shared = signals.GroupBy(signal => signal.Field, StringComparer.OrdinalIgnoreCase)
            .FirstOrDefault(same => same.Count() > 1 && same.Any(signal => signal.Hex?.BitLength is null));
        if (shared is not null)
        {
            int second = shared.Last().Index;
            throw Settings.Invalid(
                $"{(second < Inputs.Length ? "Inputs" : "Outputs")}:{At(second).Name}",
                $"reads the field '{shared.Key}', as '{At(shared.First().Index).Name}' does. Give each its own Field.");
        }

        return new SignalSet(signals, payload);
    }

    private SignalSettings At(int place) => place < Inputs.Length ? Inputs[place] : Outputs[place - Inputs.Length];

    private Signal SignalAt(int place, SignalSettings signal) => new(place, signal.Field ?? signal.Name)
    {
        IsOptional = place >= RequiredInputs && place < Inputs.Length,
        Scale = signal.Scale,
        Offset = signal.Offset,
        Sentinels = [.. signal.Missing ?? Settings.Missing],
        IsBoolean = signal.Boolean,
        HasDecimalComma = Settings.DecimalComma,
        Hex = signal.Hex,
        Levels = quantities[place].Levels is { } levels ? new LevelSet(levels) : null,
        Unit = Signal.UnitFor(quantities[place], signal.Unit, isConverted: signal is not { Scale: 1, Offset: 0 }),
        QualityKey = signal.Quality,
    };

    private SensorFleet CreateFleet(SensorModel model)
    {
        var options = new SensorOptions
        {
            Totals = Settings.Totals,
            MaxGapSeconds = Settings.MaxGap?.TotalSeconds,
            ProbeHistory = Settings.ProbeHistory,
            Replace = Settings.Replace,
            OneBias = Settings.OneBias,
            History = Settings.History,
            PairingSeconds = (Settings.MaxAge ?? DefaultMaxAge).TotalSeconds,
            FrozenSeconds = Inputs.Take(RequiredInputs).Where(input => input.Frozen is not null)
                .ToDictionary(input => input.Name, input => input.Frozen!.Value.TotalSeconds),
        };
        try
        {
            return new SensorFleet(model, options with { MaxCorrection = Settings.MaxCorrection ?? options.MaxCorrection });
        }
        catch (ArgumentException error)
        {
            string setting = $"The setting Sensors:{Settings.Name}:";
            throw new InvalidInputException(error.Message.Replace($"{nameof(SensorOptions)}.", setting, StringComparison.Ordinal), error);
        }
    }

    private SignalSettings[] Resolve(string section, IReadOnlyList<SignalSettings> given, IReadOnlyList<Quantity> quantities)
    {
        Dictionary<int, SignalSettings> byPlace = given.ToDictionary(
            signal => IndexOf($"{section}:{signal.Name}", signal.Name, quantities));
        return
        [
            .. quantities.Select(
                (quantity, place) => (byPlace.GetValueOrDefault(place) ?? new SignalSettings(quantity.Name)) with { Name = quantity.Name })
                .Select(signal => signal with { MaxAge = signal.MaxAge ?? Settings.MaxAge, Frozen = signal.Frozen ?? Settings.Frozen }),
        ];
    }

    private int IndexOf(string key, string name, IReadOnlyList<Quantity> quantities)
    {
        string[] names = [.. quantities.Select(quantity => quantity.Name)];
        int index = Array.FindIndex(names, known => known.Equals(name, StringComparison.OrdinalIgnoreCase));
        return index >= 0
            ? index
            : throw Settings.Invalid(key, $"names '{name}', but the model has {string.Join(", ", names)}.{Spelling.Hint(name, names)}");
    }
}
