using System.Text.Json;
using SoftSensor.Calibration.Fitting;
using SoftSensor.Calibration.Tables;
using static SoftSensor.Mqtt.Tests.Serving.LaggingPlant;

namespace SoftSensor.Mqtt.Tests.Serving;

/// <summary>An estimate misleads if it is good, and over two half-widths from the truth.</summary>
[Trait("Category", "Slow")]
public class FaultyClockTests(ITestOutputHelper output)
{
    private const int Count = 2400, From = 300, Until = 500;
    private const double Epoch = 1_772_359_200, AtOnce = 1e-4;

    private static readonly Dictionary<string, Func<Message[], IEnumerable<Message>>> Faults = new()
    {
        ["stops"] = all => all.Select((one, row) => row >= From ? one with { Ts = all[From].Ts } : one),
        ["stops for a while"] = all => all.Select((one, row) => IsDuring(row) ? one with { Ts = all[From].Ts } : one),
        ["stops at each change"] = all => all.Select((one, row) =>
            one with { Ts = all[..(row + 1)].Reverse().TakeWhile(past => (past.Row.A, past.Row.B) == (one.Row.A, one.Row.B)).Last().Ts }),
        ["pauses"] = all => all.Select((one, row) => one with { Ts = one.Ts - (Math.Clamp(row - From, 0, Until - From) * Step) }),
        ["stops in a backlog"] = all => all.Select((one, row) => one with { Ts = all[Math.Min(row, From)].Ts, Arrives = row * AtOnce }),
        ["bursts"] = all => Bursts(all, period: 600, length: 300),
        ["short bursts"] = all => Bursts(all, period: 200, length: 7),
        ["slow backlog"] = all => all.Select((one, row) =>
            one with { Ts = null, Arrives = row < From ? one.Arrives : Math.Max(one.Arrives, all[1500].Arrives + ((row - From) / 25.0)) }),
        ["batches"] = all => all.Select((one, row) => one with { Ts = null, Arrives = all[row - (row % 5) + 4].Arrives }),
        ["whole seconds"] = all => all.Select(one => one with { Ts = Math.Floor(one.Ts.Value + 0.5) }),
        ["whole seconds in a backlog"] = all =>
            all.Select((one, row) => one with { Ts = Math.Floor(one.Ts.Value + 0.5), Arrives = row * AtOnce }),
        ["uptime in ms"] = all => all.Select(one => one with { Ts = Math.Round(1000 * (one.Row.Seconds + 3600)) }),
        ["minutes"] = all => all.Select(one => one with { Ts = one.Row.Seconds / 60 }),
        ["delivered again"] = all =>
            [.. all[..1800], .. all[From..1800].Select(one => one with { Arrives = all[1799].Arrives }), .. all[1800..]],
        ["stored after live"] = all =>
            [.. all[..From], .. all[Until..600], .. all[From..Until].Select(one => one with { Arrives = all[599].Arrives }), .. all[600..]],
        ["two stored stretches"] = all =>
        [
            .. all[..From], .. all[Until..800], .. all[1000..1100],
            .. all[From..Until].Concat(all[800..1000]).Select(one => one with { Arrives = all[1099].Arrives }), .. all[1100..],
        ],
        ["set back"] = all => all.Select((one, row) => row >= 1500 ? one with { Ts = one.Ts - 200 } : one),
        ["uncertain"] = all => all.Select((one, row) => row % 400 is >= From and < From + 20 ? one with { Wrong = 10 - one.Row.A } : one),
        ["uncertain once"] = all => all.Select((one, row) => row % 200 == 150 ? one with { Wrong = one.Row.A > 5 ? 0.5 : 9.5 } : one),
    };

    public static MatrixTheoryData<string, string> Cases => new(Kinds, [.. Faults.Keys]);

    public static MatrixTheoryData<string, string> SoundClocks =>
        new(Kinds, ["own", "uptime", "arrival", "backlog", "twice", "half the rate"]);

    [Theory]
    [MemberData(nameof(Cases))]
    public void At_most_one_estimate_in_a_hundred_misleads(string plant, string fault)
    {
        (Message Sent, Published Estimate)[] all = Serve(plant, Faults[fault](Messages(plant)));
        var good = all.Where(one => one.Estimate.Raw("quality") == "\"good\"").ToArray();
        int misled = good.Count(one => Math.Abs(one.Estimate["y"] - one.Sent.Row.Truth) > one.Estimate["y_high"] - one.Estimate["y_low"]);
        output.WriteLine($"{plant}, {fault}: {100.0 * misled / all.Length:F2}% misled, {100.0 * good.Length / all.Length:F0}% good");

        Assert.InRange(misled, 0, all.Length / 100);
        bool lasts = fault is "stops" or "stops in a backlog" or "uptime in ms" or "minutes";
        Assert.True(lasts ? Flags(all[^1].Estimate).Contains(QualityFlags.ClockSuspect) : good.Length > Count / 5);
    }

    [Theory]
    [MemberData(nameof(SoundClocks))]
    public void With_a_sound_clock_nothing_is_flagged(string plant, string clock)
    {
        Message[] messages = Messages(plant);
        var all = Serve(plant, clock switch
        {
            "uptime" => messages.Select(one => one with { Ts = one.Row.Seconds }),
            "arrival" => messages.Select(one => one with { Ts = null }),
            "backlog" => messages.Select((one, row) => one with { Ts = one.Row.Seconds, Arrives = row * Step / 1000 }),
            "twice" => messages.SelectMany(one => new[] { one, one }),
            "half the rate" => messages.Where((_, row) => row % 2 == 0),
            _ => messages,
        });

        Assert.Empty(all.SelectMany(one => Flags(one.Estimate)).Except([QualityFlags.WarmingUp, QualityFlags.Extrapolation]));
        Assert.DoesNotContain(all.Skip(all.Length / 10), one => Flags(one.Estimate).Contains(QualityFlags.WarmingUp));
    }

    [Fact]
    public void A_gateway_that_repeats_the_time_of_the_last_change_is_followed_without_a_flag()
    {
        var all = Serve("steps", Faults["stops at each change"](Messages("steps")));

        Assert.DoesNotContain(QualityFlags.ClockSuspect, all.SelectMany(one => Flags(one.Estimate)));
        Assert.InRange(all.Count(one => one.Estimate.Raw("quality") == "\"good\""), Count / 2, Count);
    }

    [Theory]
    [InlineData("delivered again", 0)]
    [InlineData("whole seconds", 0.002)]
    [InlineData("stops", 0.002)]
    [InlineData("pauses", 0.002)]
    [InlineData("batches", 0.003)]
    [InlineData("stored after live", 0.01)]
    public void The_total_comes_out_right(string fault, double tolerance)
    {
        Message[] messages = Messages("smooth");
        double total = Serve("smooth", Faults[fault](messages))[^1].Estimate["y_total"];

        Assert.Equal(1, total / Serve("smooth", messages)[^1].Estimate["y_total"], tolerance);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1500)]
    public void Signals_that_are_joined_are_no_faulty_clock_and_count_once(int again)
    {
        Row[] rows = Run("smooth", Count, seed: 3);
        using var rig = new PipelineRig(""" "Readings": "in/{input}", "Totals": true """, Model("smooth"));
        Published[] Send(Row row, double pause)
        {
            rig.Clock.Advance(TimeSpan.FromSeconds(pause));
            return [.. new[] { ("a", row.A), ("b", row.B) }.Select(
                signal => rig.One($"in/{signal.Item1}", JsonSerializer.Serialize(new { ts = Epoch + row.Seconds, value = signal.Item2 })))];
        }

        Published[] all =
        [
            .. rows[..1800].SelectMany(row => Send(row, Step)), .. rows[(1800 - again)..1800].SelectMany(row => Send(row, AtOnce)),
            .. rows[1800..].SelectMany(row => Send(row, Step)),
        ];

        // While a redelivery has reached only some of the signals, their frame is a mixture of times.
        Assert.DoesNotContain(QualityFlags.ClockSuspect, all[..3600].Concat(all[^1000..]).SelectMany(Flags));
        Assert.Equal(1, all[^1]["y_total"] / Serve("smooth", Messages("smooth"))[^1].Estimate["y_total"], 0.002);
    }

    [Theory]
    [InlineData("uptime in ms", "ms")]
    [InlineData("minutes", "min")]
    public void TimeUnit_puts_the_clock_right(string fault, string unit)
    {
        Message[] messages = Messages("smooth");
        Published last = Serve("smooth", Faults[fault](messages), $""" ,"TimeUnit": "{unit}" """)[^1].Estimate;

        Assert.Empty(Flags(last));
        Assert.Equal(1, last["y_total"] / Serve("smooth", messages)[^1].Estimate["y_total"], 1e-6);
    }

    [Theory]
    [InlineData("stops", "TrustClock", QualityFlags.ClockSuspect, 0)]
    [InlineData("uncertain", "BriefFlags", QualityFlags.InputUncertain + "a", 6 * 20)]
    public void A_setting_turns_the_check_off(string fault, string setting, string flag, int flagged) => Assert.Equal(
        flagged,
        Serve("smooth", Faults[fault](Messages("smooth")), $""" ,"{setting}": true """).Count(one => Flags(one.Estimate).Contains(flag)));

    [Fact]
    public void An_output_without_a_lag_is_good_while_a_slow_one_still_has_a_flag()
    {
        Row[] log = Run("smooth", 1500, seed: 1, range: 1);
        var noise = new Random(2);
        (Quantity, double[]) Column(string name, Func<Row, double> cell) => (new Quantity(name), [.. log.Select(cell)]);
        Table table = Table.FromColumns(
            "two outputs",
            [
                Column("t", row => row.Seconds), Column("a", row => row.A), Column("b", row => row.B),
                Column("y", row => row.Truth + noise.NextDouble()), Column("z", row => row.A + row.B + noise.NextDouble()),
            ]);
        var options = new FitOptions(["a", "b"], ["y", "z"]) { Time = "t" };
        using var rig = new PipelineRig(model: ModelFitter.Fit(table, options, cancellation: TestContext.Current.CancellationToken).Model);
        string[] qualities = [.. Enumerable.Range(0, 400)
            .Select(row => rig.One(JsonSerializer.Serialize(new { ts = row * Step, a = new { v = 5, q = row == 200 ? 64 : 192 }, b = 5 })))
            .Select(estimate => $"{estimate.Json.GetProperty("y_quality")} {estimate.Json.GetProperty("z_quality")}")];

        Assert.Equal(
            ["uncertain good", "good good", "uncertain uncertain", "uncertain good", "good good"],
            [qualities[10], qualities[199], qualities[200], qualities[210], qualities[399]]);
    }

    private static bool IsDuring(int row) => row is >= From and < Until;

    /// <summary>Readings without times, of which the last in each period are held back and then sent at once.</summary>
    private static IEnumerable<Message> Bursts(Message[] all, int period, int length) => all.Select((one, row) =>
    {
        int left = period - 1 - (row % period);
        return one with { Ts = null, Arrives = left < length ? all[row + left].Arrives - (left * AtOnce) : one.Arrives };
    });

    private static string[] Flags(Published estimate) => estimate.Json.GetProperty("flags").Deserialize<string[]>();

    /// <summary>A sound clock, behind a network that takes up to 20 ms.</summary>
    private static Message[] Messages(string plant)
    {
        var network = new Random(4);
        Message Send(Row row) => new(row, Epoch + row.Seconds, row.Seconds + (0.02 * network.NextDouble()));
        return [.. Run(plant, Count, seed: 3).Select(Send)];
    }

    private static (Message Sent, Published Estimate)[] Serve(string plant, IEnumerable<Message> messages, string settings = "")
    {
        using var rig = new PipelineRig(""" "Totals": true """ + settings, Model(plant));
        DateTimeOffset start = rig.Clock.GetUtcNow();
        return [.. messages.Select(one =>
        {
            rig.Clock.SetUtcNow(start.AddSeconds(one.Arrives));
            object a = one.Wrong is { } wrong ? new { v = wrong, q = "Uncertain" } : one.Row.A;
            object reading = one.Ts is { } ts ? new { ts, a, b = one.Row.B } : new { a, b = one.Row.B };
            return (one, rig.One(JsonSerializer.Serialize(reading)));
        })];
    }

    private sealed record Message(Row Row, double? Ts, double Arrives, double? Wrong = null);
}
