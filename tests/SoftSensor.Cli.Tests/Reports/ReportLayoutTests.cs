using Microsoft.Playwright;

namespace SoftSensor.Cli.Tests.Reports;

[Trait("Category", "Slow")]
[Collection(nameof(SimulatedReports))]
public class ReportLayoutTests(SimulatedReports reports)
{
    /// <summary>What A4 leaves between the report's margins, in pixels.</summary>
    private const int PaperWidth = 688;

    /// <summary>Lists what passes the page's edge, and the charts' texts that are cut, overlap or have a long row of zeros.</summary>
    private const string Illegible = """
        () => {
          const box = element => element.getBoundingClientRect(), width = document.documentElement.clientWidth;
          const found = [...document.querySelectorAll(".table, .table td, p, h1, h2, figcaption, button")]
            .filter(element => box(element).right > width + 1 || element.scrollWidth > element.clientWidth + 1);
          for (const svg of document.querySelectorAll("svg")) {
            const frame = box(svg), texts = [...svg.querySelectorAll("text")].filter(text => box(text).width > 0);
            const overlap = (a, b) => a.left < b.right - 2 && b.left < a.right - 2 && a.top < b.bottom - 4 && b.top < a.bottom - 4;
            found.push(...texts.filter(text => /0{7}/.test(text.textContent)
              || box(text).left < frame.left - 1 || box(text).right > frame.right + 1 || box(text).top < frame.top - 1
              || texts.some(other => other !== text && overlap(box(text), box(other)))));
          }
          return found.map(element => element.textContent);
        }
        """;

    [Theory]
    [InlineData("fit")]
    [InlineData("validate")]
    [InlineData("diagnose")]
    [InlineData("fit-log")]
    [InlineData("fit-log-without-memory")]
    [InlineData("back-test")]
    [InlineData("audit")]
    [InlineData("diagnose-log")]
    [InlineData("inspect")]
    [InlineData("flow-build")]
    [InlineData("flow-profile")]
    [InlineData("flow-design")]
    [InlineData("flow-evaluate")]
    public async Task A_report_is_legible_on_a_dark_phone_and_on_paper_and_names_stay_text(string report)
    {
        BrowserNewPageOptions phone = Chromium.Phone;
        phone.ColorScheme = ColorScheme.Dark;
        IPage page = await reports.OpenAsync(report, phone);

        Assert.Equal(360, await page.EvaluateAsync<int>("document.documentElement.scrollWidth"));
        Assert.Empty(await page.EvaluateAsync<string[]>(Illegible));
        Assert.Equal("rgb(228, 231, 235)", await Ink(page));
        Assert.Equal(0, await page.Locator("svg > rect[style*='fill:rgb(255,255,255)'], img").CountAsync());
        Assert.DoesNotMatch(@"Options\.[A-Z]|WallLaw|BlackBox|WallPoints|PriorProfiles", await page.InnerTextAsync("body"));

        await page.SetViewportSizeAsync(PaperWidth, 1000);
        await page.EmulateMediaAsync(new() { Media = Media.Print });

        Assert.Empty(await page.EvaluateAsync<string[]>(Illegible));
        Assert.Equal("rgb(31, 41, 51)", await Ink(page));
        Assert.Equal(await page.Locator("figure").CountAsync(), await page.Locator("figure svg:visible").CountAsync());
        Assert.Equal(0, await page.Locator("canvas:visible, button:visible, .table th:not(:visible)").CountAsync());
        Assert.Empty(reports.Complaints);
        await page.CloseAsync();
    }

    private static Task<string> Ink(IPage page) =>
        page.Locator("svg text").First.EvaluateAsync<string>("text => getComputedStyle(text).fill");
}
