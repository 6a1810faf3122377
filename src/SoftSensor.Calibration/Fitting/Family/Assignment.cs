using System.Globalization;

namespace SoftSensor.Calibration.Fitting;

/// <summary>A flag's NAME=NUMBER.</summary>
internal sealed record Assignment(string Name, double Value)
{
    public static Assignment Parse(string text, string flag) =>
        text.Split('=', 2, StringSplitOptions.TrimEntries) is [{ Length: > 0 } name, string number]
        && double.TryParse(number, NumberStyles.Float, CultureInfo.InvariantCulture, out double value) && value is >= 0 and <= ColumnScaling.Largest
            ? new Assignment(name, value)
            : throw new InvalidInputException($"{flag} takes NAME=NUMBER, with a decimal point and no minus sign, not '{text}'.");
}
