using System.Globalization;
using System.Text;
using SoftSensor.Signals;

namespace SoftSensor.Tests.Signals;

public class MeaningTests
{
    [Theory]
    [InlineData("m/s", "Pa", false)]
    [InlineData("m/s", "km/h", false)]
    [InlineData("MPa", "mPa", false)]
    [InlineData("ppm", "mg/m³", false)]
    [InlineData("m³/h", "m^3 / h", true)]
    [InlineData("rpm", "1/min", true)]
    [InlineData("°C", "degC", true)]
    [InlineData("µg/m3", "ug/m³", true)]
    [InlineData("Nm", "nm", true)]
    [InlineData("bar", "BAR", true)]
    [InlineData("bar", "", true)]
    [InlineData("mg/stroke", "Pa", true)]
    public void A_unit_is_wrong_only_if_it_is_known_to_be_another(string expected, string given, bool isAccepted)
    {
        Assert.Equal(isAccepted, new ExpectedUnit(expected).Accepts(given));
        Assert.Equal(isAccepted, new ExpectedUnit(expected).Accepts(Encoding.UTF8.GetBytes(given)));
    }

    [Theory]
    [InlineData("2026-03-01T10:00:00.125Z", "2026-03-01T10:00:00.125Z")]
    [InlineData("2026-03-01t11:00:00,5+0100", "2026-03-01T10:00:00.5Z")]
    [InlineData("2026/03/01 10:00", "2026-03-01T10:00:00Z")]
    [InlineData("01.03.2026 10:00:00", "2026-03-01T10:00:00Z")]
    [InlineData("Sun, 01 Mar 2026 10:00:00 GMT", "2026-03-01T10:00:00Z")]
    [InlineData("13/03/2026 10:00:00", null)]
    [InlineData("2026-02-30T10:00:00Z", null)]
    [InlineData("0001-01-01T00:00:00Z", null)]
    [InlineData("2026-03-01", null)]
    [InlineData("10:00:00", null)]
    public void A_message_takes_each_date_of_a_table_that_leaves_no_choice(string text, string? expected) => Assert.Equal(
        expected is null ? double.NaN : DateTimeOffset.Parse(expected, CultureInfo.InvariantCulture).ToUnixTimeMilliseconds() / 1e3,
        SignalTime.FromDate(Encoding.UTF8.GetBytes(text)));

    [Theory]
    [InlineData(1772359200.5, null, 1772359200.5)]
    [InlineData(1772359200500, null, 1772359200.5)]
    [InlineData(1772359200500000, null, 1772359200.5)]
    [InlineData(1772359200000000000, null, 1772359200)]
    [InlineData(300, "ms", 0.3)]
    [InlineData(1.5, "Hours", 5400)]
    [InlineData(1e21, "s", double.NaN)]
    public void A_number_is_a_time_by_its_unit_or_its_size(double count, string? unit, double seconds) =>
        Assert.Equal(seconds, SignalTime.FromNumber(count, SignalTime.SecondsPerUnit(unit)));

    [Theory]
    [InlineData("status", "I/O Timeout", SignalState.Bad)]
    [InlineData("status", "Comm Fail", SignalState.Bad)]
    [InlineData("status", "calibrating", SignalState.Bad)]
    [InlineData("status", "calibrated", null)]
    [InlineData("status", "No error", null)]
    [InlineData("IsGood", "False", SignalState.Bad)]
    [InlineData("QUALITY", "64", SignalState.Uncertain)]
    [InlineData("StatusCode", "0", SignalState.Good)]
    [InlineData("speed", "Bad", null)]
    public void A_quality_means_the_same_in_a_cell_and_in_a_field(string name, string text, SignalState? expected)
    {
        QualityKey key = SignalQuality.KeyOf(Encoding.UTF8.GetBytes(name));

        Assert.Equal(expected, SignalQuality.Of(key, text, isOfOneValue: true));
        Assert.Equal(expected, SignalQuality.Of(key, Encoding.UTF8.GetBytes(text), isOfOneValue: true));
    }

    [Fact]
    public void A_long_sentence_is_judged_by_the_code_at_its_end() => Assert.Equal(
        SignalState.Bad, SignalQuality.Of(QualityKey.Plain, Encoding.UTF8.GetBytes($"{new string('ä', 9999)} (0x808C0000)"), false));
}
