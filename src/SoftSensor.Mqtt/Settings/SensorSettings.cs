using SoftSensor.Mqtt.Formats;

namespace SoftSensor.Mqtt.Settings;

/// <summary>One entry of <c>Sensors</c>, as written. The service checks it against the model.</summary>
internal sealed record SensorSettings
{
    private const int DefaultMaxAssets = 200_000;
    private const int DefaultMaxBatch = 10_000;
    private const int DefaultMaxHistoryMegabytes = 512;
    private const string DefaultHomeAssistantPrefix = "homeassistant";
    private static readonly double[] DefaultMissing = [-9999];

    public required string Name { get; init; }

    /// <summary>The model file's full path.</summary>
    public required string Model { get; init; }

    /// <summary>A model given in code, which is served in place of the file's.</summary>
    public SensorModel? ModelInMemory { get; init; }

    public string? Readings { get; init; }

    public required string Estimates { get; init; }

    public string? References { get; init; }

    public string? Alerts { get; init; }

    public IReadOnlyList<SignalSettings> Inputs { get; init; } = [];

    /// <summary>How references spell the measured outputs.</summary>
    public IReadOnlyList<SignalSettings> Outputs { get; init; } = [];

    public IReadOnlyList<double> Missing { get; init; } = DefaultMissing;

    public bool DecimalComma { get; init; }

    public PayloadFormat Payload { get; init; } = PayloadFormat.Default;

    public TimeSpan? MaxAge { get; init; }

    public TimeSpan? Frozen { get; init; }

    public TimeSpan? Interval { get; init; }

    public string? Trigger { get; init; }

    /// <summary>How many readings each asset remembers, for references that do not hold the inputs.</summary>
    public int History { get; init; }

    public int MaxHistoryMegabytes { get; init; } = DefaultMaxHistoryMegabytes;

    public bool Totals { get; init; }

    /// <summary>The longest pause that totals bridge.</summary>
    public TimeSpan? MaxGap { get; init; }

    public bool ProbeHistory { get; init; }

    public bool Replace { get; init; }

    public bool OneBias { get; init; }

    public double? MaxCorrection { get; init; }

    /// <summary>How long the sensor may go without a reading and still be healthy.</summary>
    public TimeSpan? Silence { get; init; }

    public int MaxAssets { get; init; } = DefaultMaxAssets;

    public bool HomeAssistant { get; init; }

    public string HomeAssistantPrefix { get; init; } = DefaultHomeAssistantPrefix;

    /// <summary>How long Home Assistant shows an estimate; zero for ever.</summary>
    public TimeSpan? HomeAssistantExpiry { get; init; }

    /// <summary>How long a Sparkplug message that is out of turn waits for those before it.</summary>
    public TimeSpan? Reorder { get; init; }

    public static SensorSettings Read(SettingsReader sensor) => new()
    {
        Name = sensor.Name,
        Readings = sensor.Text("Readings"),
        References = sensor.Text("References"),
        Alerts = sensor.Text("Alerts"),
        Inputs = [.. sensor.Section("Inputs").Entries().Select(SignalSettings.ReadInput)],
        Outputs = [.. sensor.Section("Outputs").Entries().Select(SignalSettings.ReadOutput)],
        Missing = SignalSettings.ReadMissing(sensor) ?? DefaultMissing,
        DecimalComma = sensor.Switch("DecimalComma") ?? false,
        Payload = ReadPayload(sensor),
        MaxAge = sensor.Seconds("MaxAgeSeconds"),
        Frozen = sensor.Seconds("FrozenSeconds"),
        Interval = sensor.Seconds("IntervalSeconds", min: 0.1),
        Trigger = sensor.Text("Trigger"),
        History = sensor.Integer("History", 0, 100_000) ?? 0,
        MaxHistoryMegabytes = sensor.Integer("MaxHistoryMegabytes", 1, 1_000_000) ?? DefaultMaxHistoryMegabytes,
        Totals = sensor.Switch("Totals") ?? false,
        MaxGap = sensor.Seconds("MaxGapSeconds"),
        ProbeHistory = sensor.Switch("ProbeHistory") ?? false,
        Replace = sensor.Switch("Replace") ?? false,
        OneBias = sensor.Switch("OneBias") ?? false,
        MaxCorrection = sensor.Number("MaxCorrection", 0.001, 1_000_000),
        Silence = sensor.Seconds("SilenceSeconds"),
        MaxAssets = sensor.Integer("MaxAssets", 1, 10_000_000) ?? DefaultMaxAssets,
        HomeAssistant = sensor.Switch("HomeAssistant") ?? false,
        HomeAssistantPrefix = sensor.Text("HomeAssistantPrefix") ?? DefaultHomeAssistantPrefix,
        HomeAssistantExpiry = sensor.Seconds("HomeAssistantExpirySeconds", min: 0),
        Reorder = sensor.Seconds("ReorderSeconds", min: 0, max: 60),
        Model = sensor.FilePath("Model") ?? throw sensor.Missing("Model", "the path of a model file"),
        Estimates = sensor.RequiredText("Estimates", "the topic to publish estimates to"),
    };

    /// <summary>The error for one of these settings. <paramref name="complaint"/> continues the sentence.</summary>
    public InvalidInputException Invalid(string key, string complaint) => new($"The setting Sensors:{Name}:{key} {complaint}");

    private static PayloadFormat ReadPayload(SettingsReader sensor) => new()
    {
        Time = sensor.Text("Time"),
        TimeUnitsPerSecond = sensor.Choice("TimeUnit", "s", "ms", "us", "ns") switch
        {
            "s" => 1,
            "ms" => 1e3,
            "us" => 1e6,
            "ns" => 1e9,
            _ => null,
        },
        Batch = sensor.Text("Batch"),
        Quality = sensor.Text("Quality"),
        GoodQuality = sensor.Texts("GoodQuality"),
        MaxBatch = sensor.Integer("MaxBatch", 1, 1_000_000) ?? DefaultMaxBatch,
    };
}
