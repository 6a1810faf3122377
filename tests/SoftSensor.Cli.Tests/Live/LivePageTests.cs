using System.Text;
using System.Text.Json;
using System.Text.RegularExpressions;
using Microsoft.Playwright;
using SoftSensor.Calibration.Reports;
using SoftSensor.Cli.Serving;
using SoftSensor.Flow;
using static Microsoft.Playwright.Assertions;
using static SoftSensor.Cli.Tests.Live.LiveRig;

namespace SoftSensor.Cli.Tests.Live;

/// <summary>What the live page says of one asset.</summary>
[Trait("Category", "Slow")]
public sealed class LivePageTests : IAsyncDisposable
{
    /// <summary>The width of a chart in its own coordinates.</summary>
    private const int Width = 1000;

    private readonly LiveRig rig = new();

    public ValueTask DisposeAsync() => rig.DisposeAsync();

    [Fact]
    public async Task It_opens_on_the_last_hour_with_its_one_bad_reading_and_that_readings_flag()
    {
        await rig.StartAsync(Shipped.EngineModel);
        for (int minute = 0; minute <= 60; minute++)
        {
            await rig.SendAsync("a", Engine(minute == 15 ? "\"egr\":null" : $"\"egr\":{10 + (minute / 4)}"), after: 60);
        }

        IPage page = await rig.OpenAsync();

        ILocator nox = page.Locator(".output").First;
        await Expect(nox.Locator(".quality")).ToHaveTextAsync("good");
        Assert.Equal((0, Width), await ExtentAsync(nox.Locator(".line")));
        Assert.Equal(Width / 4, (await ExtentAsync(nox.Locator("path.bad"))).From);
        await Expect(page.Locator(".reasons b")).ToHaveTextAsync(new Regex("^Last flag, at .*: input_missing:egr$"));

        await page.Locator("#span").SelectOptionAsync("300");
        await Expect(nox.Locator("path.bad")).ToHaveAttributeAsync("d", "");
        Assert.Empty(rig.Complaints);
    }

    [Fact]
    public async Task References_are_marks_at_the_time_of_their_sample_with_verdicts_and_the_correction()
    {
        await rig.StartAsync(Shipped.EngineModel, """ "References": "lab/+", """);

        // The readings' own clock runs ten times as fast as they arrive, as in a replay.
        (double start, double nox) = (rig.Seconds - 5000, 0);
        for (int step = 0; step <= 10; step++)
        {
            nox = (await rig.SendAsync("a", Engine($"\"ts\":{start + (100 * step)}"), after: 10)).GetProperty("NOx").GetDouble();
        }

        await rig.PublishAsync("lab/a", $$"""{"ts":{{start + 200}},"NOx":{{Math.Round(1.02 * nox)}}}""");
        await rig.PublishAsync("lab/a", $$"""{"ts":{{start + 750}},"NOx":{{Math.Round(1.8 * nox)}}}""");
        JsonElement last = await rig.SendAsync("a", Engine($"\"ts\":{start + 1001}"), after: 0);
        double correction = last.GetProperty("NOx_correction").GetDouble();
        IPage page = await rig.OpenAsync();

        ILocator output = page.Locator(".output").First, marks = output.Locator(".mark");
        await Expect(output.Locator(".references td:last-child")).ToHaveTextAsync(["outlier", "absorbed"]);
        await Expect(output.Locator(".references td").Nth(1)).ToContainTextAsync($"{Math.Round(1.8 * nox)}");
        await Expect(output.Locator(".verdict")).ToContainTextAsync("the correction stays");
        await Expect(output.Locator(".extra")).ToContainTextAsync($"Correction from references +{Figures.Round(correction)} ppm");
        Assert.Equal(
            ["good 20", "uncertain 75"],
            await marks.EvaluateAllAsync<string[]>("all => all.map(m => `${m.dataset.quality} ${Math.round(parseFloat(m.style.left))}`)"));
        await Expect(page.Locator(".output").Last.Locator(".mark")).ToHaveCountAsync(0);
        Assert.Empty(rig.Complaints);
    }

    [Fact]
    public async Task A_flag_has_its_cause_and_remedy_and_each_output_has_its_own_quality()
    {
        await rig.StartAsync(await FitAsync("x", "y", "--define", "root = sqrt(x - 4)"));
        await rig.SendAsync("a", """{"x":2}""");
        IPage page = await rig.OpenAsync();

        await Expect(page.Locator(".output .quality")).ToHaveTextAsync(["good", "bad"]);
        await Expect(page.Locator(".interval")).ToHaveTextAsync([new Regex("^95% interval"), new Regex("^Its formula has no value")]);
        await Expect(page.Locator("path.bad").First).ToHaveAttributeAsync("d", "");
        await Expect(page.Locator("path.bad").Last).Not.ToHaveAttributeAsync("d", "");
        await ExplainsAsync(page, "undefined:root");

        await rig.SendAsync("a", """{"x":null}""");
        await ExplainsAsync(page, "input_missing:x");
        await Expect(page.Locator(".interval")).ToHaveTextAsync(["No estimate", "No estimate"]);
        Assert.Empty(rig.Complaints);
    }

    [Fact]
    public async Task When_the_broker_or_the_service_stops_values_are_old_and_the_plot_has_a_gap()
    {
        await rig.StartAsync(Shipped.EngineModel);
        await SendThreeAsync();
        IPage page = await rig.OpenAsync();
        ILocator quality = page.Locator(".output .quality").First, line = page.Locator(".line").First;
        await Expect(line).ToHaveAttributeAsync("d", Stretches(1));

        // Shorter than any pause that is a gap by itself.
        await rig.StopBrokerAsync();
        rig.Wait(3);
        await Expect(quality).ToHaveTextAsync("3 s old");
        await Expect(page.Locator("#link")).ToHaveTextAsync("Disconnected");
        await Expect(page.Locator("#troubles")).ToContainTextAsync("The values on this page are old");
        await rig.RestartBrokerAsync();
        await SendThreeAsync();
        await Expect(line).ToHaveAttributeAsync("d", Stretches(2));
        await Expect(quality).ToHaveTextAsync("good");

        await rig.StopServiceAsync();
        await Expect(page.Locator("#link")).ToHaveTextAsync("The service does not answer");
        await Expect(quality).ToHaveTextAsync(new Regex(@"^[1-9]\d* (s|min) old$"));
        await Expect(page.Locator("[data-quality=good].badge:visible")).ToHaveCountAsync(0);
        await rig.StartServiceAsync();
        await SendThreeAsync();
        await Expect(quality).ToHaveTextAsync("good");

        // The sender pauses.
        rig.Wait(20);
        await Expect(quality).ToHaveTextAsync("20 s old");
        await SendThreeAsync();
        await Expect(line).ToHaveAttributeAsync("d", Stretches(4));
        Assert.Empty(rig.Complaints);

        async Task SendThreeAsync()
        {
            for (int reading = 0; reading < 3; reading++)
            {
                await rig.SendAsync("a", Engine());
            }
        }

        static Regex Stretches(int count) => new($"^(M[^M]+){{{count}}}$");
    }

    [Fact]
    public async Task A_log_that_is_replayed_twice_gives_the_same_estimates_twice()
    {
        const int Rows = 900;
        await rig.StartAsync(Shipped.DriveModel, """ "Totals": true, """);
        IPage page = await rig.OpenAsync();
        string[] replay = ["replay", Shipped.DriveLog, "--config", rig.Configuration, "--rate", "100000"];

        await ToolRun.Succeeds(replay);
        await rig.EstimatesAsync(Rows);
        rig.Wait(10);
        await ToolRun.Succeeds(replay);

        JsonElement[][] runs = [.. (await rig.EstimatesAsync(2 * Rows)).Chunk(Rows)];
        Assert.Equal(runs[0].Select(Gist), runs[1].Select(Gist));
        Assert.Equal(2 * runs[0][^1].GetProperty("NOx_total").GetDouble(), runs[1][^1].GetProperty("NOx_total").GetDouble(), 1e-3);
        await Expect(page.Locator(".age")).ToContainTextAsync($"{2 * Rows} readings");
        await Expect(page.Locator(".output .quality")).ToHaveTextAsync("good");
        await Expect(page.Locator(".output .value")).ToHaveTextAsync(Figures.Round(runs[0][^1].GetProperty("NOx").GetDouble()));
        Assert.Empty(rig.Complaints);

        static string Gist(JsonElement estimate) => $"{estimate.GetProperty("NOx")} {estimate.GetProperty("flags")}";
    }

    [Fact]
    public async Task A_section_crosses_out_the_probes_that_the_flags_name_even_if_only_history_suspects_them()
    {
        const int Learning = 300, Drifted = 40, Probe = 9;
        await rig.StartAsync(Shipped.PipeModel, """ "ProbeHistory": true, """);
        var meter = (FlowModel)SensorModel.Load(Shipped.PipeModel);
        var noise = new Random(1);
        double[] speeds = [];
        for (int id = 0; id < Learning + Drifted; id++)
        {
            speeds = [.. meter.TypicalReading().Select(speed => speed * (1 + (0.004 * noise.NextDouble())))];
            speeds[Probe] *= id < Learning ? 1 : 0.94;
            await rig.PublishAsync("in/a", Encoding.UTF8.GetString(FlatReading.Encode(meter, speeds, id, DateTimeOffset.UnixEpoch
                .AddSeconds(rig.Seconds + id))));
        }

        await rig.EstimatesAsync(Learning + Drifted);
        IPage page = await rig.OpenAsync();

        Assert.True(meter.Reconstruct(speeds).Uses(Probe));
        await ExplainsAsync(page, "probe_suspect:p10");
        await Expect(page.Locator("figcaption")).ToHaveTextAsync("Left out and crossed: p10");
        await Expect(page.Locator(".scale .high")).ToContainTextAsync("m/s");
        Assert.Equal(
            meter.Probes.Select((_, probe) => probe == Probe),
            await page.Locator("canvas").EvaluateAsync<bool[]>(
                """
                (canvas, probes) => probes.map(([r, angle]) => {
                  const [x, y] = [1 + r * Math.cos(angle), 1 - r * Math.sin(angle)].map(place => place * canvas.width / 2);
                  const [red, green] = canvas.getContext("2d").getImageData(x, y, 1, 1).data;
                  return red > 2 * green;
                })
                """,
                meter.Probes.Select(probe => new[] { probe.R, double.DegreesToRadians(probe.Angle) }).ToArray()));
        Assert.Empty(rig.Complaints);
    }

    [Fact]
    public async Task Periods_and_limits_are_shown_and_a_mean_over_its_limit_is_trouble()
    {
        await rig.StartAsync(await FitAsync("x", "y"), """ "Periods": { "Seconds": 60, "Topic": "hours/{1}" }, "Limits": ["Y<=10"], """);
        for (int step = 0; step <= 12; step++)
        {
            string x = step == 0 ? "null" : step is >= 6 and < 12 ? "8" : "2";
            await rig.SendAsync("a", $$"""{"x":{{x}}}""", after: step == 0 ? 0 : 10);
        }

        IPage page = await rig.OpenAsync();

        await Expect(page.Locator(".periods td:nth-child(n+2)")).ToHaveTextAsync(
        [
            new Regex(@"^1[56]\.\d+ \(15\.\d+ to 16\.\d+\)$"), new Regex("^100%$"), new Regex("^over$"),
            new Regex(@"^[34]\.\d+ "), new Regex("^83.3%$"), new Regex("^within$"),
        ]);
        await Expect(page.Locator(".output .limit")).ToHaveTextAsync("within limit");
        await Expect(page.Locator(".detail > .status .badge")).ToHaveTextAsync("over limit");
        await Expect(page.Locator(".limits span")).ToHaveTextAsync("limit 10");
        Assert.Equal((0, Width), await ExtentAsync(page.Locator(".means")));

        await rig.StopServiceAsync();
        await rig.StartServiceAsync();
        await rig.SendAsync("a", """{"x":2}""");
        await Expect(page.Locator(".extra")).ToContainTextAsync("No period of 60 s has ended since the start");
        await Expect(page.Locator(".reasons")).ToContainTextAsync("The last period's mean was over its limit.");
        Assert.Empty(rig.Complaints);
    }

    [Fact]
    public async Task Long_and_hostile_names_are_whole_and_stay_text_and_a_rates_total_is_in_its_amount()
    {
        const string Hostile = "<img src=x onerror=alert(1)>";
        string longName = string.Join('_', Enumerable.Repeat("exhaust_temperature", 5));
        string[] units = ["g/s", "l/min", "kg/h", "t/d", "<b>ppm"];
        string[] formulas = [.. units.SelectMany((unit, at) => (string[])["--define", $"{longName}{at} [{unit}] = 86400 + 0 * y"])];
        await rig.StartAsync(await FitAsync(Hostile, "y", formulas), """ "Totals": true, """);
        string reading = JsonSerializer.Serialize(new Dictionary<string, double> { [Hostile] = 5 });
        await rig.SendAsync(longName, reading);
        await rig.SendAsync(longName, reading);
        await rig.SendAsync(Hostile, """{"other":1}""", after: 0);
        IPage page = await rig.OpenAsync(Chromium.Phone);

        await Expect(page.Locator(".asset .name")).ToHaveTextAsync([Hostile, longName]);
        await Expect(page.Locator(".reasons b")).ToHaveTextAsync($"input_missing:{Hostile}");
        await Expect(page.Locator(".inputs dt")).ToHaveTextAsync(Hostile);
        await page.Locator(".asset").Last.ClickAsync();
        await Expect(page.Locator(".extra")).ToContainTextAsync(
            ["Total 86400.0 g (", "Total 1440.00 l (", "Total 24.0000 kg (", "Total 1.00000 t (", "Total 86400.0 <b>ppm·s ("]);
        Assert.Empty(await page.Locator("h3, .name, dt, .badge").EvaluateAllAsync<string[]>(
            "all => all.filter(one => one.scrollWidth > one.clientWidth + 1).map(one => one.textContent)"));
        Assert.Equal(360, await page.EvaluateAsync<int>("document.documentElement.scrollWidth"));
        await Expect(page.Locator("img, .output b")).ToHaveCountAsync(0);
        Assert.Empty(rig.Complaints);
    }

    private static async Task<(int From, int To)> ExtentAsync(ILocator path)
    {
        int[] ends = await path.EvaluateAsync<int[]>("path => (box => [box.x, box.x + box.width].map(x => x + 0.5 | 0))(path.getBBox())");
        return (ends[0], ends[1]);
    }

    private static async Task ExplainsAsync(IPage page, string flag)
    {
        await Expect(page.Locator(".reasons b")).ToHaveTextAsync(flag);
        await Expect(page.Locator(".reasons .cause")).ToHaveTextAsync(FlagGuide.For(flag).Cause);
        await Expect(page.Locator(".reasons .remedy")).ToHaveTextAsync(FlagGuide.For(flag).Remedy);
    }

    /// <summary>A model whose output is about twice its input, from 0 to 10.</summary>
    private async Task<string> FitAsync(string input, string output, params string[] options)
    {
        IEnumerable<string> rows = Enumerable.Range(0, 21).Select(row => $"{row / 2.0},{row + (0.05 * Math.Sin(row * row))}");
        string table = rig.Folder.Write("table.csv", $"{input},{output}\n{string.Join('\n', rows)}\n");
        await ToolRun.Succeeds(["fit", table, "--inputs", input, "--outputs", output, "--out", rig.Folder.File("model.json"), .. options]);
        return rig.Folder.File("model.json");
    }
}
