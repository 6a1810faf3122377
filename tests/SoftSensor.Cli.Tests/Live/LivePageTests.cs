using System.Text;
using Microsoft.Playwright;
using SoftSensor.Cli.Live;
using SoftSensor.Cli.Serving;
using SoftSensor.Mqtt;
using SoftSensor.Mqtt.Tests.Link;
using static Microsoft.Playwright.Assertions;

namespace SoftSensor.Cli.Tests.Live;

[Trait("Category", "Slow")]
public sealed class LivePageTests : IAsyncLifetime
{
    private readonly int brokerPort = Ports.Free(), httpPort = Ports.Free();
    private readonly Chromium browser = new();
    private readonly SensorModel meter = SensorModel.Load(Shipped.PipeModel);
    private ServiceHost host;

    private string Address => $"http://127.0.0.1:{httpPort}/";

    public async ValueTask InitializeAsync()
    {
        host = new ServiceHost(
            ServiceConfiguration.Load(Shipped.Configuration, [new("Mqtt:Port", $"{brokerPort}"), new("Http:Port", $"{httpPort}")]),
            (endpoints, service) => endpoints.MapLivePage(service));
        await host.StartAsync();
        await Eventually.True(() => host.Monitor.IsSubscribed);
    }

    public async ValueTask DisposeAsync()
    {
        await browser.DisposeAsync();
        await host.StopAsync();
        host.Dispose();
    }

    [Fact]
    public async Task The_page_follows_estimates_flags_and_the_link_and_keeps_names_as_text()
    {
        const string Name = "<img src=x onerror=alert(1)>";
        IPage page = await OpenAsync(new());
        ILocator pipe = page.Locator(".sensor", new() { HasText = "pipe" }).First;
        await Expect(page.Locator("#link")).ToHaveAttributeAsync("data-quality", "good");
        await Expect(pipe.Locator(".waiting")).ToBeVisibleAsync();

        using Peer plant = await Peer.ConnectAsync(brokerPort, "plant/+/flow");
        await plant.PublishAsync($"plant/{Name}/speeds", Reading(stuckProbe: 3));
        await plant.HasReceived(1);
        double flow = System.Text.Json.JsonElement.Parse(plant.Payloads[0]).GetProperty("flow").GetDouble();
        await Expect(pipe.Locator("h3")).ToHaveTextAsync(Name);
        await Expect(pipe.Locator(".output .value")).ToHaveTextAsync(Figures.Round(flow));
        await Expect(pipe.Locator(".unit")).ToHaveTextAsync("m³/s");
        await Expect(pipe.Locator(".flags")).ToHaveTextAsync("probe_suspect:p04");
        await Expect(pipe.Locator(".scale .high")).ToContainTextAsync("m/s");
        Assert.True(await pipe.Locator(".section canvas").EvaluateAsync<bool>(
            "canvas => canvas.getContext('2d').getImageData(200, 220, 1, 1).data[3] === 255"));

        await plant.PublishAsync($"plant/{Name}/speeds", "rubbish");
        await Expect(pipe.Locator(".status .badge")).ToHaveTextAsync("bad");
        await Expect(pipe.Locator(".interval")).ToHaveTextAsync("No estimate");
        Assert.Equal(0, await page.Locator("img").CountAsync());
        Assert.Empty(browser.Complaints);

        await host.StopAsync();
        await Expect(page.Locator("#link")).ToHaveTextAsync("The service does not answer");
    }

    [Fact]
    public async Task A_thousand_assets_fit_a_dark_phone_and_can_be_found()
    {
        IPage page = await OpenAsync(new() { ViewportSize = new() { Width = 360, Height = 740 }, ColorScheme = ColorScheme.Dark });
        using Peer plant = await Peer.ConnectAsync(brokerPort);
        for (int asset = 0; asset < 1000; asset++)
        {
            await plant.PublishAsync($"plant/line{asset}/speeds", Reading(asset == 777 ? 9 : null));
        }

        await Expect(page.GetByText("1000 assets: 999 good, 1 uncertain, 0 bad")).ToBeVisibleAsync();
        await Expect(page.Locator(".asset:visible")).ToHaveCountAsync(100);
        await page.Locator("input:visible").FillAsync("suspect");
        await Expect(page.Locator(".asset:visible")).ToHaveCountAsync(1);
        await page.Locator(".asset:visible").ClickAsync();
        await Expect(page.Locator("h3:visible")).ToHaveTextAsync("line777");
        Assert.Equal(360, await page.EvaluateAsync<int>("document.documentElement.scrollWidth"));
        await Expect(page.Locator("body")).ToHaveCSSAsync("background-color", "rgb(16, 19, 23)");
        Assert.Empty(browser.Complaints);
    }

    private string Reading(int? stuckProbe) =>
        Encoding.UTF8.GetString(
            FlatReading.Encode(meter, meter.TypicalReading().Select((speed, probe) => probe == stuckProbe ? 0 : speed), 1));

    private Task<IPage> OpenAsync(BrowserNewPageOptions options) => browser.OpenAsync(Address, options);
}
