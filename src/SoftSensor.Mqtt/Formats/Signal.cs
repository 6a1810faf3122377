using System.Text;

namespace SoftSensor.Mqtt.Formats;

/// <summary>How messages spell one of the model's inputs or outputs.</summary>
/// <param name="Index">Its place in a <see cref="Reading"/>.</param>
/// <param name="Field">Its key, tag name or path.</param>
internal sealed record Signal(int Index, string Field)
{
    /// <summary>Whether a reading is whole without it.</summary>
    public bool IsOptional { get; init; }

    public double Scale { get; init; } = 1;

    public double Offset { get; init; }

    public double[] Sentinels { get; init; } = [];

    public bool IsBoolean { get; init; }

    public bool HasDecimalComma { get; init; }

    public HexBits? Hex { get; init; }

    /// <summary>The levels of a text input, whose value is a level's index.</summary>
    public LevelSet? Levels { get; init; }

    public ExpectedUnit? Unit { get; init; }

    /// <summary>The key of its quality, if it has one of its own.</summary>
    public string? QualityKey { get; init; }

    /// <summary>The unit to check. A value that is converted is meant to come in some other unit than the model's.</summary>
    /// <param name="quantity">The model's input or output.</param>
    /// <param name="named">The unit that the settings name, if any.</param>
    /// <param name="isConverted">Whether the value has a scale or an offset.</param>
    public static ExpectedUnit? UnitFor(Quantity quantity, string? named, bool isConverted) =>
        named is not null ? (PayloadFormat.IsNone(named) ? null : new ExpectedUnit(named, refusesUnknown: true))
        : quantity.Unit is { } unit && !isConverted ? new ExpectedUnit(unit, refusesUnknown: false)
        : null;

    public SignalValue FromText(ReadOnlySpan<byte> text)
    {
        if (Levels is null || Hex is not null)
        {
            return FromNumber(Hex is null ? NumberText.Parse(text, HasDecimalComma) : Hex.Parse(text));
        }

        text = text.Trim(NumberText.Blanks);
        int level = Levels.IndexOf(text);
        return level != LevelSet.Unknown ? new SignalValue(level, SignalState.Good)
            : NumberText.ParseJson(text) is var number && (double.IsFinite(number) || text.IsEmpty) ? FromNumber(number)
            : Ascii.EqualsIgnoreCase(text, "true"u8) || Ascii.EqualsIgnoreCase(text, "false"u8) ? FromBoolean(text.Length == "true".Length)
            : new SignalValue(LevelSet.Unknown, SignalState.Good);
    }

    public SignalValue FromBoolean(bool value) => FromNumber(IsBoolean || Levels is not null ? (value ? 1 : 0) : double.NaN);

    public SignalValue FromNumber(double sent)
    {
        foreach (double sentinel in Sentinels)
        {
            // A sentinel such as -999.9 has often been through a 32-bit register.
            if (sent == sentinel || sent == (float)sentinel)
            {
                return SignalValue.Without(SignalState.Missing);
            }
        }

        double value = (sent * Scale) + Offset;
        return double.IsFinite(value)
            ? new SignalValue(Levels is null ? value : Levels.IndexOf(value), SignalState.Good)
            : SignalValue.Without(SignalState.Missing);
    }

    /// <summary>What to make of a value that comes with this unit, for <see cref="SignalValue.Judged"/>.</summary>
    public SignalState JudgeUnit(ReadOnlySpan<byte> unit) => Unit is null || Unit.Accepts(unit) ? SignalState.Good : SignalState.WrongUnit;
}
