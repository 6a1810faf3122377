using System.CommandLine;
using SoftSensor.Cli.Latency;
using SoftSensor.Kriging;
using SoftSensor.Testing;

namespace SoftSensor.Studies.Service;

/// <summary>Two builds of the service take turns, so that whatever else loads the machine weighs on both.</summary>
internal sealed class CostStudy(Contender ours, Contender other, int turns)
{
    // The JIT recompiles a method after 30 calls, and some are called only four times a second.
    private const double WarmUpRate = 500, WarmUpSeconds = 10;

    // Under the 1,000 messages that Mosquitto queues for a client by default.
    private const int BurstReadings = 900, Bursts = 10;
    private const double BurstRate = 1e6;

    public static Command Command()
    {
        var against = new Option<string>("--against") { Description = "The build of softsensor to compare with.", Required = true };
        var turns = new Option<int>("--turns") { Description = "How often each build is timed.", DefaultValueFactory = _ => 9 };
        var seconds = new Option<double>("--seconds") { Description = "The length of a turn.", DefaultValueFactory = _ => 1 };
        Option<double[]> rates = Several<double>("--rates", "Readings a second.", 100, 1000, 5000);
        Option<int[]> levels = Several("--qos", "The levels to try.", 0, 1);
        var transport = new Option<Transport>("--transport") { Description = "How the services reach their broker." };
        var http = new Option<bool>("--http") { Description = "Serve /healthz and /metrics too." };
        var plain = new Option<bool>("--plain-broker") { Description = "Leave Mosquitto at its own defaults." };
        Option[] options = [against, turns, seconds, rates, levels, transport, http, plain];
        return Rig.Study("cost", "Processor time for each reading, over another build's.", options, RunAsync);

        async Task<int> RunAsync(Rig rig, ParseResult parsed, CancellationToken cancellation)
        {
            Console.WriteLine("Medians for a reading, as this build's / the other's.");
            Console.WriteLine("| QoS | Readings | Processor µs | Ratio (quartiles) | Wake-ups | Round trip µs, p50 | p99 | Lost |");
            foreach (int qos in parsed.GetRequiredValue(levels))
            {
                Route first = Route.Over(parsed.GetValue(transport), rig.Folder);
                Route second = Route.Over(parsed.GetValue(transport), rig.Folder);
                await rig.RestartBrokerAsync($"{(parsed.GetValue(plain) ? "" : Mosquitto.Roomy)}\n{first.Listener}\n{second.Listener}");
                using Contender ours = await Contender.StartAsync(rig, qos, parsed.GetValue(http), first);
                using Contender other = await Contender.StartAsync(rig, qos, parsed.GetValue(http), second, parsed.GetValue(against));
                var study = new CostStudy(ours, other, parsed.GetValue(turns));
                await study.CompareLoadsAsync(qos, parsed.GetRequiredValue(rates), parsed.GetValue(seconds), cancellation);
            }

            return 0;
        }
    }

    private static Option<T[]> Several<T>(string name, string description, params T[] usual) =>
        new(name) { Description = description, AllowMultipleArgumentsPerToken = true, DefaultValueFactory = _ => usual };

    private static async Task<Turn> TakeTurnAsync(Contender side, Func<Contender, Task<RoundTrips>> load)
    {
        ProcessUsage before = side.Usage;
        RoundTrips trips = await load(side);
        ProcessUsage used = side.Usage - before;
        double readings = Math.Max(1, trips.Sent);
        return new Turn(used.Microseconds / readings, used.WakeUps / readings, trips);
    }

    private async Task CompareLoadsAsync(int qos, double[] rates, double seconds, CancellationToken cancellation)
    {
        await Task.WhenAll(new[] { ours, other }.Select(side => side.SendAsync(WarmUpRate, WarmUpSeconds, times: 1, cancellation)));
        foreach (double rate in rates)
        {
            await CompareAsync($"{qos} | {rate:N0} a second", side => side.SendAsync(rate, seconds, times: 1, cancellation));
        }

        await CompareAsync($"{qos} | Ping-pong", side => side.PingPongAsync(seconds, cancellation));
        await CompareAsync(
            $"{qos} | Bursts of {BurstReadings}", side => side.SendAsync(BurstRate, BurstReadings / BurstRate, Bursts, cancellation));
        await CompareAsync($"{qos} | None: a whole turn", async _ =>
        {
            await Task.Delay(TimeSpan.FromSeconds(seconds), cancellation);
            return new RoundTrips();
        });
    }

    private async Task CompareAsync(string title, Func<Contender, Task<RoundTrips>> load)
    {
        List<(Turn Ours, Turn Other)> pairs = [];
        while (pairs.Count < turns)
        {
            pairs.Add((await TakeTurnAsync(ours, load), await TakeTurnAsync(other, load)));
        }

        double[] ratios = [.. pairs.Select(pair => pair.Ours.Processor / pair.Other.Processor)];
        string[] cells =
        [
            title,
            Both(turn => turn.Processor, "0.0"),
            $"{Order.Median(ratios):0.00} ({Order.Quantile(ratios, 0.25):0.00} to {Order.Quantile(ratios, 0.75):0.00})",
            Both(turn => turn.WakeUps, "0.00"),
            Both(turn => turn.Trips.Microseconds(50), "0"),
            Both(turn => turn.Trips.Microseconds(99), "0"),
            $"{pairs.Sum(pair => pair.Ours.Trips.Lost)} / {pairs.Sum(pair => pair.Other.Trips.Lost)}",
        ];
        Console.WriteLine($"| {string.Join(" | ", cells)} |");

        string Both(Func<Turn, double> figure, string format) =>
            Order.Median(pairs.Select(pair => figure(pair.Ours))).ToString(format, null)
            + " / " + Order.Median(pairs.Select(pair => figure(pair.Other))).ToString(format, null);
    }

    private sealed record Turn(double Processor, double WakeUps, RoundTrips Trips);
}
