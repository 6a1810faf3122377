using SoftSensor.Mqtt.Formats;
using SoftSensor.Mqtt.Settings;

namespace SoftSensor.Mqtt.Options;

/// <summary>One entry of <c>Sensors</c>: a model, and the topics that it serves.</summary>
public sealed class MqttSensorOptions
{
    // The reader of settings insists on a path, which is never opened for a model in memory.
    private const string NoFile = ".";

    /// <summary>The model to serve. Give this or <see cref="ModelFile"/>.</summary>
    public SensorModel? Model { get; set; }

    /// <summary>The file of the model to serve. Replacing the file swaps the model in.</summary>
    public string? ModelFile { get; set; }

    /// <summary>The topic filter of the readings. What its wildcards match names an asset.</summary>
    public string? Readings { get; set; }

    /// <summary>The topic of the estimates, which is required. {1} is what the first wildcard matched.</summary>
    public string? Estimates { get; set; }

    /// <summary>The topic filter of measured outputs, which correct later estimates.</summary>
    public string? References { get; set; }

    /// <summary>The topic on which a surprising reference is reported.</summary>
    public string? Alerts { get; set; }

    /// <summary>How each input is found, where its name is not enough.</summary>
    public IDictionary<string, SignalOptions> Inputs { get; } = new Dictionary<string, SignalOptions>(StringComparer.OrdinalIgnoreCase);

    /// <summary>How each measured output is found in a reference.</summary>
    public IDictionary<string, SignalOptions> Outputs { get; } = new Dictionary<string, SignalOptions>(StringComparer.OrdinalIgnoreCase);

    /// <summary>Values that mean a failed probe; by default -9999.</summary>
    public IReadOnlyList<double>? Missing { get; set; }

    /// <summary>Reads numbers sent as text with a decimal comma.</summary>
    public bool? DecimalComma { get; set; }

    /// <summary>An input older than this is stale.</summary>
    public TimeSpan? MaxAge { get; set; }

    /// <summary>An input that has not changed for this long is taken for frozen.</summary>
    public TimeSpan? Frozen { get; set; }

    /// <summary>Estimates from joined signals on this timetable.</summary>
    public TimeSpan? Interval { get; set; }

    /// <summary>The input whose arrival makes an estimate from joined signals.</summary>
    public string? Trigger { get; set; }

    /// <summary>Integrates each output over time.</summary>
    public bool? Totals { get; set; }

    /// <summary>The longest pause that totals bridge.</summary>
    public TimeSpan? MaxGap { get; set; }

    /// <summary>The path of a reading's time.</summary>
    public string? Time { get; set; }

    /// <summary>The unit of a numeric time, where its size does not tell: s, ms, us or ns.</summary>
    public string? TimeUnit { get; set; }

    /// <summary>The path of an array of readings.</summary>
    public string? Batch { get; set; }

    /// <summary>The key that holds a quality, in place of the usual ones, or "none".</summary>
    public string? Quality { get; set; }

    /// <summary>The only values of that key that are good.</summary>
    public IReadOnlyList<string>? GoodQuality { get; set; }

    /// <summary>Reads the readings in a format of your own.</summary>
    public IPayloadDecoder? Decoder { get; set; }

    /// <summary>Writes the estimates in a format of your own.</summary>
    public IPayloadEncoder? Encoder { get; set; }

    /// <summary>Lets a flow meter learn its installation.</summary>
    public bool? ProbeHistory { get; set; }

    /// <summary>Estimates a failed input from the others.</summary>
    public bool? Replace { get; set; }

    /// <summary>Corrects drift by one bias at every operating point, and does not krige it.</summary>
    public bool? OneBias { get; set; }

    /// <summary>The largest correction from references under which an estimate can be good.</summary>
    public double? MaxCorrection { get; set; }

    /// <summary>How many readings each asset remembers, for references that do not hold the inputs.</summary>
    public int? History { get; set; }

    /// <summary>The memory that all the assets' histories may take; by default 512.</summary>
    public int? MaxHistoryMegabytes { get; set; }

    /// <summary>Health is degraded after this long without a reading.</summary>
    public TimeSpan? Silence { get; set; }

    /// <summary>How many assets may have state; by default 200,000.</summary>
    public int? MaxAssets { get; set; }

    /// <summary>How many readings one message may hold; by default 10,000.</summary>
    public int? MaxBatch { get; set; }

    /// <summary>Announces each asset's outputs to Home Assistant.</summary>
    public bool? HomeAssistant { get; set; }

    /// <summary>Home Assistant's discovery prefix; by default homeassistant.</summary>
    public string? HomeAssistantPrefix { get; set; }

    /// <summary>
    /// Home Assistant shows an asset as unavailable after this long without an estimate; by default 10 min, zero for never.
    /// </summary>
    public TimeSpan? HomeAssistantExpiry { get; set; }

    /// <summary>How long a Sparkplug message that is out of turn waits for those before it; by default 2 s.</summary>
    public TimeSpan? Reorder { get; set; }

    internal void Write(SettingsWriter settings)
    {
        settings.Add(nameof(Model), Model is null ? ModelFile : NoFile);
        settings.Add(nameof(Readings), Readings);
        settings.Add(nameof(Estimates), Estimates);
        settings.Add(nameof(References), References);
        settings.Add(nameof(Alerts), Alerts);
        settings.AddEntries(nameof(Inputs), Inputs, (signal, writer) => signal.Write(writer));
        settings.AddEntries(nameof(Outputs), Outputs, (signal, writer) => signal.Write(writer));
        settings.AddList(nameof(Missing), Missing);
        settings.Add(nameof(DecimalComma), DecimalComma);
        settings.Add("MaxAgeSeconds", MaxAge);
        settings.Add("FrozenSeconds", Frozen);
        settings.Add("IntervalSeconds", Interval);
        settings.Add(nameof(Trigger), Trigger);
        settings.Add(nameof(Totals), Totals);
        settings.Add("MaxGapSeconds", MaxGap);
        settings.Add(nameof(Time), Time);
        settings.Add(nameof(TimeUnit), TimeUnit);
        settings.Add(nameof(Batch), Batch);
        settings.Add(nameof(Quality), Quality);
        settings.AddList(nameof(GoodQuality), GoodQuality is [] ? null : GoodQuality);
        settings.Add(nameof(ProbeHistory), ProbeHistory);
        settings.Add(nameof(Replace), Replace);
        settings.Add(nameof(OneBias), OneBias);
        settings.Add(nameof(MaxCorrection), MaxCorrection);
        settings.Add(nameof(History), History);
        settings.Add(nameof(MaxHistoryMegabytes), MaxHistoryMegabytes);
        settings.Add("SilenceSeconds", Silence);
        settings.Add(nameof(MaxAssets), MaxAssets);
        settings.Add(nameof(MaxBatch), MaxBatch);
        settings.Add(nameof(HomeAssistant), HomeAssistant);
        settings.Add(nameof(HomeAssistantPrefix), HomeAssistantPrefix);
        settings.Add("HomeAssistantExpirySeconds", HomeAssistantExpiry);
        settings.Add("ReorderSeconds", Reorder);
    }

    /// <summary>Adds the objects that configuration cannot hold.</summary>
    internal SensorSettings Attach(SensorSettings settings) => Model is not null && ModelFile is not null
        ? throw settings.Invalid(nameof(Model), "and ModelFile are both set. Keep one.")
        : settings with { ModelInMemory = Model, Payload = settings.Payload with { Decoder = Decoder, Encoder = Encoder } };
}
