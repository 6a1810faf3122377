using System.Diagnostics;
using SoftSensor.Cli.Latency;
using SoftSensor.Mqtt.Link;
using SoftSensor.Mqtt.Settings;
using SoftSensor.Testing;

namespace SoftSensor.Studies.Service;

/// <summary>One build of the service in a comparison, on topics of its own, and the loads that it is given.</summary>
internal sealed class Contender(ServiceProcess service, MqttSettings broker, SensorModel model, string name) : IDisposable
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(10);

    public ProcessUsage Usage => ProcessUsage.Of(service.Child.Process.Id);

    private string Readings => $"{name}/in/0";

    private string[] Estimates => [$"{name}/out/+"];

    /// <summary>Starts the given build, or else the rig's own.</summary>
    public static async Task<Contender> StartAsync(Rig rig, int qos, bool http, Route route, string? build = null)
    {
        string name = build is null ? "this" : "that";
        string[] topics = [$"--Sensors:study:Readings={name}/in/+", $"--Sensors:study:Estimates={name}/out/{{1}}"];
        ServiceProcess service = await rig.StartServiceAsync(qos, http, build, [.. topics, .. route.Arguments]);
        MqttSettings broker = rig.Broker(qos);
        return new Contender(service, broker with { Port = route.OwnPort ?? broker.Port }, rig.Model, name);
    }

    /// <summary>Sends at a fixed rate, and waits for the estimates, so many times over.</summary>
    public async Task<RoundTrips> SendAsync(double rate, double seconds, int times, CancellationToken cancellation)
    {
        await using RoundTripProbe probe = await RoundTripProbe.ConnectAsync(broker, model, Estimates, cancellation);
        return Enumerable.Range(0, times).Aggregate(
            new RoundTrips(), (trips, _) => probe.Measure([Readings], rate, seconds, trips, cancellation));
    }

    /// <summary>Sends each reading as soon as the last has been answered.</summary>
    public async Task<RoundTrips> PingPongAsync(double seconds, CancellationToken cancellation)
    {
        using var answered = new SemaphoreSlim(0);
        await using BrokerClient client = await BrokerClient.ConnectAsync(broker, Estimates, (in _) => answered.Release(), cancellation);
        (SampleReading reading, RoundTrips trips) = (new(model), new());
        for (long start = Stopwatch.GetTimestamp(); Stopwatch.GetElapsedTime(start).TotalSeconds < seconds; trips.Sent++)
        {
            long sent = Stopwatch.GetTimestamp();
            client.Link.Publish(Readings, reading.WithId(trips.Sent), cancellation);
            if (answered.Wait(Patience, cancellation))
            {
                trips.Record(Stopwatch.GetTimestamp() - sent);
            }
        }

        return trips;
    }

    public void Dispose() => service.Dispose();
}
