using System.Text;
using System.Text.RegularExpressions;
using SoftSensor.Mqtt.Formats;
using SoftSensor.Mqtt.Formats.Json;
using SoftSensor.Mqtt.Options;
using SoftSensor.Mqtt.Serving;
using SoftSensor.Mqtt.Tests.Serving;

namespace SoftSensor.Mqtt.Tests.Formats;

/// <summary>A decoder that has learned a layout must read every message as one that has seen no other does.</summary>
public partial class KnownLayoutTests
{
    private const int Layouts = 1500, MessagesForEach = 12;

    // Each with the settings that it needs: the paths of rpm and load, and of the time.
    private static readonly (string Message, string Rpm, string Load, string Time)[] Shapes =
    [
        ("""{"id":7,"ts":1767225600,"rpm":1,"load":2.5,"note":"x"}""", null, null, null),
        ("""{"ID":"a","time":"2026-01-01T00:00:00Z","RPM":1,"load":2,"status":"running","valid":1,"ok":1}""", null, null, null),
        ("""{"time":5,"timestamp":6,"rpm":1,"load":2,"StatusCode":{"Code":0},"ok":{"Symbol":"Good"}}""", null, null, "time"),
        ("""{"rpm":{"Value":1,"StatusCode":{"Code":0}},"load":{"v":2,"q":192,"u":"bar","code":200}}""", null, null, null),
        ("""{"rpm":{"v":{"Type":11,"Body":1,"ok":{"Code":0}}},"load":{"val":2,"bu":"bar","qc":3}}""", null, null, null),
        ("""{"id":1,"data":{"id":2,"time":1767225600,"rpm":1,"load":1,"quality":"Good"},"at":1767225600}""", null, null, "at"),
        ("""{"rpm":1,"load":2,"tags":[{"name":"x","value":3}],"values":[{"id":"y","v":4}]}""", null, null, null),
        ("""{"MessageType":"ua-data","Messages":[{"Status":0,"Timestamp":7,"Payload":{"rpm":1,"load":2}}]}""", null, null, null),
        ("""[{"MessageType":"ua-keepalive"},{"DataSetWriterId":1,"Status":0,"Payload":{"rpm":1,"load":2}}]""", null, null, null),
        ("""{"a":{"b":{"value":1,"unit":"bar","ok":1},"Status":{"Code":0}},"c":[2,3],"h":{"t":9}}""", "a.b.value", "c[0]", "h.t"),
        ("""{"s":[{"t":1,"x":1},{"t":1,"x":2}],"data":{"status":0,"time":3}}""", "s[0].x", "data.status", null),
        ("""{"a":{"code":200,"data":1},"data":{"time":3}}""", "a.data", "data.time", null),
        ("[1,2]", null, null, null),
    ];

    private static readonly string[] Numbers =
        ["0", "-0", "1", "3", "2.5", "64", "192", "500", "16384", "32768", "1073741824", "2147483648", "-9999", "1e999", "1767225601"];

    private static readonly string[] Texts =
    [
        "Good", "Bad", "Uncertain", "fault", "true", "kPa", "bar", "rpm", "load", "", "1,5", "0x10", "noon", "2026-01-01T00:00:01Z",
        "ua-keepalive", "ua-keyframe", "NaN", "é", @"\u0042ad", new('x', 300),
    ];

    private static readonly string[] Others = ["null", "true", "false", "NaN", "01", "1.", "{}", "[]", "[1,2]", """{"Code":0}""", "{"];

    private static readonly string[] Keys =
        ["rpm", "load", "id", "ts", "time", "t", "v", "q", "u", "ok", "Code", "Status", "StatusCode", "Payload", "data", "n", "other"];

    private readonly Random random = new(20261225);

    [Fact]
    public void The_fast_path_equals_the_full_decoder_on_mutated_messages_under_every_setting()
    {
        int[] fastByShape = new int[Shapes.Length];
        for (int i = 0; i < Layouts; i++)
        {
            int shape = i % Shapes.Length;
            ResolvedSettings plan = Plan(Shapes[shape]);
            string first = random.Next(3) == 0 ? Mutate(Shapes[shape].Message) : Shapes[shape].Message;
            var trained = new Recorder(plan);
            trained.Decode(first);
            for (int j = 0; j < MessagesForEach; j++)
            {
                string next = random.Next(3) == 0 ? Mutate(Mutate(first)) : Mutate(first);

                (string full, string fast) = (new Recorder(plan).Decode(next), trained.Decode(next));

                Assert.True(full == fast, $"After {first}\ncame {next}\nin full: {full}\nby layout: {fast}");
                fastByShape[shape] += trained.TookFastPath && next != first ? 1 : 0;
            }
        }

        Assert.InRange(fastByShape.Sum(), Layouts, Layouts * MessagesForEach);
        Assert.All(fastByShape[..10], count => Assert.InRange(count, 20, int.MaxValue));
    }

    [Theory]
    [InlineData("""{"rpm":{"v":1,"StatusCode":{"Code":0}},"load":2}""", "bad input_missing:rpm input_bad:rpm")]
    [InlineData("""{"rpm":1,"load":2,"StatusCode":{"Code":0}}""", "bad input_missing:rpm input_missing:load input_bad:rpm input_bad:load")]
    public void A_nested_code_that_turns_bad_is_noticed(string good, string expected)
    {
        using var rig = new PipelineRig(""" "Quality": "StatusCode" """);
        Assert.All(Enumerable.Range(0, 40), _ => Assert.Equal("1002", rig.One(good).Summary));

        Assert.Equal(expected, rig.One(good.Replace(":0}", ":2147483648}", StringComparison.Ordinal)).Summary);
    }

    [Theory]
    [InlineData("""{"id":#,"ts":"2026-01-01T00:00:0#Z","rpm":#,"load":0.#,"other":#}""")]
    [InlineData("""{"time":"2026-01-01T00:00:0#Z","fields":{"rpm":{"v":#,"q":192,"u":"bar"},"load":#},"seq":"#"}""")]
    [InlineData("""{"MessageId":"#","Messages":[{"SequenceNumber":#,"Status":0,"Timestamp":"#","Payload":{"rpm":#,"load":#}}]}""")]
    public void Values_ids_times_and_unread_fields_may_all_change_on_the_fast_path(string message)
    {
        var decoder = new Recorder(new ResolvedSettings(Least().Read("s"), new PlaceValueModel()));

        decoder.Decode(message.Replace('#', '1'));
        decoder.Decode(message.Replace('#', '2'));

        Assert.True(decoder.TookFastPath);
    }

    private static MqttSensorOptions Least() => new() { ModelFile = "m", Readings = "in", Estimates = "out" };

    [GeneratedRegex("""(?<key>"[^"]*")(?=:)|(?<text>"[^"]*")|(?<number>-?[0-9][0-9.e]*)""")]
    private static partial Regex Token();

    private ResolvedSettings Plan((string Message, string Rpm, string Load, string Time) shape)
    {
        MqttSensorOptions options = Least();
        options.Time = Seldom("id", "ok", "time") ?? (random.Next(2) == 0 ? shape.Time : null);
        options.TimeUnit = Seldom("ms");
        options.Batch = Seldom("Messages");
        options.MaxBatch = Seldom<int?>(1);
        options.Quality = Pick(null, null, "StatusCode", "Status", "ok", "none", Pick("v", "Type", "id", "time"));
        options.GoodQuality = Seldom<string[]>(["1", "0", "Good"]);
        options.Missing = Seldom<double[]>([], [3, 500]);
        options.DecimalComma = Seldom<bool?>(true);
        (options.Inputs["rpm"], options.Inputs["load"]) = (Signal(shape.Rpm), Signal(shape.Load));
        return new ResolvedSettings(options.Read("s"), new PlaceValueModel(Seldom("rpm,load=1|2|Good") ?? "rpm,load"));
    }

    private SignalOptions Signal(string field) => new()
    {
        Field = field,
        Scale = Seldom<double?>(2, 1e300),
        Offset = Seldom<double?>(-1),
        Missing = Seldom<double[]>([0]),
        Boolean = Seldom<bool?>(true),
        Hex = Seldom(new HexOptions()),
        Unit = Pick(null, "bar", "none"),
        Quality = Seldom("ok", "none"),
    };

    // Most changes keep the value's type, since only those can take the fast path.
    private string Mutate(string message)
    {
        Match token = Pick([.. Token().Matches(message).DefaultIfEmpty(Match.Empty)]);
        Match value = Pick([.. Token().Matches(message).Where(match => !match.Groups["key"].Success).DefaultIfEmpty(token)]);
        (Match place, string replacement) = random.Next(10) switch
        {
            0 => (token, token.Groups["key"].Success ? $"\"{Pick(Keys)}\"" : Pick(Others)),
            1 => (token, token.Groups["key"].Success ? $"\"{Pick(Keys)}\":{Value(random.Next(2) == 0)},{token.Value}" : $" {token.Value}"),
            2 => (value, Value(isText: !value.Groups["text"].Success)),
            _ => (value, Value(isText: value.Groups["text"].Success)),
        };
        return message[..place.Index] + replacement + message[(place.Index + place.Length)..];
    }

    private string Value(bool isText) => isText ? $"\"{Pick(Texts)}\"" : Pick(Numbers);

    private T Pick<T>(params T[] choices) => choices[random.Next(choices.Length)];

    private T Seldom<T>(params T[] choices) => random.Next(12) == 0 ? Pick(choices) : default;

    /// <summary>A decoder, and everything that it tells its receiver.</summary>
    private sealed class Recorder : IReadingReceiver
    {
        private readonly DecodingSpace space;
        private readonly JsonDecoder decoder;
        private readonly StringBuilder heard = new();

        public Recorder(ResolvedSettings plan)
        {
            space = new DecodingSpace(plan.SignalCount) { Reading = { SecondsPerTimeUnit = plan.Payload.SecondsPerTimeUnit } };
            decoder = new JsonDecoder(plan.Signals([0, 1]), lone: null, space, this);
        }

        /// <summary>Whether the last message was read without being parsed.</summary>
        public bool TookFastPath => space.Tree.Text.IsEmpty;

        public string Decode(string message)
        {
            heard.Clear();
            space.Tree.Parse([]);
            decoder.Decode(Encoding.UTF8.GetBytes(message), DateTimeOffset.UnixEpoch, oversized: false);
            return heard.ToString();
        }

        public void Receive(Reading reading) => heard.AppendJoin(' ', (object[])
        [
            Encoding.UTF8.GetString(reading.Id.Span), Encoding.UTF8.GetString(reading.Ts.Span), reading.Seconds, reading.SecondsOf(0),
            reading.SecondsOf(1), reading.Mentioned, .. reading.Samples, .. reading.Fault ?? [], "|",
        ]);

        public void ReadingsPassedOver() => heard.Append("passed over |");
    }
}
