using System.CommandLine;
using System.Text;
using SoftSensor.Cli.Latency;
using SoftSensor.Cli.Serving;
using SoftSensor.Cli.Terminal;
using SoftSensor.Mqtt.Link;
using SoftSensor.Testing;

namespace SoftSensor.Studies.Service;

/// <summary>Offers twice what the service can take, and fails unless its memory stays flat and every reading is accounted for.</summary>
internal static class SoakStudy
{
    // Mosquitto cannot deliver single readings twice as fast as the service answers them, so each message is a batch.
    private const int Batch = 20;
    private const int Samples = 10;
    private const int WarmUpScrapes = 500;
    private const double AllowedGrowth = 1.05;

    public static Command Command()
    {
        var seconds = new Option<double>("--seconds") { Description = "How long the overload lasts.", DefaultValueFactory = _ => 120 };
        var qos = new Option<int>("--qos")
        {
            Description = "At 1 the excess waits in the broker, which needs memory for it.",
            DefaultValueFactory = _ => 0,
        }.Within(0, 1);
        return Rig.Study(
            "soak",
            "Overload the service twofold, and watch its memory and its counts.",
            [seconds, qos],
            async (rig, parsed, cancellation) =>
        {
            string reading = Encoding.UTF8.GetString(new SampleReading(rig.Model).WithId(1));
            byte[] message = Encoding.UTF8.GetBytes($"[{string.Join(',', Enumerable.Repeat(reading, Batch))}]");
            double capacity = await CapacityAsync(rig, parsed.GetValue(qos), message, cancellation);
            Console.WriteLine($"The service answers {capacity:N0} readings a second, in batches of {Batch}. "
                + $"Offering {2 * capacity:N0} at QoS {parsed.GetValue(qos)}.\n");
            return await SoakAsync(rig, parsed.GetValue(qos), message, 2 * capacity / Batch, parsed.GetValue(seconds), cancellation)
                ? 0
                : 1;
        });
    }

    /// <summary>
    /// Readings a second while working off a backlog, with nothing else to compete for the cores. Under load it can only be less.
    /// </summary>
    private static async Task<double> CapacityAsync(Rig rig, int qos, byte[] message, CancellationToken cancellation)
    {
        const int Messages = 5000;
        await rig.RestartBrokerAsync();
        using ServiceProcess service = await rig.StartServiceAsync(qos, http: true);
        await using BrokerClient client = await BrokerClient.ConnectAsync(rig.Broker(qos), [], receive: null, cancellation);
        double best = 0;
        for (int round = 1; round <= 4; round++)
        {
            var pace = new Pace(1e9);
            Send(client, message, pace, from: 0, Messages, cancellation);
            await Eventually.True(async () => await AccountedForAsync(service) >= round * Messages * Batch);
            best = Math.Max(best, Messages * Batch / pace.Elapsed.TotalSeconds);
        }

        return best;
    }

    private static async Task<bool> SoakAsync(Rig rig, int qos, byte[] message, double rate, double seconds, CancellationToken cancellation)
    {
        await rig.RestartBrokerAsync();
        using ServiceProcess service = await rig.StartServiceAsync(qos, http: true);
        await using BrokerClient client = await BrokerClient.ConnectAsync(rig.Broker(qos), [], receive: null, cancellation);

        // The first scrapes compile and cache enough to pass for a leak.
        for (int scrape = 0; scrape < WarmUpScrapes; scrape++)
        {
            await AnsweredAsync(service);
        }

        long perSample = (long)(rate * seconds / Samples), offered = Samples * perSample * Batch;
        var pace = new Pace(rate);
        List<double> memory = [];
        List<string[]> rows = [];
        for (int sample = 0; sample < Samples; sample++)
        {
            Send(client, message, pace, sample * perSample, perSample, cancellation);
            memory.Add(Rig.ResidentMegabytes(service));
            rows.Add(
            [
                $"{pace.Elapsed.TotalSeconds:0}",
                $"{(sample + 1) * perSample * Batch}",
                $"{await AnsweredAsync(service)}",
                $"{await DroppedAsync(service)}",
                $"{memory[^1]:0.0}",
            ]);
        }

        Console.Out.WriteTable(["seconds", "offered", "answered", "dropped", "resident MB"], rows);
        for (double before = -1, now; (now = await AccountedForAsync(service)) < offered && now > before; before = now)
        {
            await Task.Delay(TimeSpan.FromSeconds(3), cancellation);
        }

        double answered = await AnsweredAsync(service), dropped = await DroppedAsync(service);
        double growth = memory[(Samples / 2)..].Max() / memory[..(Samples / 2)].Max();
        Console.WriteLine(
            $"\nOffered {offered:N0} = answered {answered:N0} + dropped {dropped:N0} + unaccounted for {offered - answered - dropped:N0}.");
        Console.WriteLine($"Peak memory in the second half, over the first: {growth:0.000}.");
        return answered + dropped == offered && growth <= AllowedGrowth && (qos == 0 || dropped == 0);
    }

    private static void Send(BrokerClient client, byte[] message, Pace pace, long from, long count, CancellationToken cancellation)
    {
        for (long number = from; number < from + count; number++)
        {
            pace.WaitFor(number, cancellation);
            client.Link.Publish(Rig.Readings((int)(number % 100)), message, cancellation);
        }
    }

    private static Task<double> AnsweredAsync(ServiceProcess service) => service.MetricAsync("softsensor_readings_total");

    private static async Task<double> DroppedAsync(ServiceProcess service) =>
        Batch * await service.MetricAsync("softsensor_dropped_total", "overflow");

    private static async Task<double> AccountedForAsync(ServiceProcess service) =>
        await AnsweredAsync(service) + await DroppedAsync(service);
}
