using System.Text.RegularExpressions;
using SoftSensor.Calibration.Reports;

namespace SoftSensor.Calibration.Tests.Reports;

public class ReportPageTests
{
    [Fact]
    public void Names_stay_text_in_every_part_of_a_page()
    {
        const string Name = "<script>alert(1)</script>\u0001_{";
        string html = new ReportPage(Name).Verdict(Tone.Good, Name).Heading(Name).Paragraph(Name).Table([Name], [[Name]])
            .Agreement(new Quantity(Name, Name), [1, 2], [new(1, 0, 2), new(3, 2.5, 3.5)])
            .ToHtml();
        Assert.DoesNotContain("<script", html);
        Assert.Contains("&lt;script&gt;", html);
    }

    [Fact]
    public void Charts_do_not_share_clip_paths()
    {
        string html = new ReportPage("t").Agreement(new Quantity("y"), [1, 2, double.NaN], [new(1, 0, 2), new(3, 2.5, 3.5), new(1, 0, 2)]).ToHtml();
        string[] ids = [.. Regex.Matches(html, " id=\"([^\"]+)\"").Select(match => match.Groups[1].Value)];
        Assert.True(ids.Length >= 3);
        Assert.Distinct(ids);
        Assert.All(Regex.Matches(html, @"url\(#([^)]+)\)"), use => Assert.Contains(use.Groups[1].Value, ids));
    }

    [Theory]
    [InlineData(0.0628319, "0.06283")]
    [InlineData(81.5, "81.50")]
    [InlineData(123456.7, "123457")]
    [InlineData(-2.5e-9, "-2.500e-9")]
    [InlineData(0, "0")]
    [InlineData(double.NaN, "-")]
    public void Figures_keep_four_digits(double value, string expected) => Assert.Equal(expected, Figures.Round(value));
}
