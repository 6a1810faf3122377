using Microsoft.Playwright;
using static SoftSensor.Cli.Tests.Reports.SimulatedReports;

namespace SoftSensor.Cli.Tests.Reports;

[Trait("Category", "Slow")]
[Collection(nameof(SimulatedReports))]
public class LogChartTests(SimulatedReports reports)
{
    private const float Length = (10 * (LaterRows - 1)) + 3600;

    /// <summary>As shares of the log's length: among good rows, among the bad rows, in the pause, and among good rows again.</summary>
    private static readonly double[] Places =
        [2000 / Length, 10 * (FirstBad + (BadRows / 2)) / Length, ((10 * AfterPause) + 1800) / Length, 0.9];

    [Fact]
    public async Task The_chart_zooms_to_single_rows_with_the_files_own_times_and_values()
    {
        IPage page = await reports.OpenAsync("validate-log");
        ILocator status = page.Locator("output"), plot = page.Locator(".u-over");
        const string Whole = "From 2026-04-06 20:00:00 to 2026-04-07 05:19:50, all 3000 rows are drawn.";
        Assert.Equal(Whole, await status.InnerTextAsync());

        await plot.ScrollIntoViewIfNeededAsync();
        LocatorBoundingBoxResult box = await plot.BoundingBoxAsync();
        float spike = box.X + (box.Width * 10 * Spike / Length), y = box.Y + (box.Height / 2);
        await page.Mouse.MoveAsync(spike - 10, y);
        await page.Mouse.DownAsync();
        await page.Mouse.MoveAsync(spike + 10, y, new() { Steps = 3 });
        await page.Mouse.UpAsync();
        await Assertions.Expect(status).ToContainTextAsync("From 2026-04-06 21:1");
        List<string> readouts = [];
        for (float share = 0.4f; share < 0.6f; share += 0.01f)
        {
            await page.Mouse.MoveAsync(box.X + (share * box.Width), y);
            readouts.Add(await page.Locator(".u-legend").TextContentAsync());
        }

        Assert.Matches(@"(?m)^time \[UTC\+02:00\]2026-04-06 21:23:20row501low.*measured4\.321e-9", string.Join('\n', readouts));
        await page.GetByRole(AriaRole.Button, new() { Name = "All" }).ClickAsync();
        await Assertions.Expect(status).ToHaveTextAsync(Whole);
        await page.GetByRole(AriaRole.Button, new() { Name = "Zoom in" }).ClickAsync();
        await page.GetByRole(AriaRole.Button, new() { Name = "Later" }).ClickAsync();
        await Assertions.Expect(status).ToContainTextAsync("From 2026-04-07 00:40:00");
        Assert.Empty(reports.Complaints);
    }

    [Fact]
    public async Task The_end_of_summer_time_is_warned_of_and_moves_no_time_on_the_chart()
    {
        IPage page = await reports.OpenAsync("autumn");

        Assert.StartsWith("From 2026-10-25 01:00:00 to 2026-10-25 03:30:00", await page.Locator("output").InnerTextAsync());
        Assert.Contains(await page.Locator(".verdict.Caution").AllInnerTextsAsync(), text => text.Contains("02:00 twice"));
    }

    [Fact]
    public async Task A_back_test_without_a_reference_says_that_it_shows_nothing()
    {
        IPage page = await reports.OpenAsync("idle-back-test");

        Assert.Contains(await page.Locator(".verdict.Caution").AllInnerTextsAsync(), text => text.Contains("back-test shows nothing"));
    }

    [Fact]
    public async Task The_line_breaks_at_bad_rows_and_pauses()
    {
        IPage page = await reports.OpenAsync("validate-log");

        bool[] hasLine = await page.EvaluateAsync<bool[]>("""
            shares => {
              const canvas = document.querySelector("canvas"), over = document.querySelector(".u-over");
              return shares.map(share => {
                const pixels = canvas.getContext("2d").getImageData(over.offsetLeft + share * over.offsetWidth, 0, 3, canvas.height).data;
                return pixels.some((blue, at) => at % 4 === 2 && blue > pixels[at - 2] + 100);
              });
            }
            """, Places);

        Assert.Equal([true, false, false, true], hasLine);
    }

    [Fact]
    public async Task Without_a_script_the_picture_has_the_times_and_the_breaks()
    {
        IPage page = await reports.OpenAsync("validate-log", new() { JavaScriptEnabled = false });

        Assert.True(await page.Locator(".picture svg").IsVisibleAsync());
        Assert.Superset(
            new HashSet<string> { "time [UTC+02:00]", "22:00", "2026-04-06", "04:00", "2026-04-07" },
            (await page.Locator(".picture text").AllTextContentsAsync()).ToHashSet());
        string line = await page.Locator(".picture path[style*='stroke:rgb(0,114,178);stroke-width:2']").First.GetAttributeAsync("d");
        Assert.Equal(3, line.Count(letter => letter == 'M'));
    }
}
