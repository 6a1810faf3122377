using Microsoft.Extensions.Time.Testing;
using SoftSensor.Mqtt.Hosting;
using SoftSensor.Mqtt.Link;
using SoftSensor.Mqtt.Tests.Link;

namespace SoftSensor.Mqtt.Tests.Hosting;

public class RateLimitedLoggerTests
{
    [Fact]
    public void A_flood_of_one_event_is_summarised_and_hides_no_other()
    {
        var clock = new FakeTimeProvider();
        using var log = new RecordedLog();
        var limited = new RateLimitedLogger(log, clock);

        for (int count = 1; count <= 1000; count++)
        {
            limited.Overflowed(count);
        }

        limited.Refetching();
        limited.Flush(all: false);
        Assert.Equal(6, log.Lines.Length);

        clock.Advance(RateLimitedLogger.Period);
        limited.Flush(all: false);
        limited.Overflowed(1001);
        Assert.Equal("995 more messages of the kind Overflowed were not logged.", log.Lines[6]);
        Assert.Contains("1001", log.Lines[7]);
    }
}
