using System.Collections;
using System.Diagnostics;
using SoftSensor.Cli.Serving;
using SoftSensor.Mqtt.Link;
using SoftSensor.Mqtt.Link.Messages;
using SoftSensor.Mqtt.Settings;

namespace SoftSensor.Cli.Latency;

/// <summary>
/// Sends readings on a timetable and times their answers from when each was due, not from when it was sent. Otherwise a
/// stall that also holds up the sender would count once, rather than for every reading that it delayed.
/// </summary>
internal sealed class RoundTripProbe : IAsyncDisposable
{
    // An answer is lost once none at all has come for this long.
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(3);

    private readonly SampleReading reading;
    private readonly Lock gate = new();
    private BrokerClient client = null!;
    private Run? run;

    // Far from the ids that real readings or another probe would use.
    private long nextId = Random.Shared.NextInt64(1_000, 9_000) * 1_000_000_000;

    private RoundTripProbe(SensorModel model) => reading = new SampleReading(model);

    public BrokerLink Link => client.Link;

    /// <param name="broker">Where to connect, and at what QoS.</param>
    /// <param name="model">Says what a reading holds.</param>
    /// <param name="answers">The filters on which answers come.</param>
    /// <param name="cancellation">Gives up connecting.</param>
    public static async Task<RoundTripProbe> ConnectAsync(
        MqttSettings broker, SensorModel model, IReadOnlyList<string> answers, CancellationToken cancellation)
    {
        var probe = new RoundTripProbe(model);
        probe.client = await BrokerClient.ConnectAsync(broker, answers, probe.Receive, cancellation);
        return probe;
    }

    /// <summary>Sends for a while, to the topics in turn, and waits for the answers. It blocks, since it must keep time.</summary>
    public RoundTrips Measure(IReadOnlyList<string> topics, double rate, double seconds, RoundTrips results, CancellationToken cancellation)
    {
        int count = (int)Math.Max(1, Math.Round(rate * seconds));
        var current = new Run(nextId, new BitArray(count), new Pace(rate, punctual: true), results);
        long expected = results.Returned + count;
        nextId += count;
        results.Sent += count;
        Switch(current);
        for (int number = 0; number < count; number++)
        {
            current.Pace.WaitFor(number, cancellation);
            bool more = number + 1 < count && current.Pace.IsDue(number + 1);
            client.Link.Publish(topics[number % topics.Count], reading.WithId(current.FirstId + number), cancellation, more);
        }

        AwaitAnswers(results, expected, cancellation);
        Switch(null);
        return results;
    }

    public ValueTask DisposeAsync() => client.DisposeAsync();

    private static void AwaitAnswers(RoundTrips results, long expected, CancellationToken cancellation)
    {
        for ((long seen, long since) = (results.Returned, Stopwatch.GetTimestamp()); seen < expected
            && Stopwatch.GetElapsedTime(since) < Patience;)
        {
            cancellation.ThrowIfCancellationRequested();
            Thread.Sleep(2);
            if (results.Returned > seen)
            {
                (seen, since) = (results.Returned, Stopwatch.GetTimestamp());
            }
        }
    }

    private void Switch(Run? next)
    {
        lock (gate)
        {
            run = next;
        }
    }

    private void Receive(in InboundMessage message)
    {
        long now = Stopwatch.GetTimestamp();
        lock (gate)
        {
            if (run is null || SampleReading.IdOf(message.Payload) - run.FirstId is not (>= 0 and var number)
                || number >= run.Answered.Length)
            {
                return;
            }

            if (run.Answered[(int)number])
            {
                run.Results.Repeated++;
                return;
            }

            run.Answered[(int)number] = true;
            run.Results.Bad += message.Payload.IndexOf("\"quality\":\"bad\""u8) < 0 ? 0 : 1;
            run.Results.Record(now - run.Pace.DueAt(number));
        }
    }

    private sealed record Run(long FirstId, BitArray Answered, Pace Pace, RoundTrips Results);
}
