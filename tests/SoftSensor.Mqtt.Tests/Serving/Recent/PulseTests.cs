using Microsoft.Extensions.Time.Testing;
using SoftSensor.Mqtt.Serving.Recent;

namespace SoftSensor.Mqtt.Tests.Serving.Recent;

public class PulseTests
{
    private readonly FakeTimeProvider clock = new();

    [Theory]
    [InlineData(new double[] { 86_400 }, double.NaN, "0 1")]
    [InlineData(new double[] { 86_400, 1, 1 }, 5, "0 1")]
    [InlineData(new double[] { 10, 10, 10, 3600, 10 }, 40, "0 4")]
    [InlineData(new double[] { 900, 900, 900, 900 }, 3600, "0 1 2")]
    [InlineData(new double[] { 30, 0, 0, 0, 30, 0, 0, 0, 30, 0, 0 }, 120, "0")]
    [InlineData(new double[] { 0.3, 0.3, 0.3, 0.3, 0.3, 0.3, 6 }, 5, "0 7")]
    public void The_usual_pause_is_swayed_by_neither_one_outage_nor_a_batch(double[] pauses, double overdue, string gaps)
    {
        var pulse = new Pulse(clock);

        bool[] followsGap = [.. pauses.Prepend(0).Select(pause =>
        {
            clock.Advance(TimeSpan.FromSeconds(pause));
            return pulse.Beat(clock.GetUtcNow(), connection: 0);
        })];

        Assert.Equal(overdue, pulse.GapLimit);
        Assert.Equal(gaps, string.Join(' ', followsGap.Index().Where(one => one.Item).Select(one => one.Index)));
    }

    [Fact]
    public void An_asset_ages_although_the_time_of_day_is_set_back()
    {
        var pulse = new Pulse(clock);
        pulse.Beat(clock.GetUtcNow(), connection: 0);

        clock.Advance(TimeSpan.FromSeconds(20));

        Assert.Equal(20, pulse.AgeAt(clock.GetUtcNow().AddHours(-1)));
    }
}
