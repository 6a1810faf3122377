using System.Collections.Concurrent;
using Microsoft.Playwright;
using static System.FormattableString;

namespace SoftSensor.Cli.Tests.Reports;

/// <summary>Writes each report once, from simulated tables that are awkward to show, and opens it in one browser.</summary>
public sealed class SimulatedReports : IAsyncDisposable
{
    public const string Markup = "</script><img src=x onerror=alert(1)>";
    public const string Huge = "particle_number_concentration_downstream_of_the_filter", Tiny = $"leak{Markup}";

    /// <summary>The later log has a row every 10 s, lacks an input in some rows, has one spike, and pauses for an hour.</summary>
    public const int LaterRows = 3000, FirstBad = 1000, BadRows = 200, Spike = 500, AfterPause = 2000;

    private static readonly string[] Inputs =
        [.. Enumerable.Range(0, 19).Select(at => at % 3 == 0 ? $"exhaust_gas_temperature_upstream_of_the_turbine_{at}" : $"x{at}"), "fuel"];

    private static readonly string[] Fuels = ["Winter diesel with seven per cent of FAME", $"Summer diesel {Markup}", "HVO"];

    private readonly TempFolder folder = new();
    private readonly Chromium browser = new();
    private readonly ConcurrentDictionary<string, Task> written = new();
    private readonly Random random = new(1);

    public SimulatedReports()
    {
        WritePoints("a.csv", 40, spoiled: 7);
        WritePoints("b.csv", 40, spoiled: 20);
        WritePoints("mostly-bad.csv", 150, blank: 108);
        WriteLog("monday.csv", 700, new DateTime(2026, 3, 2, 6, 0, 0));
        WriteLog("tuesday.csv", 700, new DateTime(2026, 3, 3, 8, 0, 0), frozen: 300);
        WriteLog("later.csv", LaterRows, new DateTime(2026, 4, 6, 20, 0, 0));
        File.WriteAllLines(In("autumn.csv"),
        [
            $"time,load,air,{Tiny}",
            .. "01:00 01:30 02:00 02:30 02:00 02:30 03:00 03:30".Split(' ').Select(time => $"2026-10-25 {time},20,1,1e-9"),
        ]);
        string[] probes = [.. SensorModel.Load(Pipe).Inputs.Select(probe => probe.Name)];
        File.WriteAllLines(In("speeds.csv"), [string.Join(',', probes), string.Join(',', probes.Select((_, at) => at == 2 ? 0 : 2))]);
    }

    public IEnumerable<string> Complaints => browser.Complaints;

    private static string Pipe => Repository.File("config/models/pipe.json");

    public async Task<IPage> OpenAsync(string report, BrowserNewPageOptions options = null)
    {
        await Write(report);
        browser.Complaints.Clear();
        IPage page = await browser.OpenAsync(new Uri(In($"{report}.html")).AbsoluteUri, options);
        int zooming = options?.JavaScriptEnabled == false ? 0 : await page.Locator("[data-trace]").CountAsync();
        await Assertions.Expect(page.Locator(".zoom output:not(:empty)")).ToHaveCountAsync(zooming);
        return page;
    }

    public async ValueTask DisposeAsync()
    {
        await browser.DisposeAsync();
        folder.Dispose();
    }

    private string In(string name) => folder.File(name);

    private Task Write(string report) =>
        written.GetOrAdd(report, async _ => await ToolRun.Succeeds([.. await Command(report), "--report", In($"{report}.html")]));

    private async Task<string> ModelOf(string fit)
    {
        await Write(fit);
        return In($"{fit}.json");
    }

    private async Task<string[]> Command(string report)
    {
        string[] points = ["--inputs", string.Join(',', Inputs), "--outputs", $"{Huge},{Tiny}"], model = ["--out", In($"{report}.json")];
        string[] logs = [In("monday.csv"), In("tuesday.csv"), "--time", "time", "--inputs", "load,air", "--outputs", Tiny];
        string meter = Repository.File("config/meter.json");
        return report switch
        {
            "fit" => ["fit", In("a.csv"), In("b.csv"), .. points, "--method", "gp", .. model],
            "validate" => ["validate", await ModelOf("fit"), In("mostly-bad.csv")],
            "diagnose" => ["diagnose", In("a.csv"), "--inputs", $"{Inputs[0]},x1,fuel", "--outputs", Huge],
            "fit-log" => ["fit", .. logs, .. model],
            "fit-log-without-memory" => ["fit", .. logs, "--memory", "none", "--method", "gp", "--where", "load<30", .. model],
            "validate-log" => ["validate", await ModelOf("fit-log"), In("later.csv")],
            "back-test" => [.. await Command("validate-log"), "--reference-every", "100"],
            "idle-back-test" => [.. await Command("validate-log"), "--reference-delay", "1e7"],
            "autumn" => ["validate", await ModelOf("fit-log"), In("autumn.csv")],
            "audit" => [.. await Command("validate-log"), "--period", "1800"],
            "diagnose-log" => ["diagnose", .. logs],
            "inspect" => ["inspect", await ModelOf("fit-log")],
            "flow-build" => ["flow", "build", meter, .. model],
            "flow-profile" => ["flow", "profile", Pipe, In("speeds.csv")],
            "flow-design" => ["flow", "design", "--diameter", "0.2", "--viscosity", "1e-6", "--probes", "4", .. model],
            "flow-evaluate" => ["flow", "evaluate", meter, "--turns", "1"],
            _ => throw new ArgumentException($"There is no report '{report}'.", nameof(report)),
        };
    }

    private double Noise() => random.NextDouble() + random.NextDouble() + random.NextDouble() - 1.5;

    private void WritePoints(string name, int rows, int spoiled = -1, int blank = 0) => File.WriteAllLines(In(name),
    [
        $"{string.Join(',', Inputs)},{Huge} [1/m3],{Tiny} [kg/s]",
        .. Enumerable.Range(0, rows).Select(row =>
        {
            (double[] x, int fuel) = ([.. Inputs.Skip(1).Select(_ => random.NextDouble())], random.Next(Fuels.Length));
            double huge = 1e12 * (2 + x[0] + x[1] + (0.2 * fuel) + (0.03 * Noise()) + (row == spoiled ? 3 : 0));
            IEnumerable<string> cells = x.Select((value, at) =>
                at == 4 && row < blank ? "" : Invariant($"{value * (at == 1 ? 1e-9 : at == 2 ? 1e12 : 100):g6}"));
            return Invariant($"{string.Join(',', cells)},{Fuels[fuel]},{huge:g6},{1e-9 * (1 + x[2] + x[4] + (0.03 * Noise())):g6}");
        }),
    ]);

    private void WriteLog(string name, int rows, DateTime start, int frozen = -100)
    {
        (double load, double air, double state, double leak) = (0, 0, 0.5, 0);
        List<string> lines = [$"time,load,air,{Tiny} [kg/s]"];
        for (int row = 0; row < rows; row++)
        {
            (load, air) = (row % 20 == 0 ? random.NextDouble() : load, row % 13 == 0 ? random.NextDouble() : air);
            state += 0.3 * (load + (0.5 * air) - state);
            leak = row > frozen && row < frozen + 80 ? leak : rows == LaterRows && row == Spike ? 4.321 : 2 + state + (0.02 * Noise());
            DateTime time = start.AddSeconds((10 * row) + (row >= AfterPause ? 3600 : 0));
            string cell = row is >= FirstBad and < FirstBad + BadRows ? "" : Invariant($"{100 * load:f2}");
            lines.Add(Invariant($"{time:s}+02:00,{cell},{100 * air:f2},{leak:f3}e-9"));
        }

        File.WriteAllLines(In(name), lines);
    }
}

[CollectionDefinition(nameof(SimulatedReports))]
public sealed class SharedReports : ICollectionFixture<SimulatedReports>;
