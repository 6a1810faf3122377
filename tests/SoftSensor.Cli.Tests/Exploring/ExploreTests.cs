using System.Net;
using System.Text.RegularExpressions;
using Microsoft.AspNetCore.Builder;
using Microsoft.Playwright;
using SoftSensor.Cli.Exploring;
using static Microsoft.Playwright.Assertions;

namespace SoftSensor.Cli.Tests.Exploring;

[Trait("Category", "Slow")]
public sealed class ExploreTests : IAsyncDisposable
{
    private readonly int port = Ports.Free();
    private readonly Chromium browser = new();
    private WebApplication server;
    private SensorModel model;

    private string Address => $"http://127.0.0.1:{port}/";

    public async ValueTask DisposeAsync()
    {
        await browser.DisposeAsync();
        await (server?.DisposeAsync() ?? ValueTask.CompletedTask);
    }

    [Fact]
    public async Task The_page_shows_the_estimators_numbers_as_the_point_moves_and_where_the_model_ends()
    {
        const int Egr = 5;
        await ServeAsync(Shipped.EngineModel);
        IPage page = await browser.OpenAsync(Address, Chromium.Phone);
        double[] point = model.TypicalReading();
        await ShowsEstimatesAt(page, point);
        await Expect(page.Locator(".input .curve")).ToHaveCountAsync(model.Inputs.Count * model.Outputs.Count);
        await Expect(page.Locator("#map .edge")).ToHaveAttributeAsync("d", new Regex("^M"));
        Assert.Equal(360, await page.EvaluateAsync<int>("document.documentElement.scrollWidth"));
        Assert.Empty(await page.EvaluateAsync<string[]>(
            "[...document.querySelectorAll('.input text')].filter(text => text.getBBox().x < 0).map(text => text.textContent)"));

        ILocator egr = page.Locator(".input").Nth(Egr);
        await egr.Locator("[type=range]").FillAsync("10");
        point[Egr] = 10;
        await ShowsEstimatesAt(page, point);

        await egr.Locator("[type=number]").FillAsync("45");
        await egr.Locator("[type=number]").PressAsync("Enter");
        await Expect(page.Locator(".flags")).ToContainTextAsync("out_of_range:egr");
        await Expect(page.Locator("#quality")).ToBeInViewportAsync();

        await page.Locator("#map svg").ClickAsync();
        await Expect(page.Locator("#quality")).ToHaveTextAsync("good");
        Assert.Empty(browser.Complaints);
    }

    [Fact]
    public async Task A_model_with_a_memory_shows_its_steady_state()
    {
        await ServeAsync(Shipped.DriveModel);
        IPage page = await browser.OpenAsync(Address);

        await Expect(page.Locator("#note")).ToContainTextAsync("steady state");
        await ShowsEstimatesAt(page, model.TypicalReading());
        Assert.Empty(browser.Complaints);
    }

    [Fact]
    public async Task A_text_input_is_chosen_from_a_list_and_named_on_the_map()
    {
        using var folder = new TempFolder();
        await ServeAsync(await FuelBench.FitAsync(folder));
        IPage page = await browser.OpenAsync(Address);

        foreach ((int level, string fuel) in model.Inputs[1].Levels.Index())
        {
            await page.Locator(".input select").SelectOptionAsync(new SelectOptionValue { Label = fuel });
            await ShowsEstimatesAt(page, [model.TypicalReading()[0], level]);
            await Expect(page.Locator("#map svg")).ToContainTextAsync(fuel);
        }

        Assert.Empty(browser.Complaints);
    }

    [Theory]
    [InlineData("localhost", "at=2000,25,10&across=0&up=1&output=0", HttpStatusCode.OK)]
    [InlineData("localhost", "at=1e999,x,-1e308&across=0&up=1&output=0", HttpStatusCode.OK)]
    [InlineData("localhost", "at=1,2&across=0&up=1&output=0", HttpStatusCode.NoContent)]
    [InlineData("localhost", "at=1,2,3&across=0&up=3&output=0", HttpStatusCode.NoContent)]
    [InlineData("foreign.example", "at=2000,25,10&across=0&up=1&output=0", HttpStatusCode.Forbidden)]
    public async Task Only_a_sound_query_under_a_loopback_name_gets_data(string name, string query, HttpStatusCode expected)
    {
        await ServeAsync(Shipped.DriveModel);
        using var http = new HttpClient(new SocketsHttpHandler { UseProxy = false }) { DefaultRequestHeaders = { Host = name } };

        using HttpResponseMessage response = await http.GetAsync($"{Address}explore/view?{query}", TestContext.Current.CancellationToken);

        Assert.Equal(expected, response.StatusCode);
    }

    [Fact]
    public async Task A_chosen_port_that_is_taken_is_refused()
    {
        await ServeAsync(Shipped.DriveModel);

        Assert.Contains("--http-port", await ToolRun.Refuses("explore", Shipped.DriveModel, "--http-port", $"{port}"));
    }

    private Task ServeAsync(string path)
    {
        model = SensorModel.Load(path);
        server = ExploreCommand.Create(model, Path.GetFileName(path), port);
        return server.StartAsync();
    }

    private async Task ShowsEstimatesAt(IPage page, double[] point)
    {
        var estimates = new Estimate[model.Outputs.Count];
        Quality quality = model.CreateEstimator().Estimate(point, estimates);
        await Expect(page.Locator(".estimate .value")).ToHaveTextAsync(estimates.Select(estimate => Figures.Round(estimate.Value)));
        await Expect(page.Locator("#quality")).ToHaveTextAsync(quality.Name());
    }
}
