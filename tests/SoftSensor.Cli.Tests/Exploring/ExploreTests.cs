using System.Globalization;
using System.Net;
using System.Text.RegularExpressions;
using Microsoft.AspNetCore.Builder;
using Microsoft.Playwright;
using SoftSensor.Calibration.Reports;
using SoftSensor.Cli.Exploring;
using static Microsoft.Playwright.Assertions;

namespace SoftSensor.Cli.Tests.Exploring;

[Trait("Category", "Slow")]
public sealed class ExploreTests : IAsyncDisposable
{
    private const int Speed = 4, Egr = 5;

    // Says what cannot be read: a text that is cut off or off the page, ticks that touch, and an axis without two different ticks.
    private const string Illegible = """
        () => {
          const faults = [], edges = element => element.getBoundingClientRect(), width = document.documentElement.clientWidth;
          const texts = [...document.querySelectorAll('.name, .value, .interval, .key, [type=text], svg text')];
          for (const text of texts.filter(text => text.checkVisibility())) {
            const isCut = text instanceof HTMLElement && text.scrollWidth > text.clientWidth + 1;
            if (isCut || edges(text).left < 0 || edges(text).right > width) faults.push(`cut off: ${text.value ?? text.textContent}`);
          }
          for (const plot of [...document.querySelectorAll('.plot')].filter(plot => plot.checkVisibility())) {
            for (const axis of ['.x', '.y']) {
              const ticks = [...plot.querySelectorAll(axis)], words = ticks.map(tick => tick.textContent);
              const touch = (a, b) => a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
              const isCrowded = ticks.slice(1).some((tick, at) => touch(edges(tick), edges(ticks[at])));
              if (words.length < 2 || new Set(words).size < words.length || isCrowded) faults.push(`ticks: ${words}`);
            }
          }
          return document.documentElement.scrollWidth > width ? [...faults, 'the page scrolls sideways'] : faults;
        }
        """;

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
        await ServeAsync(Shipped.EngineModel);
        IPage page = await browser.OpenAsync(Address, Chromium.Phone);
        double[] point = model.TypicalReading();
        await ShowsEstimatesAt(page, point);
        await Expect(page.Locator(".input .curve")).ToHaveCountAsync(model.Inputs.Count * model.Outputs.Count);
        await Expect(page.Locator("#map .edge")).ToHaveAttributeAsync("d", new Regex("^M"));
        Assert.Empty(await page.EvaluateAsync<string[]>(Illegible));

        await Input(page, Egr).Locator("[type=range]").FillAsync("10");
        point[Egr] = 10;
        await ShowsEstimatesAt(page, point);

        await TypeAsync(page, Egr, "45");
        FlagAdvice advice = FlagGuide.For("out_of_range");
        await Expect(page.Locator("#advice")).ToContainTextAsync($"out_of_range:egr {advice.Cause} {advice.Remedy}");
        await Expect(page.Locator("#advice")).ToBeInViewportAsync();
        await Expect(Input(page, Egr).Locator(".x").Last).ToHaveTextAsync("40");

        await page.Locator("#map .plot").ClickAsync();
        await Expect(page.Locator(".quality")).ToHaveTextAsync(["good", "good", "good"]);
        await Expect(page.Locator("#flags")).ToBeHiddenAsync();
        await Expect(page).ToHaveURLAsync(new Regex(@"at\.egr=22\."));
        Assert.Empty(browser.Complaints);
    }

    [Fact]
    public async Task The_address_keeps_the_point_and_the_choices_and_its_nonsense_is_named()
    {
        await ServeAsync(Shipped.EngineModel);
        IPage page = await browser.OpenAsync(Address);
        await TypeAsync(page, Speed, "2000.123456789");
        await page.Locator("[name=map]").SelectOptionAsync("2");
        await page.Locator("[name=curves]").SelectOptionAsync("1");
        await Input(page, Egr).Locator("[type=range]").DragToAsync(Input(page, Egr - 1).Locator("[type=range]"));
        await Expect(page).ToHaveURLAsync(new Regex(@"at\.speed=2000\.123456789&at\.egr=0&.*&curves=smoke&map=CO&"));
        double[] point = model.TypicalReading();
        (point[Speed], point[Egr]) = (2000.123456789, 0);

        await page.ReloadAsync();
        await ShowsEstimatesAt(page, point);
        await Expect(page.Locator("#map .coloured")).ToHaveTextAsync("CO [ppm]");
        await Expect(page.Locator(".input .curve")).ToHaveCountAsync(model.Inputs.Count);

        await TypeAsync(page, Speed, "1,500");
        await Expect(page.Locator("#notice")).ToContainTextAsync("“1,500” is not a number");
        await Expect(Input(page, Speed).Locator("[type=text]")).ToHaveValueAsync("2000.123456789");

        await page.GotoAsync($"{Address}#at.egr=12&at.speed=1e999&at.air_flap=&at.<img src=x>=1&map=soot&%");
        await Expect(page.Locator("#notice")).ToContainTextAsync(": at.speed=1e999, at.air_flap=, at.<img src=x>=1, map=soot, %=");
        (point[Speed], point[Egr]) = (model.TypicalReading()[Speed], 12);
        await ShowsEstimatesAt(page, point);

        await page.GotoAsync($"{Address}#at.egr=-1.7e308&at.speed=5e-324");
        await Expect(page.Locator(".interval").First).ToHaveTextAsync("No estimate");
        await page.GetByText("Reset").ClickAsync();
        await ShowsEstimatesAt(page, model.TypicalReading());
        Assert.Empty(browser.Complaints);
    }

    [Fact]
    public async Task An_open_page_marks_its_numbers_as_old_when_the_tool_stops_and_follows_it_to_another_model()
    {
        await ServeAsync(Shipped.EngineModel);
        IPage page = await browser.OpenAsync(Address);
        await TypeAsync(page, Speed, "1800");
        await Expect(page.Locator("main")).ToHaveAttributeAsync("aria-busy", "false");
        await Expect(page.Locator(".old").First).ToBeHiddenAsync();

        await StopAsync();
        await Expect(page.Locator("#stopped")).ToBeInViewportAsync();
        await Expect(page.Locator(".old:visible")).ToHaveCountAsync(model.Outputs.Count);
        await Expect(page.Locator(".quality:visible")).ToHaveCountAsync(0);

        await ServeAsync(Shipped.DriveModel);
        await Expect(page.Locator("h1")).ToHaveTextAsync("simulated-drive.json");
        await ShowsEstimatesAt(page, [1800, 26.5, 20.4]);
        await Expect(page.Locator("#notice")).ToContainTextAsync("at.rail_pressure=993");
        await Expect(page.Locator("#stopped")).ToBeHiddenAsync();
        Assert.All(browser.Complaints, complaint => Assert.Contains("net::ERR_", complaint));
    }

    [Fact]
    public async Task Another_models_answer_is_never_shown_under_the_old_names()
    {
        using var folder = new TempFolder();
        string other = folder.File("other.json");
        await ToolRun.Succeeds("derive", Shipped.DriveModel, "--define", "root = sqrt(-egr)", "--out", other);
        await ServeAsync(Shipped.DriveModel);
        IPage page = await browser.OpenAsync(Address);
        await Expect(page.Locator("main")).ToHaveAttributeAsync("aria-busy", "false");

        // The old page is kept from its own checks, so only the answer to a move can tell it of the restart.
        await page.RouteAsync("**/explore/model", route => route.AbortAsync());
        await page.EvaluateAsync("""
            new MutationObserver(() => sessionStorage.mixed = true).observe(document.querySelector('.interval'), { childList: true })
            """);
        await StopAsync();
        await ServeAsync(other);
        await page.RunAndWaitForRequestAsync(() => TypeAsync(page, 0, "1500"), request => request.IsNavigationRequest);
        await page.UnrouteAllAsync();

        await Expect(page.Locator(".estimate .name")).ToHaveTextAsync(["NOx [ppm]", "root"]);
        await Expect(page.Locator(".quality")).ToHaveTextAsync(["good", "bad"]);
        Assert.False(await page.EvaluateAsync<bool>("'mixed' in sessionStorage"));
        Assert.All(browser.Complaints, complaint => Assert.Contains("net::ERR_", complaint));
    }

    [Fact]
    public async Task Twenty_inputs_with_long_names_and_extreme_values_are_legible_at_any_width()
    {
        using var folder = new TempFolder();
        await ServeAsync(await AwkwardBench.FitAsync(folder));
        IPage page = await browser.OpenAsync(Address, Chromium.Phone);
        await page.Locator("[name=curves]").SelectOptionAsync("all outputs");
        await page.Locator("[name=across]").SelectOptionAsync("ambient [Pa]");
        await page.Locator("[name=up]").SelectOptionAsync("fuel");
        await TypeAsync(page, 3, "400");
        await page.Locator(".input select").SelectOptionAsync($"1: {AwkwardBench.HostileLevel}");
        await Input(page, 2).Locator("[type=range]").FillAsync("101325.123456");
        await page.ReloadAsync();

        await Expect(page.Locator(".input .curve")).ToHaveCountAsync(60);
        await Expect(Input(page, 2).Locator("[type=text]")).ToHaveValueAsync("101325.12");
        await Expect(Input(page, 3).Locator("[type=text]")).ToHaveValueAsync("400");
        await Expect(page.Locator(".value")).ToHaveTextAsync([new Regex(@"^\d\.\d+e-9$"), new(@"^\d\.\d+e12$"), new(@"^101302\.\d{3}$")]);
        await Expect(page.Locator("#map .up")).ToContainTextAsync($"1: {AwkwardBench.HostileLevel} 2: {AwkwardBench.Levels[1]}");
        await Expect(page.Locator(".estimate .name").Nth(1)).ToHaveTextAsync(AwkwardBench.HostileOutput);
        await Expect(page.Locator("img")).ToHaveCountAsync(0);
        await Input(page, 19).Locator("[type=range]").ClickAsync();
        await Expect(page.Locator(".value").Last).ToBeInViewportAsync(new() { Ratio = 1 });
        await Expect(page.Locator("main")).ToHaveAttributeAsync("aria-busy", "false");
        Assert.True(await page.Locator(".curve").EvaluateAllAsync<bool>(
            "curves => curves.map(curve => curve.getBBox()).every(box => box.y > 1 && box.y + box.height < 99)"));
        foreach ((int width, Media media) in new[] { (360, Media.Screen), (1280, Media.Screen), (718, Media.Print) })
        {
            await page.SetViewportSizeAsync(width, 740);
            await page.EmulateMediaAsync(new() { Media = media });
            Assert.Empty(await page.EvaluateAsync<string[]>(Illegible));
        }

        Assert.Empty(browser.Complaints);
    }

    [Fact]
    public async Task The_pages_write_a_figure_as_the_tools_tables_do()
    {
        double[] values = [1.23456e-9, -9.8e-5, 0.00012344, 0.5, 9.99996, -287.34, 101_325.4, 987_654_321, 1.7776e13, 1e300];
        await ServeAsync(Shipped.DriveModel);
        IPage page = await browser.OpenAsync(Address);

        string[] written = await page.EvaluateAsync<string[]>(
            "async values => { const { figure } = await import('/explore/dom.js'); return values.map(value => figure(value)); }", values);

        Assert.Equal(values.Select(value => Figures.Round(value)), written);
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
            await Expect(page.Locator("#map .plot")).ToContainTextAsync(fuel);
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

    private static ILocator Input(IPage page, int index) => page.Locator(".input").Nth(index);

    private static async Task TypeAsync(IPage page, int input, string text)
    {
        await Input(page, input).Locator("[type=text]").FillAsync(text);
        await Input(page, input).Locator("[type=text]").PressAsync("Enter");
    }

    private async Task StopAsync()
    {
        await server.StopAsync();
        await server.DisposeAsync();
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
        Estimator estimator = model.CreateEstimator();
        estimator.Estimate(point, estimates);
        string[] qualities = [.. estimator.Qualities.ToArray().Select(quality => quality.Name())];

        // The last digit that is shown is the second of the interval's half-width.
        static string Write(double value, Estimate of) => value.ToString(
            $"F{Math.Max(0, 1 - Math.Floor(Math.Log10((of.High - of.Low) / 2)))}", CultureInfo.InvariantCulture);
        await Expect(page.Locator(".value")).ToHaveTextAsync(estimates.Select(one => Write(one.Value, one)));
        await Expect(page.Locator(".interval"))
            .ToHaveTextAsync(estimates.Select(one => $"{Write(one.Low, one)} to {Write(one.High, one)}"));
        await Expect(page.Locator(".quality")).ToHaveTextAsync(qualities);
    }
}
