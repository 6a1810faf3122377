using SoftSensor.Mqtt.Formats;
using SoftSensor.Mqtt.Settings;
using static SoftSensor.Mqtt.Settings.Binding<SoftSensor.Mqtt.Options.MqttSensorOptions>;

namespace SoftSensor.Mqtt.Options;

/// <summary>One entry of <c>Sensors</c>: a model, and the topics that it serves.</summary>
public sealed class MqttSensorOptions
{
    /// <summary>The model to serve. Give this or <see cref="ModelFile"/>.</summary>
    public SensorModel? Model { get; set; } = InCode?.Model;

    /// <summary>The file of the model to serve. Replacing the file swaps the model in.</summary>
    public string? ModelFile { get; set; } = Section?.FilePath(InCode?.ModelFile, key: nameof(Model));

    /// <summary>The topic filter of the readings. What its wildcards match names an asset.</summary>
    public string? Readings { get; set; } = Section?.Text(InCode?.Readings);

    /// <summary>The topic of the estimates, which is required. {1} is what the first wildcard matched.</summary>
    public string? Estimates { get; set; } = Section?.Text(InCode?.Estimates);

    /// <summary>The topic filter of measured outputs, which correct later estimates.</summary>
    public string? References { get; set; } = Section?.Text(InCode?.References);

    /// <summary>The topic on which a surprising reference, or a change in how an output stands to its limit, is reported.</summary>
    public string? Alerts { get; set; } = Section?.Text(InCode?.Alerts);

    /// <summary>Also reports each reference that is no surprise, with the running figures.</summary>
    public bool? AlertEveryReference { get; set; } = Section?.Switch(InCode?.AlertEveryReference);

    /// <summary>A folder in which readings, references and estimates are kept as CSV files.</summary>
    public string? Record { get; set; } = Section?.FilePath(InCode?.Record);

    /// <summary>The room that this sensor's files may take there; by default 1,000. The oldest go first.</summary>
    public int? MaxRecordMegabytes { get; set; } = Section?.Integer(InCode?.MaxRecordMegabytes, 1, 100_000, otherwise: 1000);

    /// <summary>How each input is found, where its name is not enough.</summary>
    public IDictionary<string, SignalOptions> Inputs { get; } =
        Section?.Named(InCode?.Inputs, SignalOptions.ReadInput) ?? new(StringComparer.OrdinalIgnoreCase);

    /// <summary>How each measured output is found in a reference.</summary>
    public IDictionary<string, SignalOptions> Outputs { get; } =
        Section?.Named(InCode?.Outputs, SignalOptions.ReadOutput) ?? new(StringComparer.OrdinalIgnoreCase);

    /// <summary>Values that mean a failed probe; by default -9999.</summary>
    public IReadOnlyList<double>? Missing { get; set; } = Section?.Numbers(InCode?.Missing, otherwise: [-9999]);

    /// <summary>Reads numbers sent as text with a decimal comma.</summary>
    public bool? DecimalComma { get; set; } = Section?.Switch(InCode?.DecimalComma);

    /// <summary>An input older than this is stale.</summary>
    public TimeSpan? MaxAge { get; set; } = Section?.Seconds(InCode?.MaxAge);

    /// <summary>An input that has not changed for this long is taken for frozen.</summary>
    public TimeSpan? Frozen { get; set; } = Section?.Seconds(InCode?.Frozen);

    /// <summary>Estimates from joined signals on this timetable.</summary>
    public TimeSpan? Interval { get; set; } = Section?.Seconds(InCode?.Interval, min: 0.1);

    /// <summary>The input whose arrival makes an estimate from joined signals.</summary>
    public string? Trigger { get; set; } = Section?.Text(InCode?.Trigger);

    /// <summary>Integrates each output over time.</summary>
    public bool? Totals { get; set; } = Section?.Switch(InCode?.Totals);

    /// <summary>Publishes each output's mean, total and availability for each period.</summary>
    public PeriodOptions? Periods { get; set; } = Section is null ? null : PeriodOptions.Read(Section, InCode?.Periods);

    /// <summary>Bounds on outputs, such as NOx&lt;=25. With <see cref="Periods"/>, alerts go by the means.</summary>
    public IReadOnlyList<string>? Limits { get; set; } = Section?.Texts(InCode?.Limits);

    /// <summary>The longest pause that totals, periods and late references bridge.</summary>
    public TimeSpan? MaxGap { get; set; } = Section?.Seconds(InCode?.MaxGap);

    /// <summary>The path of a reading's time.</summary>
    public string? Time { get; set; } = Section?.Text(InCode?.Time);

    /// <summary>The unit of a numeric time, where its size does not tell: s, ms, us, ns, min, h or d.</summary>
    public string? TimeUnit { get; set; } = Section?.Choice(InCode?.TimeUnit, ["s", "ms", "us", "ns", "min", "h", "d"]);

    /// <summary>Takes times as they are, even if they stand still or seem to be in another unit.</summary>
    public bool? TrustClock { get; set; } = Section?.Switch(InCode?.TrustClock);

    /// <summary>Ends a flag with its reading, even while that reading still matters in the model's memory.</summary>
    public bool? BriefFlags { get; set; } = Section?.Switch(InCode?.BriefFlags);

    /// <summary>Makes every input count in a model with a memory, even one that it hardly uses or that is often blank.</summary>
    public bool? StrictInputs { get; set; } = Section?.Switch(InCode?.StrictInputs);

    /// <summary>The path of an array of readings.</summary>
    public string? Batch { get; set; } = Section?.Text(InCode?.Batch);

    /// <summary>The key that holds a quality, in place of the usual ones, or "none".</summary>
    public string? Quality { get; set; } = Section?.Text(InCode?.Quality);

    /// <summary>The only values of that key that are good.</summary>
    public IReadOnlyList<string>? GoodQuality { get; set; } = Section?.Texts(InCode?.GoodQuality);

    /// <summary>Reads the readings in a format of your own.</summary>
    public IPayloadDecoder? Decoder { get; set; } = InCode?.Decoder;

    /// <summary>Writes the estimates in a format of your own.</summary>
    public IPayloadEncoder? Encoder { get; set; } = InCode?.Encoder;

    /// <summary>Lets a flow meter learn its installation.</summary>
    public bool? ProbeHistory { get; set; } = Section?.Switch(InCode?.ProbeHistory);

    /// <summary>Estimates a failed input from the others.</summary>
    public bool? Replace { get; set; } = Section?.Switch(InCode?.Replace);

    /// <summary>Corrects drift by one bias at every operating point, and does not krige it.</summary>
    public bool? OneBias { get; set; } = Section?.Switch(InCode?.OneBias);

    /// <summary>Counts time in references even where there is a clock.</summary>
    public bool? CountReferences { get; set; } = Section?.Switch(InCode?.CountReferences);

    /// <summary>The largest correction from references under which an estimate can be good.</summary>
    public double? MaxCorrection { get; set; } = Section?.Number(InCode?.MaxCorrection, 0.001, 1_000_000);

    /// <summary>Remembers only this many readings of each asset, in place of two days, and pairs a reference with the nearest.</summary>
    public int? History { get; set; } = Section?.Integer(InCode?.History, 0, 100_000, otherwise: 0);

    /// <summary>The memory that all the assets' histories may take; by default 64, or 512 with <see cref="History"/>.</summary>
    public int? MaxHistoryMegabytes { get; set; } = Section?.Integer(InCode?.MaxHistoryMegabytes, 1, 1_000_000);

    /// <summary>How often totals, periods, verdicts and remembered readings are flushed to the disk; by default each minute.</summary>
    public TimeSpan? Flush { get; set; } = Section?.Seconds(InCode?.Flush, min: 0.1, otherwise: 60);

    /// <summary>How often the whole state, with the memory and the probe history, is saved; by default every five minutes.</summary>
    public TimeSpan? Save { get; set; } = Section?.Seconds(InCode?.Save, min: 0.1, otherwise: 300);

    /// <summary>Health is degraded after this long without a reading.</summary>
    public TimeSpan? Silence { get; set; } = Section?.Seconds(InCode?.Silence);

    /// <summary>How many assets may have state; by default 200,000.</summary>
    public int? MaxAssets { get; set; } = Section?.Integer(InCode?.MaxAssets, 1, 10_000_000, otherwise: 200_000);

    /// <summary>How many readings one message may hold; by default 10,000.</summary>
    public int? MaxBatch { get; set; } = Section?.Integer(InCode?.MaxBatch, 1, 1_000_000, otherwise: 10_000);

    /// <summary>Announces each asset's outputs to Home Assistant.</summary>
    public bool? HomeAssistant { get; set; } = Section?.Switch(InCode?.HomeAssistant);

    /// <summary>Home Assistant's discovery prefix; by default homeassistant.</summary>
    public string? HomeAssistantPrefix { get; set; } = Section?.Text(InCode?.HomeAssistantPrefix, otherwise: "homeassistant");

    /// <summary>
    /// Home Assistant shows an asset as unavailable after this long without an estimate; by default 10 min, zero for never.
    /// </summary>
    public TimeSpan? HomeAssistantExpiry { get; set; } = Section?.Seconds(InCode?.HomeAssistantExpiry, min: 0);

    /// <summary>How long a Sparkplug message that is out of turn waits for those before it; by default the suggested 2 s.</summary>
    public TimeSpan? Reorder { get; set; } = Section?.Seconds(InCode?.Reorder, min: 0, max: 60, otherwise: 2);

    internal string Name { get; } = Section?.Name ?? "";

    /// <summary>The service's checked copy, with every default filled in. It has a model, and its <see cref="Estimates"/>.</summary>
    internal static MqttSensorOptions Read(SettingsReader sensor, MqttSensorOptions? inCode)
    {
        // The name goes into the log, metrics' labels and Sparkplug's client id, where a line break would forge or break them.
        if (sensor.Name.Any(letter => char.IsControl(letter) || letter is '\u2028' or '\u2029'))
        {
            throw new InvalidInputException(
                $"The setting Sensors has the name '{LogText.Escape(sensor.Name)}'. A name cannot hold a control character. Rename it.");
        }

        MqttSensorOptions read = Bind(sensor.AsObject(), inCode, () => new MqttSensorOptions());
        return inCode is { Model: not null, ModelFile: not null } ? throw sensor.Invalid("Model", "and ModelFile are both set. Keep one.")
            : read is { Model: null, ModelFile: null } ? throw sensor.Missing("Model", "the path of a model file")
            : read.Estimates is null ? throw sensor.Missing("Estimates", "the topic to publish estimates to")
            : read;
    }

    /// <summary>The same, of these options alone.</summary>
    internal MqttSensorOptions Read(string name) => Read(SettingsReader.Empty.Section("Sensors").Section(name), this);

    /// <summary>A sentence about one of these settings, which <paramref name="text"/> continues.</summary>
    internal string About(string key, string text) => $"The setting Sensors:{Name}:{key} {text}";

    internal InvalidInputException Invalid(string key, string complaint) => new(About(key, complaint));
}
