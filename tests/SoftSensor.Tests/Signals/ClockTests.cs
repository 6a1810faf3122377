using SoftSensor.Signals;
using static SoftSensor.Tests.StoredSamples;

namespace SoftSensor.Tests.Signals;

/// <summary>What a burner's total comes to when its readings come again, late, or from a clock that is set back.</summary>
public class ClockTests
{
    private const double Epoch = 1.8e9, Fast = 1e-4;

    private Sensor sensor = Burner.CreateSensor(new() { Totals = true });
    private double now = Epoch;

    public static TheoryData<int, int, double, bool> Redeliveries => new()
    {
        { 2000, 500, Fast, false },
        { 2000, 500, Fast, true },
        { 2000, 0, double.NaN, false },
        { 2000, 501, 1, false },
        { 20_000, 1234, Fast, true },
        { 20_000, 5001, double.NaN, false },
    };

    private double Total => sensor.Totals[0].Value;

    [Theory]
    [MemberData(nameof(Redeliveries))]
    public void A_redelivery_of_any_length_counts_once(int count, int from, double pace, bool restarts)
    {
        Send(0, count);
        sensor = restarts ? sensor.Restarted() : sensor;

        Assert.All(Send(from, count - 1, pace), flags => Assert.Equal(QualityFlags.OutOfOrder, flags));
        Assert.All(Send(count - 1, count + 10), flags => Assert.Equal("", flags));
        Assert.Equal((Expected(0, count + 10), 0), (Total, sensor.UncountedSeconds));
    }

    [Fact]
    public void A_distant_redelivery_at_the_live_pace_is_counted_only_up_to_the_next_checkpoint()
    {
        Send(0, 20_000);
        Send(5001, 20_010);

        Assert.InRange(Total / Expected(0, 20_010), 1, 1.1);
        Assert.Equal(20_009, sensor.LatestSeconds);
    }

    [Theory]
    [InlineData(100, 1, 20)]
    [InlineData(3600, 1, 270)]
    [InlineData(15_000, 1, 20)]
    [InlineData(1000, double.NaN, 150)]
    [InlineData(3600, Fast, 900)]
    [InlineData(1e9, double.NaN, 20)]
    public void A_clock_that_is_set_back_is_followed_and_the_wait_is_shown(double back, double pace, int longestWait)
    {
        Send(0, 20_000);
        int waited = Send(20_000, 24_000, pace, shift: -back).Count(flags => flags != "");

        Assert.InRange(waited, 7, longestWait);
        Assert.Equal(23_999 - back, sensor.LatestSeconds);
        Assert.InRange(sensor.UncountedSeconds, waited - 2, waited);
        Assert.Equal(Expected(0, 20_000) + Expected(20_000 + waited, 24_000), Total, 1e-3);
    }

    [Fact]
    public void An_uptime_that_starts_again_with_the_same_first_reading_is_followed_and_the_wait_is_shown()
    {
        Send(0, 20_000);
        Send(0, 1);
        int waited = Send(20_001, 21_000, shift: -20_000).Count(flags => flags != "");

        Assert.InRange(waited, 7, 80);
        Assert.InRange(sensor.UncountedSeconds, waited - 1, waited + 1);
    }

    [Theory]
    [InlineData(20)]
    [InlineData(0)]
    public void A_redelivery_that_pauses_or_starts_slowly_counts_once(double pause)
    {
        Send(0, 20_000);
        Send(5001, 5021, pause > 0 ? Fast : 0.6);
        now += pause;
        Send(5021, 20_000, Fast);

        Assert.Equal(Expected(0, 20_000), Total);
    }

    [Fact]
    public void A_source_that_is_polled_faster_than_it_changes_is_not_suspect()
    {
        Assert.All(Enumerable.Range(0, 2000), poll => Assert.Equal("", Take(poll / 20, poll / 20, now += 0.05)));
        Assert.Equal(Expected(0, 100), Total);
    }

    [Fact]
    public void A_few_fast_readings_that_the_network_bunches_are_not_suspect() => Assert.All(
        Enumerable.Range(0, 2000), row => Assert.Equal("", Take(row, double.NaN, Epoch + (0.02 * (row % 128 >= 112 ? row | 15 : row)))));

    [Fact]
    public void A_clock_that_starts_again_between_two_old_readings_is_followed()
    {
        Send(0, 3);
        Send(3, 2000, shift: Epoch);
        Send(2000, 2010, shift: Epoch + 100);

        Assert.Equal("", Send(2010, 2100, double.NaN, shift: -2000)[^1]);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(Fast)]
    [InlineData(double.NaN)]
    public void Single_times_far_ahead_cost_only_the_readings_after_them(double pace)
    {
        for (int row = 0; row < 1000; row += 100)
        {
            Send(row, row + 50, pace);
            Send(row + 50, row + 51, pace, shift: 1e9);
            Send(row + 51, row + 100, pace);
        }

        Assert.Equal(1, (Total / Expected(0, 1000)) + (sensor.UncountedSeconds / 999), 0.01);
        Assert.InRange(sensor.UncountedSeconds, 0, 150);
    }

    [Theory]
    [InlineData(1, 1000)]
    [InlineData(30, 1000)]
    [InlineData(30, 100)]
    [InlineData(30, 1)]
    public void Stored_readings_that_come_after_live_ones_are_counted_or_shown(int liveFirst, int storedInTurn)
    {
        Send(0, 100);
        int live = 1100;
        Send(live, live += liveFirst);
        for (int stored = 100; stored < 1100; stored += storedInTurn)
        {
            Send(stored, stored + storedInTurn, Fast);
            Send(live, ++live);
        }

        // The load averages out, so the time that is shown stands for its share of the total.
        Assert.Equal(1, (Total / Expected(0, live)) + (sensor.UncountedSeconds / (live - 1)), 0.005);
        Assert.InRange(sensor.UncountedSeconds, 0, storedInTurn == 1 ? 1001 : 20 * 1000 / storedInTurn);
    }

    [Fact]
    public void A_total_never_falls_and_never_holds_more_than_the_time_that_passed()
    {
        for (int seed = 0; seed < 10; seed++)
        {
            var random = new Random(seed);
            sensor = Burner.CreateSensor(new() { Totals = true });
            Send(0, 3);
            for (int next = 3, turn = 0; turn < 30; turn++)
            {
                double before = Total;
                int from = random.Next(next);
                _ = random.Next(4) switch
                {
                    0 => Send(from, random.Next(from, next), Fast),
                    1 => Send(next += random.Next(100), next += 3),
                    _ => Send(next, next += random.Next(300)),
                };

                // A few lost readings are bridged by a straight line, which may lie above them.
                Assert.InRange(Total, before, Expected(0, next + 2));
            }
        }
    }

    [Theory]
    [InlineData(1, 5)]
    [InlineData(1, 2.5)]
    [InlineData(60, 2)]
    public void A_coarse_clock_loses_no_time(double tick, double rate)
    {
        string[] flags =
            [.. Enumerable.Range(0, 2000).Select(row => Take(row, tick * Math.Floor(row / rate / tick), Epoch + (row / rate)))];

        Assert.Equal(1, Total / (Expected(0, 2000) / rate), 0.002);
        Assert.All(flags.Skip((int)(2 * tick * rate) + 1), flag => Assert.Equal("", flag));
    }

    [Fact]
    public void An_idle_asset_without_times_may_start_to_report_often()
    {
        sensor = Burner.CreateSensor(new() { Totals = true, MaxGapSeconds = 10 });
        Array.ForEach([600, 600, 600, 600], pause => Take(0, double.NaN, now += pause));

        Assert.All(Enumerable.Range(1, 99), row => Assert.Equal("", Take(row, double.NaN, ++now)));
        Assert.Equal(Expected(0, 100), Total, 1e-6);
    }

    [Fact]
    public void A_few_readings_at_one_time_are_not_spread_over_the_silence_after_them()
    {
        sensor = Burner.CreateSensor(new() { Totals = true, MaxGapSeconds = 200 });
        for (int row = 0; row < 50; row++)
        {
            Take(row, 600 * (row / 5), Epoch + (600 * (row / 5)) + (0.2 * (row % 5)));
        }

        Assert.Equal(9 * 599.2, sensor.UncountedSeconds, 0.5);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(-100)]
    public void While_a_clock_stands_still_the_arrival_stands_in(double lost)
    {
        Send(0, 100);
        string[] flags = [.. Enumerable.Range(100, 100).Select(row => Take(row, 99, now++))];
        Send(200, 300, shift: lost);

        Assert.All(flags.Skip(1), flag => Assert.Equal(QualityFlags.ClockSuspect, flag));
        Assert.Equal(1, Total / Expected(0, 300), 0.01);
    }

    [Theory]
    [InlineData(1e3, false, true)]
    [InlineData(1e3, false, true, 1.1e9)]
    [InlineData(1e3, false, false, Epoch - 86_400)]
    [InlineData(1e6, false, true)]
    [InlineData(1e3, true, false)]
    [InlineData(10, false, false)]
    [InlineData(1, false, false)]
    public void Times_in_another_unit_are_suspect_but_a_replay_is_not(double pace, bool isKnown, bool isSuspect, double from = 0)
    {
        var estimates = new Estimate[1];
        for (int row = 0; row < 10; row++)
        {
            sensor.Take(new(Inputs(0)) { Seconds = from + (row * pace), ArrivedSeconds = now++, IsTimeUnitKnown = isKnown }, estimates);
        }

        Assert.Equal(isSuspect, sensor.Flags.Contains(QualityFlags.ClockSuspect));
    }

    [Fact]
    public void A_clock_that_is_trusted_is_taken_as_it_is()
    {
        sensor = Burner.CreateSensor(new() { Totals = true, TrustClock = true });
        Send(0, 100);
        double before = Total;

        Assert.All(Enumerable.Range(100, 100), row => Assert.Equal("", Take(row, 99, now++)));
        Assert.Equal(before, Total);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_clock_that_was_just_set_back_goes_on_after_a_restart_under_either_rule(bool isTrusted)
    {
        Send(0, 100);
        Send(100, 150, shift: -3600);
        sensor = sensor.Restarted(new SensorFleet(Burner, new() { Totals = true, TrustClock = isTrusted }));

        Assert.All(Send(150, 200, shift: -3600), flags => Assert.Equal("", flags));
    }

    [Fact]
    public void Totals_that_were_kept_apart_carry_a_stale_state_over_a_crash()
    {
        Send(0, 100);
        Sensor stale = sensor.Restarted();
        Send(100, 200);
        CarryTotals(sensor, stale);
        sensor = stale;
        Send(150, 300, Fast);

        Assert.Equal(1, Total / Expected(0, 300), 0.001);
        Assert.Equal(0, sensor.UncountedSeconds);
    }

    [Fact]
    public void Stored_readings_that_ended_after_the_last_save_do_not_take_the_clock_back_again()
    {
        Send(0, 100);
        Send(1100, 1130);
        Send(100, 600, Fast);
        Sensor stale = sensor.Restarted();
        Send(600, 1100, Fast);
        Send(1130, 1300);
        (double total, double uncounted) = (Total, sensor.UncountedSeconds);
        CarryTotals(sensor, stale);
        sensor = stale;
        Send(1330, 1331);

        Assert.Equal((total, uncounted + 31), (Total, sensor.UncountedSeconds));
    }

    [Fact]
    public void Totals_that_are_resumed_without_a_state_are_not_taken_for_a_first_step()
    {
        Send(0, 100);
        (Sensor before, sensor) = (sensor, sensor.Fleet.CreateSensor());
        CarryTotals(before, sensor);
        Send(130, 140);

        Assert.Equal(Expected(0, 100) + Expected(130, 140), Total, 1e-6);
        Assert.Equal(31, sensor.UncountedSeconds);
    }

    [Fact]
    public void No_kind_of_clock_allocates()
    {
        double[] inputs = BurnerAt(50);
        var estimates = new Estimate[1];
        double seconds = 0;
        Assert.Equal(0, Allocations.During(() =>
        {
            seconds += 50;
            foreach (double offset in (ReadOnlySpan<double>)[0, 1, 1, 1, 1, 2, 3, -20, -19, -18, -17, -16, -15, -14, -13, -12, 4, 5])
            {
                inputs[0] = 50 + (offset % 3) + ((now++ % 7) / 10);
                sensor.Take(new(inputs) { Seconds = seconds + offset, ArrivedSeconds = now }, estimates);
            }
        }));
    }

    private static void CarryTotals(Sensor from, Sensor to)
    {
        Queue<double[]> kept = [];
        from.ExchangeTotals(numbers => kept.Enqueue(numbers.ToArray()));
        to.ExchangeTotals(numbers => kept.Dequeue().CopyTo(numbers));
    }

    private static double[] Inputs(int row) => BurnerAt(60 + (20 * Math.Sin(row * 0.7)));

    /// <summary>The total of these rows when they come once and in order.</summary>
    private static double Expected(int first, int end)
    {
        Sensor plain = Burner.CreateSensor(new() { Totals = true, TrustClock = true });
        for (int row = first; row < end; row++)
        {
            plain.Take(row, Inputs(row));
        }

        return plain.Totals[0].Value;
    }

    /// <summary>Sends rows that were taken a second apart, each after some seconds or NaN if unknown, and gives their flags.</summary>
    private string[] Send(int first, int end, double pace = 1, double shift = 0) =>
        [.. Enumerable.Range(first, end - first).Select(row => Take(row, row + shift, double.IsNaN(pace) ? pace : now += pace))];

    private string Take(int row, double seconds, double arrived)
    {
        sensor.Take(new SensorReading(Inputs(row)) { Seconds = seconds, ArrivedSeconds = arrived }, new Estimate[1]);
        return string.Join(' ', sensor.Flags);
    }
}
