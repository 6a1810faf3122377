using SoftSensor.Mqtt.Formats;
using SoftSensor.Mqtt.Settings;
using static SoftSensor.Mqtt.Settings.Binding<SoftSensor.Mqtt.Options.HexOptions>;

namespace SoftSensor.Mqtt.Options;

/// <summary>The settings under a signal's <c>Hex</c>: where its value lies in hexadecimal text.</summary>
public sealed class HexOptions
{
    /// <summary>How many bits lie to its right.</summary>
    public int? BitOffset { get; set; } = Section?.Integer(InCode?.BitOffset, 0, HexBits.MaxBitOffset, otherwise: 0);

    /// <summary>How many bits it has; by default all the rest.</summary>
    public int? BitLength { get; set; } = Section?.Integer(InCode?.BitLength, 1, HexBits.MaxBitLength);

    /// <summary>Whether it is in two's complement.</summary>
    public bool? IsSigned { get; set; } = Section?.Switch(InCode?.IsSigned, key: "Signed");

    /// <summary>Reads <c>Hex</c>, which is true, false or an object. Null if the value is not hexadecimal.</summary>
    internal static HexOptions? Read(SettingsReader signal, HexOptions? inCode)
    {
        SettingsReader hex = signal.SectionOrValue("Hex");
        HexOptions read = Bind(hex, inCode, () => new HexOptions());
        return inCode is not null || (hex.Value is null ? hex.Exists : signal.Switch(null, "Hex")) ? read : null;
    }
}
