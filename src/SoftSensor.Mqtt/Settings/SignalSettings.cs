using SoftSensor.Mqtt.Formats;

namespace SoftSensor.Mqtt.Settings;

/// <summary>One entry of a sensor's <c>Inputs</c> or <c>Outputs</c>. What is null comes from the sensor's settings.</summary>
internal sealed record SignalSettings(string Name)
{
    public string? Field { get; init; }

    public string? Topic { get; init; }

    public double Scale { get; init; } = 1;

    public double Offset { get; init; }

    public IReadOnlyList<double>? Missing { get; init; }

    public HexBits? Hex { get; init; }

    /// <summary>The unit that messages must give, if they give one, or <see cref="PayloadFormat.None"/>.</summary>
    public string? Unit { get; init; }

    /// <summary>The key of its quality, in place of the sensor's.</summary>
    public string? Quality { get; init; }

    public bool Boolean { get; init; }

    public TimeSpan? MaxAge { get; init; }

    public TimeSpan? Frozen { get; init; }

    public static SignalSettings ReadOutput(SettingsReader signal) => new(signal.Name)
    {
        Field = signal.Text("Field") ?? signal.Value,
        Scale = signal.Number("Scale") is not 0 and var scale ? scale ?? 1 : throw signal.Invalid("Scale", "cannot be zero."),
        Offset = signal.Number("Offset") ?? 0,
        Missing = ReadMissing(signal),
        Hex = ReadHex(signal),
        Unit = signal.Text("Unit"),
        Quality = signal.Text("Quality"),
    };

    public static SignalSettings ReadInput(SettingsReader signal) => ReadOutput(signal) with
    {
        Topic = signal.Text("Topic"),
        Boolean = signal.Switch("Boolean") ?? false,
        MaxAge = signal.Seconds("MaxAgeSeconds"),
        Frozen = signal.Seconds("FrozenSeconds"),
    };

    /// <summary>Configuration cannot tell an empty list from an absent one, so "none" says that there are no sentinels.</summary>
    public static IReadOnlyList<double>? ReadMissing(SettingsReader owner) =>
        owner.Texts("Missing") is [var word] && word.Equals("none", StringComparison.OrdinalIgnoreCase) ? []
        : owner.Numbers("Missing") is { Count: > 0 } sentinels ? sentinels
        : null;

    /// <summary>Reads <c>Hex</c>, which is true, false or an object. Null if the value is not hexadecimal.</summary>
    private static HexBits? ReadHex(SettingsReader signal)
    {
        SettingsReader hex = signal.SectionOrValue("Hex");
        var bits = new HexBits(
            hex.Integer("BitOffset", 0, HexBits.MaxBitOffset) ?? 0,
            hex.Integer("BitLength", 1, HexBits.MaxBitLength),
            hex.Switch("Signed") ?? false);
        bool isOn = hex.Value is null ? hex.Exists : signal.Switch("Hex") == true;
        return isOn ? bits : null;
    }
}
