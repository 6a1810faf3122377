using System.Buffers;
using System.Text.Unicode;

namespace SoftSensor.Signals;

/// <summary>
/// Judges the unit that a table or a message gives with a value. Units are spelt in many ways, so one is wrong only if it is
/// known to be another. Letter case matters within a kind of quantity: mPa is not MPa. Immutable.
/// </summary>
public sealed class ExpectedUnit
{
    private const int MaxLength = 64;

    /// <summary>Each row is a kind of quantity. Spaces part its units, and a bar parts the spellings of one.</summary>
    private static readonly string[] Kinds =
    [
        "mPa Pa|N/m2 hPa|mbar kPa MPa GPa bar psi atm mmHg|Torr inHg mmH2O inH2O",
        "K °C|℃|degC|Cel|C °F|℉|degF|F",
        "mW W kW MW GW hp",
        "mJ J kJ MJ GJ mWh Wh kWh MWh GWh",
        "mNm Nm|N·m|N.m kNm MNm",
        "mN N kN MN",
        "uV mV V kV MV",
        "uA mA A kA MA",
        "mΩ|mOhm Ω|Ohm kΩ|kOhm MΩ|MOhm",
        "mHz Hz|1/s kHz MHz rpm|RPM|1/min|r/min rad/s",
        "nm um mm cm m km in ft",
        "us ms s min h",
        "ug mg g kg t|Mg lb",
        "ml|mL l|L m3",
        "mm/s cm/s m/s km/h ft/s mph",
        "mg/s g/s kg/s g/min kg/min g/h kg/h t/h",
        "l/s|L/s l/min|L/min l/h|L/h m3/s m3/min m3/h",
        "ug/m3 mg/m3 g/m3 kg/m3 Mg/m3",
        "mPa·s|mPa.s|cP Pa·s|Pa.s MPa·s|MPa.s",
        "ppb ppm %",
    ];

    private static readonly Dictionary<string, (int Kind, int Size)>.AlternateLookup<ReadOnlySpan<char>> Known = Kinds
        .SelectMany((row, kind) => row.Split(' ').SelectMany((unit, size) => unit.Split('|').Select(text => (text, (kind, size)))))
        .ToDictionary(StringComparer.Ordinal)
        .GetAlternateLookup<ReadOnlySpan<char>>();

    private readonly string spelling;
    private readonly (int Kind, int Size)? known;
    private readonly bool refusesUnknown;

    /// <param name="unit">The unit that values must have.</param>
    /// <param name="refusesUnknown">Whether every spelling that is not known to be this unit is wrong.</param>
    public ExpectedUnit(string unit, bool refusesUnknown = false)
    {
        (spelling, this.refusesUnknown) = (Normalise(unit.ToArray()).ToString(), refusesUnknown);
        known = Known.TryGetValue(spelling, out (int, int) found) ? found : null;
    }

    /// <summary>Whether a value in this unit may be used. One without a unit may. It allocates nothing.</summary>
    public bool Accepts(ReadOnlySpan<byte> utf8Unit)
    {
        Span<char> text = stackalloc char[MaxLength];
        return Utf8.ToUtf16(utf8Unit, text, out _, out int length) == OperationStatus.Done ? Judge(text[..length]) : !refusesUnknown;
    }

    /// <inheritdoc cref="Accepts(ReadOnlySpan{byte})"/>
    internal bool Accepts(string? unit) => Judge(unit?.ToCharArray());

    /// <summary>The way that a power, a micro, a degree or a space is typed makes no difference.</summary>
    private static ReadOnlySpan<char> Normalise(Span<char> unit)
    {
        int length = 0;
        foreach (char letter in unit)
        {
            unit[length] = letter switch { '²' => '2', '³' => '3', 'µ' or 'μ' => 'u', 'º' => '°', _ => letter };
            length += char.IsWhiteSpace(letter) || letter == '^' ? 0 : 1;
        }

        return unit[..length];
    }

    private bool Judge(Span<char> unit)
    {
        ReadOnlySpan<char> given = Normalise(unit);
        if (given.IsEmpty || given.SequenceEqual(spelling))
        {
            return true;
        }

        if (known is not { } expected || !Known.TryGetValue(given, out (int Kind, int Size) found))
        {
            return !refusesUnknown;
        }

        // A torque in nm is Nm in small letters, and no length.
        return found == expected || (found.Kind != expected.Kind && given.Equals(spelling, StringComparison.OrdinalIgnoreCase));
    }
}
