using System.Net;
using Microsoft.Playwright;
using SoftSensor.Mqtt.Serving;
using static Microsoft.Playwright.Assertions;
using static SoftSensor.Cli.Tests.Live.LiveRig;

namespace SoftSensor.Cli.Tests.Live;

/// <summary>The live page as an operator of many engines uses it.</summary>
[Trait("Category", "Slow")]
public sealed class FleetPageTests : IAsyncDisposable
{
    private readonly LiveRig rig = new();
    private readonly HttpClient http = new(new SocketsHttpHandler { UseProxy = false });

    public async ValueTask DisposeAsync()
    {
        await rig.DisposeAsync();
        http.Dispose();
    }

    [Fact]
    public async Task Trouble_among_5000_assets_comes_first_is_counted_by_cause_and_stays_in_the_address()
    {
        const int Assets = 5000, FirstOver = 4987, FirstBad = 4990, MaxPollBytes = 30_000;
        await rig.StartAsync(Shipped.EngineModel, """ "Limits": ["NOx<=500"], """);
        for (int asset = 0; asset < Assets; asset++)
        {
            string changes = asset >= FirstBad ? "\"egr\":null" : asset >= FirstOver ? "\"egr\":3,\"injection_timing\":9" : "";
            await rig.PublishAsync($"in/e{asset}", Engine(changes));
        }

        await rig.EstimatesAsync(Assets);
        byte[] poll = await http.GetByteArrayAsync($"{rig.Address}live/state", TestContext.Current.CancellationToken);
        Assert.InRange(poll.Length, 1, MaxPollBytes);
        IPage page = await rig.OpenAsync(new() { ViewportSize = Chromium.Phone.ViewportSize, ColorScheme = ColorScheme.Dark });
        await Expect(page.Locator(".causes button")).ToHaveTextAsync(["10 bad", "3 over limit", "4987 good", "10 input_missing:egr"]);
        Assert.Equal(
            Enumerable.Range(FirstBad, 10).Concat(Enumerable.Range(FirstOver, 3)).Select(asset => $"e{asset}"),
            (await page.Locator(".asset .name").AllTextContentsAsync()).Take(13));
        await Expect(page.Locator(".more")).ToContainTextAsync("The worst 100 of 5000");
        await Expect(page.Locator("body")).ToHaveCSSAsync("background-color", "rgb(16, 19, 23)");
        Assert.Equal(360, await page.EvaluateAsync<int>("document.documentElement.scrollWidth"));

        await page.GetByText("10 input_missing:egr").ClickAsync();
        await Expect(page.Locator(".asset")).ToHaveCountAsync(10);
        await page.GetByText("3 over limit").ClickAsync();
        await Expect(page.Locator("h3")).ToHaveTextAsync("e4987");
        await page.Locator(".asset", new() { HasText = "e4989" }).ClickAsync();
        await page.ReloadAsync();
        await Expect(page.Locator("h3")).ToHaveTextAsync("e4989");
        await Expect(page.Locator(".asset")).ToHaveCountAsync(3);
        await Expect(page.Locator(".output .limit").First).ToHaveTextAsync("over limit");

        await page.GetByText("3 over limit").ClickAsync();
        await page.Locator("input").FillAsync("E4321");
        await Expect(page.Locator(".asset .name")).ToHaveTextAsync(["e4321"]);
        await page.Locator("input").FillAsync("nowhere");
        await Expect(page.Locator(".more")).ToHaveTextAsync("No asset matches.");
        await page.GotoAsync($"{rig.Address}?asset.s=gone");
        await Expect(page.Locator(".unknown")).ToHaveTextAsync("The service has not heard of 'gone'.");
        await Expect(page.Locator(".detail")).ToBeHiddenAsync();
        Assert.Empty(rig.Complaints);
    }

    [Fact]
    public async Task A_silent_asset_is_listed_as_silent_and_not_as_good_also_after_a_restart()
    {
        await rig.StartAsync(Shipped.EngineModel, """ "Totals": true, """);
        await rig.SendAsync("quiet", Engine());
        await rig.SendAsync("busy", Engine(), after: 90);
        IPage page = await rig.OpenAsync();

        await Expect(page.Locator(".causes button")).ToHaveTextAsync(["1 silent", "1 good"]);
        await Expect(page.Locator(".asset .badge")).ToHaveTextAsync(["silent 90 s", "good"]);
        await Expect(page.Locator(".output .quality").First).ToHaveTextAsync("90 s old");

        await rig.StopServiceAsync();
        await rig.StartServiceAsync();
        await rig.SendAsync("busy", Engine());
        await Expect(page.Locator(".reasons")).ToContainTextAsync("No reading since the start");
        await Expect(page.Locator(".asset .name")).ToHaveTextAsync(["quiet", "busy"]);
        await Expect(page.Locator(".causes button")).ToHaveTextAsync(["1 silent", "1 good"]);

        await rig.SendAsync("quiet", Engine());
        await Expect(page.Locator(".causes button")).ToHaveTextAsync(["2 good"]);
        Assert.Empty(rig.Complaints);
    }

    [Fact]
    public async Task Assets_that_found_no_room_are_mentioned_and_a_long_query_is_answered()
    {
        await rig.StartAsync(Shipped.EngineModel, """ "MaxAssets": 1, """);
        await rig.SendAsync("first", Engine());
        await rig.SendAsync("second", Engine());
        IPage page = await rig.OpenAsync();

        await Expect(page.Locator(".unknown")).ToContainTextAsync("Raise MaxAssets");
        Assert.Equal(200, await page.EvaluateAsync<int>("async () => (await fetch(`live/state?x=${'x'.repeat(20000)}`)).status"));
    }

    [Fact]
    public async Task Each_cause_of_poor_health_and_each_verdict_is_explained()
    {
        await rig.StartAsync(Shipped.EngineModel, """ "SilenceSeconds": 1, """);
        IPage page = await rig.OpenAsync();

        await Expect(page.Locator("#troubles .cause")).ToContainTextAsync("Sensor s has had no reading for");
        await Expect(page.Locator("#troubles .remedy")).ToContainTextAsync("Check that the senders are running");
        await Expect(page.Locator("#link")).ToHaveTextAsync("Needs attention");
        string[] causes = [TroubleCause.Link, TroubleCause.Unmatched, .. TroubleCause.All];
        Assert.Equal(causes.Order(), (await KeysAsync("HEALTH")).Order());
        Assert.Equal(Enum.GetValues<ReferenceVerdict>().Select(verdict => verdict.Name()).Order(), (await KeysAsync("VERDICTS")).Order());
        Assert.Equal(Cli.Live.FleetSurvey.StandingNames, await KeysAsync("STANDINGS"));

        Task<string[]> KeysAsync(string table) =>
            page.EvaluateAsync<string[]>($"import('{rig.Address}live/words.js').then(words => Object.keys(words.{table}))");
    }

    [Fact]
    public async Task The_page_and_its_data_go_only_to_loopbacks_names_and_the_listed_ones()
    {
        await rig.StartAsync(Shipped.EngineModel);
        foreach ((string name, string path, HttpStatusCode expected) in new[]
        {
            ("localhost:8080", "live/state", HttpStatusCode.OK),
            ("[::1]", "", HttpStatusCode.OK),
            ("Proxy.Example", "live/state", HttpStatusCode.OK),
            ("foreign.example", "", HttpStatusCode.Forbidden),
            ("foreign.example", "live/state", HttpStatusCode.Forbidden),
            ("localhost.foreign.example", "live/live.js", HttpStatusCode.Forbidden),
            ("foreign.example", "healthz", HttpStatusCode.OK),
        })
        {
            http.DefaultRequestHeaders.Host = name;

            using HttpResponseMessage response = await http.GetAsync(rig.Address + path, TestContext.Current.CancellationToken);

            Assert.Equal((name, path, expected), (name, path, response.StatusCode));
        }
    }
}
