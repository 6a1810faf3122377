using SoftSensor.Mqtt.Settings;

namespace SoftSensor.Mqtt.Options;

/// <summary>How messages spell one input, or one measured output.</summary>
public sealed class SignalOptions
{
    /// <summary>The field path, tag or metric that holds the value; by default its own name.</summary>
    public string? Field { get; set; }

    /// <summary>The value used is this times the value sent, plus <see cref="Offset"/>.</summary>
    public double? Scale { get; set; }

    /// <summary>Added after <see cref="Scale"/>.</summary>
    public double? Offset { get; set; }

    /// <summary>Values that mean a failed probe, in place of the sensor's.</summary>
    public IReadOnlyList<double>? Missing { get; set; }

    /// <summary>A topic filter of an input's own.</summary>
    public string? Topic { get; set; }

    /// <summary>Takes true and false as 1 and 0 for an input.</summary>
    public bool? Boolean { get; set; }

    /// <summary>Overrides the sensor's, for an input.</summary>
    public TimeSpan? MaxAge { get; set; }

    /// <summary>Overrides the sensor's, for an input.</summary>
    public TimeSpan? Frozen { get; set; }

    internal void Write(SettingsWriter settings)
    {
        settings.Add(nameof(Field), Field);
        settings.Add(nameof(Scale), Scale);
        settings.Add(nameof(Offset), Offset);
        settings.AddList(nameof(Missing), Missing);
        settings.Add(nameof(Topic), Topic);
        settings.Add(nameof(Boolean), Boolean);
        settings.Add("MaxAgeSeconds", MaxAge);
        settings.Add("FrozenSeconds", Frozen);
    }
}
