using SoftSensor.Calibration.Reports;

namespace SoftSensor.Calibration.Tests.Reports;

public class FlagGuideTests
{
    public static TheoryData<string> Flags => [.. typeof(QualityFlags).GetFields().Select(flag => (string)flag.GetRawConstantValue())];

    [Theory]
    [MemberData(nameof(Flags))]
    public void Every_flag_has_a_cause_and_a_remedy_in_plain_sentences(string flag)
    {
        FlagAdvice advice = FlagGuide.For(flag.EndsWith(':') ? flag + "a:b" : flag);

        Assert.NotNull(advice);
        Assert.All([advice.Cause, advice.Remedy], text => Assert.Matches(@"^[A-Z][^`\[\]|]+\.$", text));
    }

    [Fact]
    public void A_meter_has_its_own_cause_where_the_manual_gives_one()
    {
        Assert.Contains("Reynolds", FlagGuide.For(QualityFlags.Extrapolation, ofMeter: true).Cause);
        Assert.DoesNotContain("Reynolds", FlagGuide.For(QualityFlags.Extrapolation).Cause);
        Assert.Equal(FlagGuide.For(QualityFlags.OutOfOrder), FlagGuide.For(QualityFlags.OutOfOrder, ofMeter: true));
    }

    [Fact]
    public void A_flag_that_the_manual_lacks_has_no_advice() => Assert.Null(FlagGuide.For("good"));
}
