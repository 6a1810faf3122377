using System.Buffers;
using System.Text.Unicode;

namespace SoftSensor.Signals;

/// <summary>What a time means, in tables and messages alike. Each method gives seconds, and allocates nothing.</summary>
public static class SignalTime
{
    /// <summary>Seconds since 1970 passed this in 1973, so a smaller number counts from some other start.</summary>
    public const double MinEpochSeconds = 1e8;

    /// <summary>So many seconds since 1970 would be thousands of years from now.</summary>
    internal const double FarFuture = 1e11;

    private const int MaxDateLength = 48;

    /// <summary>The seconds in a unit of time such as ms or hours, in any letter case, or null if it is none.</summary>
    public static double? SecondsPerUnit(string? unit) => unit?.ToLowerInvariant() switch
    {
        "ns" or "nsec" or "nanos" or "nanoseconds" => 1e-9,
        "us" or "µs" or "μs" or "usec" or "µsec" or "micros" or "microseconds" => 1e-6,
        "ms" or "msec" or "msecs" or "millis" or "millisecond" or "milliseconds" => 1e-3,
        "s" or "sec" or "secs" or "second" or "seconds" => 1,
        "min" or "mins" or "minute" or "minutes" => 60,
        "h" or "hr" or "hrs" or "hour" or "hours" or "std" => 3600,
        "d" or "day" or "days" => TimeText.SecondsPerDay,
        _ => null,
    };

    /// <summary>
    /// The seconds in the unit of a number that has none. Databases and gateways count from 1970 in s, ms, µs or ns without
    /// saying so, and the size tells which for the years 1973 to 5138. NaN if it is too large for any.
    /// </summary>
    public static double SecondsPerUnit(double count) => Math.Abs(count) switch
    {
        < FarFuture => 1,
        < FarFuture * 1e3 => 1e-3,
        < FarFuture * 1e6 => 1e-6,
        < FarFuture * 1e9 => 1e-9,
        _ => double.NaN,
    };

    /// <summary>A numeric time, in its stated unit or else in the one that its size shows. NaN if it is too large for any.</summary>
    public static double FromNumber(double count, double? secondsPerUnit)
    {
        double bySize = SecondsPerUnit(count), unit = double.IsNaN(bySize) ? bySize : secondsPerUnit ?? bySize;

        // A thousand is exact in a double, and a thousandth is not.
        return unit < 1 ? count / Math.Round(1 / unit) : count * unit;
    }

    /// <summary>
    /// A date with a time of day, since 1970 and in UTC unless it names a zone. NaN for any other text, and for a spelling such
    /// as 01/02/2026, where only a whole column can show whether the day comes first.
    /// </summary>
    public static double FromDate(ReadOnlySpan<byte> utf8)
    {
        Span<char> text = stackalloc char[MaxDateLength];
        return utf8.Contains((byte)':') && Utf8.ToUtf16(utf8, text, out _, out int length) == OperationStatus.Done
            && TimeText.Parse(text[..length]) is { IsOrderOpen: false, DayFirst: int day } time
            ? (day * TimeText.SecondsPerDay) + time.Clock
            : double.NaN;
    }
}
