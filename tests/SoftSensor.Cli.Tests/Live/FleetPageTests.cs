using System.Net;
using System.Text.Json;
using System.Text.RegularExpressions;
using Microsoft.Playwright;
using SoftSensor.Cli.Live;
using SoftSensor.Cli.Serving;
using SoftSensor.Mqtt;
using SoftSensor.Mqtt.Tests.Link;
using static Microsoft.Playwright.Assertions;

namespace SoftSensor.Cli.Tests.Live;

/// <summary>The live page as an operator of many engines uses it.</summary>
[Trait("Category", "Slow")]
public sealed class FleetPageTests : IAsyncDisposable
{
    private const string Inputs = """
        "air_flap":80,"rail_pressure":1000,"fuel_mass":25,"injection_timing":5,"speed":2000,"manifold_pressure":1650
        """;

    private readonly int brokerPort = Ports.Free(), httpPort = Ports.Free();
    private readonly TempFolder folder = new();
    private readonly Chromium browser = new();
    private readonly HttpClient http = new(new SocketsHttpHandler { UseProxy = false });
    private ServiceHost host;
    private Peer plant;

    private string Address => $"http://127.0.0.1:{httpPort}/";

    public async ValueTask DisposeAsync()
    {
        await browser.DisposeAsync();
        await host.StopAsync();
        Array.ForEach<IDisposable>([plant, host, http, folder], part => part.Dispose());
    }

    [Fact]
    public async Task The_last_ten_of_5000_assets_are_counted_come_first_and_are_found_in_a_small_poll()
    {
        const int Assets = 5000, FirstBad = 4990, MaxPollBytes = 30_000;
        await StartAsync("");
        for (int asset = 0; asset < Assets; asset++)
        {
            await plant.PublishAsync($"in/e{asset}", $$"""{{{Inputs}},"egr":{{(asset < FirstBad ? "20" : "null")}}}""");
        }

        await Eventually.True(() => host.Monitor.Sensors[0].Assets.Count() == Assets);
        Assert.InRange(
            (await http.GetByteArrayAsync($"{Address}live/state", TestContext.Current.CancellationToken)).Length, 1, MaxPollBytes);
        IPage page = await browser.OpenAsync(Address);
        await Expect(page.Locator(".summary")).ToContainTextAsync("5000 assets: 4990 good, 0 uncertain, 10 bad");
        IReadOnlyList<string> names = await page.Locator(".asset .name").AllTextContentsAsync();
        Assert.Equal(Enumerable.Range(FirstBad, 10).Select(asset => $"e{asset}"), names.Take(10));

        await page.Locator("input").FillAsync("input_missing");
        await Expect(page.Locator(".asset")).ToHaveCountAsync(10);
        await page.Locator("input").FillAsync("E4321");
        await Expect(page.Locator(".asset .name")).ToHaveTextAsync(["e4321"]);
        await page.Locator("input").FillAsync("nowhere");
        await Expect(page.Locator(".more")).ToHaveTextAsync("No asset matches.");
        Assert.Empty(browser.Complaints);
    }

    [Fact]
    public async Task An_asset_shows_its_inputs_correction_and_totals_and_its_age_once_silent()
    {
        await StartAsync(""" "References": "lab/+", "Totals": true, "SilenceSeconds": 1, """);
        await plant.PublishAsync("lab/a", $$"""{{{Inputs}},"egr":20,"NOx":300}""");
        await plant.PublishAllAsync("in/a", Enumerable.Range(0, 3).Select(second => $$"""{"ts":{{second}},{{Inputs}},"egr":20}"""));
        await plant.HasReceived(3);
        JsonElement last = JsonElement.Parse(plant.Payloads[^1]);

        IPage page = await browser.OpenAsync(Address, Chromium.Phone);

        ILocator nox = page.Locator(".output .extra").First;
        Assert.NotEqual(0, last.GetProperty("NOx_correction").GetDouble());
        await Expect(nox).ToContainTextAsync($"Correction from references {Figures.Round(last.GetProperty("NOx_correction").GetDouble())}");
        await Expect(nox).ToContainTextAsync($"Total {Figures.Round(last.GetProperty("NOx_total").GetDouble(), 6)} ppm·s");
        await Expect(page.Locator(".inputs div", new() { HasText = "speed" }).Locator("dd")).ToHaveTextAsync("2000 rpm");
        await Expect(page.Locator(".status .badge")).ToHaveTextAsync(new Regex(@"^silent \d+ (s|min)$"));
        await Expect(page.Locator(".status .badge")).Not.ToHaveAttributeAsync("data-quality", "good");
        await Expect(page.Locator("#link")).ToContainTextAsync("has had no reading");
        Assert.Equal(360, await page.EvaluateAsync<int>("document.documentElement.scrollWidth"));
        Assert.Empty(browser.Complaints);
    }

    [Theory]
    [InlineData("localhost:8080", "live/state", HttpStatusCode.OK)]
    [InlineData("[::1]", "", HttpStatusCode.OK)]
    [InlineData("Proxy.Example", "live/state", HttpStatusCode.OK)]
    [InlineData("foreign.example", "", HttpStatusCode.Forbidden)]
    [InlineData("foreign.example", "live/state", HttpStatusCode.Forbidden)]
    [InlineData("localhost.foreign.example", "live/section", HttpStatusCode.Forbidden)]
    [InlineData("foreign.example", "healthz", HttpStatusCode.OK)]
    public async Task The_page_and_its_data_go_only_to_loopbacks_names_and_the_listed_ones(
        string name, string path, HttpStatusCode expected)
    {
        await StartAsync("");
        http.DefaultRequestHeaders.Host = name;

        using HttpResponseMessage response = await http.GetAsync(Address + path, TestContext.Current.CancellationToken);

        Assert.Equal(expected, response.StatusCode);
    }

    private async Task StartAsync(string settings)
    {
        File.Copy(Shipped.EngineModel, folder.File("engine.json"));
        string configuration = folder.Write("softsensor.json", $$"""
            {
              "Mqtt": { "Port": {{brokerPort}} },
              "Http": { "Port": {{httpPort}}, "AllowedHosts": ["proxy.example"] },
              "Sensors": { "engine": { {{settings}} "Model": "engine.json", "Readings": "in/+", "Estimates": "out/{1}" } }
            }
            """);
        host = new ServiceHost(ServiceConfiguration.Load(configuration), (endpoints, service) => endpoints.MapLivePage(service));
        await host.StartAsync();
        await Eventually.True(() => host.Monitor.IsSubscribed);
        plant = await Peer.ConnectAsync(brokerPort, "out/a");
    }
}
