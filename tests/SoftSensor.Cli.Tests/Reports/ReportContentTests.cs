using Microsoft.Playwright;
using static SoftSensor.Cli.Tests.Reports.SimulatedReports;

namespace SoftSensor.Cli.Tests.Reports;

[Trait("Category", "Slow")]
[Collection(nameof(SimulatedReports))]
public class ReportContentTests(SimulatedReports reports)
{
    [Fact]
    public async Task A_validation_with_mostly_bad_rows_says_so_first_and_nothing_in_green()
    {
        IPage page = await reports.OpenAsync("validate");

        Assert.StartsWith("Poor. 108 of the 150 rows are bad.", await page.Locator(".verdict").First.InnerTextAsync());
        Assert.Equal(0, await page.Locator(".verdict.Good").CountAsync());
        Assert.Equal("input_missing:x4 in 108 rows", await page.Locator("dt").First.InnerTextAsync());
        Assert.Matches("This input is absent.*Check its name", await page.Locator("dd").First.InnerTextAsync());
        Assert.Equal(2 * 20, await page.GetByText("The input is ").CountAsync());
    }

    [Fact]
    public async Task A_fit_gives_the_file_and_line_of_suspect_rows_and_shows_every_input_and_level()
    {
        IPage page = await reports.OpenAsync("fit");
        string text = await page.InnerTextAsync("body");

        Assert.All(
            ["8\ta.csv\t9\t", "61\tb.csv\t22\t", $"(2) Summer diesel {Markup}", $"{Tiny} [kg/s]"], part => Assert.Contains(part, text));
        Assert.Equal(2 * 20, await page.GetByText("of the inputs' influence").CountAsync());
    }

    [Fact]
    public async Task A_fit_to_logs_gives_its_members_and_marks_and_lists_what_it_left_out()
    {
        IPage page = await reports.OpenAsync("fit-log");
        string text = await page.InnerTextAsync("body");
        ILocator tuesday = page.Locator("figure", new() { HasText = "starts at line 2 of tuesday.csv" });

        Assert.StartsWith("Caution.", await page.Locator(".verdict").First.InnerTextAsync());
        Assert.Contains("--keep-faults", text);
        Assert.Matches(@"Their shares are \d+% (linear past|kriged past|feedback)", text);
        Assert.Matches(@"frozen\tleft out\t100[12]-1080\t2026-03-03T08:50:[01]0\+02:00 to \S+\ttuesday.csv\t30[23]", text);
        Assert.Matches("From 2026-03-03 08:0.* to 2026-03-03 09:56:30", await tuesday.Locator("output").InnerTextAsync());
        Assert.Contains("left out", await tuesday.Locator(".u-legend").InnerTextAsync());
        Assert.Contains("left out", await tuesday.Locator("svg text").AllTextContentsAsync());
    }

    [Fact]
    public async Task A_back_test_gives_three_errors_and_marks_the_references()
    {
        IPage page = await reports.OpenAsync("back-test");

        Assert.Matches(
            @"is \S+ kg/s with the references, \S+ kg/s without them, and \S+ kg/s if the last reference is held",
            await page.InnerTextAsync("body"));
        Assert.Contains("reference not used", await page.InnerTextAsync(".u-legend"));
        Assert.Contains("reference", await page.Locator(".picture text").AllTextContentsAsync());
    }

    [Fact]
    public async Task An_audit_draws_its_periods_at_the_files_times()
    {
        IPage page = await reports.OpenAsync("audit");

        Assert.Contains("relative accuracy", await page.Locator("th").AllInnerTextsAsync());
        Assert.Equal(
            "From 2026-04-06 20:00:00 to 2026-04-07 05:00:00, all 18 periods are drawn.",
            await page.Locator("output").Last.InnerTextAsync());
    }

    [Fact]
    public async Task Flow_reports_use_the_manuals_words()
    {
        IPage evaluation = await reports.OpenAsync("flow-evaluate"), profile = await reports.OpenAsync("flow-profile");

        Assert.Superset(
            new HashSet<string> { "wall-law", "black-box", "wall-points", "prior-profiles" },
            (await evaluation.Locator("td").AllInnerTextsAsync()).ToHashSet());
        Assert.Equal("Caution. This reading is uncertain.", await profile.InnerTextAsync(".verdict"));
        Assert.Contains("Clean or replace the probe", await profile.InnerTextAsync("dd"));
    }
}
