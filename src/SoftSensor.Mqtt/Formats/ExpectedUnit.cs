using System.Text;

namespace SoftSensor.Mqtt.Formats;

/// <summary>
/// Judges the unit that a message gives with a value. Gateways spell units in many ways, so one counts as wrong only if it is
/// known to be another size of the same kind. Letter case matters: mPa is not MPa.
/// </summary>
internal sealed class ExpectedUnit
{
    /// <summary>Each row is a kind of quantity. Spaces part its units, and a bar parts the spellings of one.</summary>
    private static readonly string[] Kinds =
    [
        "mPa Pa hPa|mbar kPa MPa GPa bar psi atm mmHg|Torr inHg",
        "K °C|℃|degC|Cel|C °F|℉|degF|F",
        "mW W kW MW GW hp",
        "mJ J kJ MJ GJ mWh Wh kWh MWh GWh",
        "mNm Nm|N·m|N.m kNm MNm",
        "mN N kN MN",
        "µV|μV|uV mV V kV MV",
        "µA|μA|uA mA A kA MA",
        "mΩ|mOhm Ω|Ohm kΩ|kOhm MΩ|MOhm",
        "mHz Hz|1/s kHz MHz rpm|RPM|1/min|r/min rad/s",
        "nm µm|μm|um mm cm m km in ft",
        "µs|μs|us ms s min h",
        "µg|μg|ug mg g kg t|Mg lb",
        "ml|mL l|L m3|m³",
        "mm/s cm/s m/s km/h ft/s mph",
        "mg/s g/s kg/s g/min kg/min g/h kg/h t/h",
        "l/s|L/s l/min|L/min l/h|L/h m3/s|m³/s m3/min|m³/min m3/h|m³/h",
        "µg/m3|µg/m³|ug/m3 mg/m3|mg/m³ g/m3|g/m³ kg/m3|kg/m³ Mg/m3|Mg/m³",
        "mPa·s|mPa.s|cP Pa·s|Pa.s MPa·s|MPa.s",
        "ppb ppm %",
    ];

    private readonly byte[][] same;
    private readonly byte[][] others;
    private readonly bool refusesUnknown;

    /// <param name="unit">The unit that values must have.</param>
    /// <param name="refusesUnknown">Whether every other spelling is wrong too, as it is once a user has named the unit.</param>
    public ExpectedUnit(string unit, bool refusesUnknown)
    {
        this.refusesUnknown = refusesUnknown;
        string[][] kind = Kinds.Select(row => row.Split(' ').Select(spellings => spellings.Split('|')).ToArray())
            .FirstOrDefault(units => units.Any(spellings => spellings.Contains(unit)), [[unit]]);
        same = [.. kind.First(spellings => spellings.Contains(unit)).Select(Encoding.UTF8.GetBytes)];
        others = [.. kind.Where(spellings => !spellings.Contains(unit)).SelectMany(spellings => spellings).Select(Encoding.UTF8.GetBytes)];
    }

    public bool Accepts(ReadOnlySpan<byte> unit)
    {
        unit = unit.Trim(NumberText.Blanks);
        return unit.IsEmpty || IsAmong(unit, same) || !(refusesUnknown || IsAmong(unit, others));
    }

    private static bool IsAmong(ReadOnlySpan<byte> unit, byte[][] spellings)
    {
        foreach (byte[] spelling in spellings)
        {
            if (unit.SequenceEqual(spelling))
            {
                return true;
            }
        }

        return false;
    }
}
