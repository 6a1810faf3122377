using Microsoft.Playwright;

namespace SoftSensor.Cli.Tests.Applying;

[Trait("Category", "Slow")]
public class ReportTests
{
    private const int MaxBytes = 1 << 20, SlackForFonts = 20;

    [Theory]
    [InlineData("validate", true, "Measured and estimated over time")]
    [InlineData("validate", false, "Measured against estimated")]
    [InlineData("inspect", true, "The response to a step")]
    [InlineData("inspect", false, "of the inputs' influence")]
    public async Task A_report_is_small_and_it_and_its_first_table_fit_a_phone(string command, bool ofLog, string expected)
    {
        using var folder = new TempFolder();
        await using var browser = new Chromium();
        string[] files = ofLog ? [Shipped.DriveModel, Shipped.DriveLog] : [Shipped.EngineModel, Shipped.EnginePoints];
        string report = folder.File("report.html");

        await ToolRun.Succeeds([command, .. command == "inspect" ? files[..1] : files, "--report", report]);

        Assert.InRange(new FileInfo(report).Length, 1, MaxBytes);
        IPage page = await browser.OpenAsync(new Uri(report).AbsoluteUri, Chromium.Phone);
        Assert.Contains(expected, await page.InnerTextAsync("body"));
        Assert.Equal(360, await page.EvaluateAsync<int>("document.documentElement.scrollWidth"));
        int hidden = await page.Locator(".table").First.EvaluateAsync<int>("table => table.scrollWidth - table.clientWidth");
        Assert.InRange(hidden, 0, SlackForFonts);
        Assert.Empty(browser.Complaints);
    }
}
