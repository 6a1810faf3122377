using SoftSensor.Mqtt.Settings;
using static SoftSensor.Mqtt.Settings.Binding<SoftSensor.Mqtt.Options.SignalOptions>;

namespace SoftSensor.Mqtt.Options;

/// <summary>How messages spell one input, or one measured output.</summary>
public sealed class SignalOptions
{
    /// <summary>The field path, tag or metric that holds the value; by default its own name.</summary>
    public string? Field { get; set; } = Section?.Text(InCode?.Field, otherwise: Section.Value);

    /// <summary>The value used is this times the value sent, plus <see cref="Offset"/>.</summary>
    public double? Scale { get; set; } = Section?.Number(InCode?.Scale, otherwise: 1);

    /// <summary>Added after <see cref="Scale"/>.</summary>
    public double? Offset { get; set; } = Section?.Number(InCode?.Offset, otherwise: 0);

    /// <summary>Values that mean a failed probe, in place of the sensor's.</summary>
    public IReadOnlyList<double>? Missing { get; set; } = Section?.Numbers(InCode?.Missing);

    /// <summary>A topic filter of an input's own.</summary>
    public string? Topic { get; set; } = Section?.Text(InCode?.Topic);

    /// <summary>Takes true and false as 1 and 0 for an input.</summary>
    public bool? Boolean { get; set; } = Section?.Switch(InCode?.Boolean);

    /// <summary>Overrides the sensor's, for an input.</summary>
    public TimeSpan? MaxAge { get; set; } = Section?.Seconds(InCode?.MaxAge);

    /// <summary>Overrides the sensor's, for an input.</summary>
    public TimeSpan? Frozen { get; set; } = Section?.Seconds(InCode?.Frozen);

    /// <summary>The unit that messages must give, if they give one, or "none"; by default the model's.</summary>
    public string? Unit { get; set; } = Section?.Text(InCode?.Unit);

    /// <summary>The key that holds its quality, in place of the sensor's.</summary>
    public string? Quality { get; set; } = Section?.Text(InCode?.Quality);

    /// <summary>Any instance says that the value is hexadecimal text.</summary>
    public HexOptions? Hex { get; set; } = Section is null ? null : HexOptions.Read(Section, InCode?.Hex);

    internal static SignalOptions ReadInput(SettingsReader signal, SignalOptions? inCode) =>
        Bind(signal, inCode, () => new SignalOptions()) is { Scale: not 0 } read ? read : throw signal.Invalid("Scale", "cannot be zero.");

    internal static SignalOptions ReadOutput(SettingsReader signal, SignalOptions? inCode)
    {
        SignalOptions read = ReadInput(signal, inCode);
        signal.Exclude("Topic", "Boolean", "MaxAgeSeconds", "FrozenSeconds");
        return read;
    }
}
