using System.Text.RegularExpressions;
using SoftSensor.Calibration.Reports;

namespace SoftSensor.Calibration.Tests.Reports;

[Trait("Category", "Slow")]
public class ReportPageTests
{
    [Fact]
    public void Names_stay_text_in_every_part_of_a_page()
    {
        const string Name = "<script>alert(1)</script>\u0001_{";
        string html = new ReportPage(Name).Verdict(Tone.Good, Name).Heading(Name).Paragraph(Name)
            .Table([Name, Name, Name, Name], [[Name]])
            .Flags([(Name, Name)], ofMeter: false)
            .Agreement(new Quantity(Name, Name), [(0, 1, new(1, 0, 2)), (1, 2, new(3, 2.5, 3.5))])
            .ToHtml();
        Assert.DoesNotContain("<script", html);
        Assert.Contains("&lt;script&gt;", html);
    }

    [Fact]
    public void Charts_do_not_share_clip_paths()
    {
        string html = new ReportPage("t")
            .Agreement(new Quantity("y"), [(0, 1, new(1, 0, 2)), (1, 2, new(3, 2.5, 3.5)), (2, double.NaN, new(1, 0, 2))]).ToHtml();
        string[] ids = [.. Regex.Matches(html, " id=\"([^\"]+)\"").Select(match => match.Groups[1].Value)];
        Assert.True(ids.Length >= 3);
        Assert.Distinct(ids);
        Assert.All(Regex.Matches(html, @"url\(#([^)]+)\)"), use => Assert.Contains(use.Groups[1].Value, ids));
    }

    [Fact]
    public void A_page_of_many_outputs_and_inputs_stays_under_two_megabytes_and_says_what_it_left_out()
    {
        const int Outputs = 12, Inputs = 20;
        var random = new Random(1);
        var page = new ReportPage("t");
        for (int chart = 0; chart < Outputs * Inputs; chart++)
        {
            IEnumerable<(double, double)> points = Enumerable.Range(0, Charts.MaxPoints).Select(x => ((double)x, random.NextDouble()));
            (chart % Inputs == 0 ? page.Heading("output") : page).Chart(Charts.Create("x", "y").Points(points), $"input {chart % Inputs}.");
        }

        string html = page.ToHtml();

        Assert.InRange(html.Length, 1 << 20, 1 << 21);
        Assert.Equal((Outputs, Outputs), (Regex.Count(html, "input 0\\."), Regex.Count(html, $"only \\d+ of these {Inputs} charts")));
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
