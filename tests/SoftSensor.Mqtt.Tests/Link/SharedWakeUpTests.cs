using Microsoft.Extensions.Time.Testing;
using SoftSensor.Mqtt.Link;

namespace SoftSensor.Mqtt.Tests.Link;

public class SharedWakeUpTests
{
    [Theory]
    [InlineData(0.1, 4)]
    [InlineData(5, 20)]
    [InlineData(10, 30)]
    public void A_steady_stream_is_waited_for_a_few_of_its_gaps(double gap, double longest)
    {
        List<double> waits = Waits(1000, gap, hasCome: true);

        Assert.InRange(waits.Count, 970, 1000);
        Assert.Equal(longest, waits[^1], 0.01);
    }

    [Fact]
    public void A_slow_stream_is_never_waited_for() => Assert.Empty(Waits(1000, gap: 20, hasCome: true));

    [Fact]
    public void A_broker_that_holds_readings_back_is_soon_tried_only_rarely() =>
        Assert.InRange(Waits(200_000, gap: 1, hasCome: false).Count, 6, 8);

    [Theory]
    [InlineData("set_tcp_nodelay true")]
    [InlineData("set_tcp_nodelay false")]
    [InlineData("set_tcp_nodelay true\nmax_inflight_messages 1")]
    [Trait("Category", "Slow")]
    public async Task Readings_one_at_a_time_are_all_answered_and_acknowledged(string setting)
    {
        using Mosquitto broker = await Mosquitto.StartAsync(setting);
        await using EchoLink echo = await EchoLink.StartAsync(EchoLink.Settings(broker.Port));
        using Peer peer = await Peer.ConnectAsync(broker.Port, "out");

        foreach (string payload in Peer.Numbered(150))
        {
            await peer.PublishAllAsync("in", [payload]);
        }

        await peer.HasReceived(150);
        Assert.Equal(Peer.Numbered(150), peer.Payloads);
        await Eventually.True(() => echo.Link.Inbox.IsSettled);
    }

    /// <summary>The milliseconds of each wait that was made.</summary>
    private static List<double> Waits(int readings, double gap, bool hasCome)
    {
        (var clock, List<double> waits) = (new FakeTimeProvider(), []);
        var wakeUp = new SharedWakeUp(
            timeout =>
            {
                waits.Add(timeout.TotalMilliseconds);
                return hasCome;
            },
            clock);
        for (int reading = 0; reading < readings; reading++)
        {
            clock.Advance(TimeSpan.FromMilliseconds(gap));
            wakeUp.Wait();
        }

        return waits;
    }
}
