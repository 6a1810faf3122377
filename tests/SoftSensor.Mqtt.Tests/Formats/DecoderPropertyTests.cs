using System.Globalization;
using System.Text;
using System.Text.Json;
using System.Text.RegularExpressions;
using SoftSensor.Mqtt.Formats;
using SoftSensor.Mqtt.Formats.Sparkplug;
using SoftSensor.Mqtt.Tests.Serving;

namespace SoftSensor.Mqtt.Tests.Formats;

/// <summary>Whatever arrives, each decoder gives a result or a clean refusal. The inputs are seeded, so a failure repeats.</summary>
[Trait("Category", "Slow")]
public partial class DecoderPropertyTests
{
    private const int Cases = 4000;

    private static readonly string[] Keys =
        [
            "rpm", "RPM", "load", "NOx", "id", "ts", "time", "t", "n", "v", "q", "bn", "bt", "bv", "name", "value", "values", "fields",
            "metrics", "quality", "StatusCode", "\\ud800", "",
        ];

    private static readonly string[] Scalars =
    [
        "1", "-0", "2.5", "1e308", "-1e999", "1e-400", "-9999", "1767225600",
        "-268435455", "99999999999999999999", "99999999999.9", "NaN", "null", "true",
        "\"rpm\"", "\"load\"", "\"a/\"", "\"bad\"", "\"1,5\"", "\"\"", "\"\\udc00\"",
        "\"é\"", "\"9999-12-31T23:59:59-1400\"", "\"0001-01-01 00:00:00+14\"",
    ];

    private static readonly string[] Lines =
    [
        "rig,site=a rpm=2000i,load=50 1743580800000000000",
        "rig rpm=1,note=\"a \\\" b,c=d\",quality=\"Good\" 1743580800\nrig load=2u 1743580800\n# done\n",
        "rpm,site=north\\ hall value=1\r\nload value=t,valid=true",
    ];

    private static readonly string[] OpcUa =
    [
        """{"Payload":{"rpm":{"Value":2000},"load":{"Value":50,"Status":{"Code":0,"Symbol":"Good"}}},"Status":0}""",
        """{"Messages":[{"Timestamp":"2025-04-02T08:00:00Z","Payload":{"rpm":1,"load":{"Type":11,"Body":2}}},{"Payload":{"rpm":3}}]}""",
        """[{"NodeId":"ns=2;s=rpm","Value":{"Value":1,"SourceTimestamp":"2025-04-02T08:00:00.1Z"}},{"DisplayName":"load","Value":2}]""",
        """{"seq":7,"vals":[{"id":"rpm","qc":3,"ts":"2025-04-02T08:00:00Z","val":1},{"id":"load","qc":2,"val":2}]}""",
    ];

    private static readonly string[] Steady =
    [
        """{"id":7,"ts":1767225600,"rpm":1,"load":2.5}""",
        """{"id":"a","timestamp":"2026-01-01T00:00:00Z","rpm":1,"load":2,"note":"x","status":"running","valid":1}""",
        """{"time":"noon","ID":5,"rpm":{"value":1,"quality":192,"unit":"rpm"},"load":{"v":2,"code":200,"other":3}}""",
        """{"id":1,"ts":1,"data":{"id":1,"ts":1,"rpm":1,"load":1},"tags":[{"name":"x","value":3}]}""",
        """{"rpm":1,"rpm":1,"RPM":1,"load":2,"fields":{"load":2},"ok":1,"at":1767225600}""",
    ];

    private readonly Random random = new(20260301);

    [Theory]
    [InlineData("")]
    [InlineData(""" "MaxAgeSeconds": 5, "FrozenSeconds": 1, "Inputs": {"load": {"Field": "fields.values[0]", "Scale": 1e300}} """)]
    [InlineData(""" "References": "in", "History": 4 """)]
    public void Any_JSON_or_damaged_JSON_gets_valid_estimates(string settings)
    {
        using var rig = new PipelineRig(settings);
        string[] forms = [.. FormTests.Forms.Select(row => row.Data)];
        for (int i = 0; i < Cases; i++)
        {
            byte[] sound = Encoding.UTF8.GetBytes(i % 4 == 0 ? Pick(forms) : Json(depth: 0));
            byte[] payload = i % 2 == 0 ? Damage(sound) : sound;

            Published[] estimates = rig.Send("in", payload);

            Assert.True(estimates.Length > 0, Encoding.Latin1.GetString(payload));
            Assert.All(estimates.Concat(rig.Wait(0.5)), AssertWellFormed);
        }
    }

    [Theory]
    [InlineData(true, "")]
    [InlineData(true, """ "MaxAgeSeconds": 5, "Totals": true """)]
    [InlineData(false, "")]
    [InlineData(false, """ "MaxAgeSeconds": 5, "Totals": true """)]
    [InlineData(false, """ "Batch": "Messages", "Time": "Timestamp" """)]
    public void Damaged_line_protocol_and_OPC_UA_get_valid_estimates(bool lines, string settings)
    {
        using var rig = new PipelineRig(settings);
        HashSet<string> qualities = [];
        for (int i = 0; i < Cases; i++)
        {
            string sound = Pick(lines ? Lines : OpcUa);
            byte[] payload = i % 2 == 0 ? Damage(Encoding.UTF8.GetBytes(sound)) : Encoding.UTF8.GetBytes(ChangeValues(sound));
            Published[] estimates = rig.Send("in", payload);
            Assert.True(estimates.Length > 0 || settings.Contains("MaxAge"), Encoding.Latin1.GetString(payload));
            Assert.All(estimates.Concat(rig.Wait(0.5)), AssertWellFormed);
            qualities.UnionWith(estimates.Select(estimate => estimate.Raw("quality")));
        }

        Assert.Superset(new HashSet<string> { "\"good\"", "\"bad\"" }, qualities);
    }

    [Theory]
    [InlineData("")]
    [InlineData(""" "Time": "at", "Quality": "ok", "Inputs": {"load": {"Scale": 2}} """)]
    [InlineData(""" "Inputs": {"rpm": "rpm.value", "load": "load.v"} """)]
    [InlineData(""" "MaxAgeSeconds": 5 """)]
    public void A_message_laid_out_like_the_last_is_read_as_it_would_be_in_full(string settings)
    {
        string[] forms = [.. FormTests.Forms.Select(row => row.Data).Where(form => form[0] != '\uFEFF'), .. OpcUa];
        for (int i = 0; i < Cases / 2; i++)
        {
            string first = Pick(i % 3 == 0 ? forms : Steady), changed = ChangeValues(first);
            byte[] next = i % 4 == 0 ? Damage(Encoding.UTF8.GetBytes(first)) : Encoding.UTF8.GetBytes(changed);

            // Blank lines in front make another layout of the same message.
            Assert.Equal(AnswersAfter("\n\n" + first), AnswersAfter(first));

            string AnswersAfter(string lesson)
            {
                using var rig = new PipelineRig(settings);
                rig.Send(lesson);
                return string.Join('\n', rig.Send("in", next).Select(estimate => estimate.Text).Append(Encoding.Latin1.GetString(next)));
            }
        }
    }

    [Fact]
    public void Any_reference_leaves_estimates_and_alerts_valid_and_its_state_readable()
    {
        using var folder = new TempFolder();
        const string Settings = """ "References": "lab", "Alerts": "alerts", "History": 2 """;
        string last = null;
        using (var rig = new PipelineRig(Settings, stateDirectory: folder.Root))
        {
            for (int i = 0; i < Cases; i++)
            {
                string measured = (Math.Pow(10, random.Next(-5, random.Next(0, 300))) * (random.NextDouble() - 0.3)).ToString(
                    CultureInfo.InvariantCulture);
                string reference =
                    i % 3 == 0 ? Json(depth: 0) : $$"""{"ts":{{Pick(Scalars)}},"rpm":{{Pick(Scalars[..5])}},"load":2,"NOx":{{measured}}}""";
                Assert.All(
                    rig.Send("lab", reference).Where(alert => !alert.Raw("verdict").Contains("references_", StringComparison.Ordinal)),
                    alert => Assert.Equal(JsonValueKind.Number, alert.Json.GetProperty("measured").ValueKind));
                Published estimate = rig.One("[1,2]");
                AssertWellFormed(estimate);
                last = estimate.Summary;
            }
        }

        using var restarted = new PipelineRig(Settings, stateDirectory: folder.Root);
        Assert.Equal((last, ""), (restarted.One("[1,2]").Summary, restarted.Log));
    }

    [Fact]
    public void Any_finite_number_arrives_and_leaves_exactly()
    {
        using var rig = new PipelineRig(model: new PlaceValueModel("x"));
        foreach (double number in Enumerable.Range(0, Cases)
            .Select(_ => BitConverter.Int64BitsToDouble(random.NextInt64(long.MinValue, long.MaxValue))).Where(double.IsFinite))
        {
            string text = number.ToString(Pick(["R", "G17", "E20"]), CultureInfo.InvariantCulture);

            Assert.Equal(number, rig.One(Pick([text, $"[{text}]", $$"""{"X":"{{text}}"}""", $$"""{"value":{{text}}}"""]))["NOx"]);
        }
    }

    [Fact]
    public void Any_text_is_a_time_or_is_not()
    {
        int understood = 0;
        for (int i = 0; i < 5 * Cases; i++)
        {
            byte[] text = Encoding.UTF8.GetBytes(
                Pick(["2026-01-01T00:00:00.25+0100", "9999-12-31 23:59:59-14", "1767225600.25", "9.9999999999e19"]));
            text[random.Next(text.Length)] = "0123456789-+:., TZe\""u8[random.Next(20)];
            understood += SourceTime.Parse(i % 2 == 0 ? text : Damage(text)) is null ? 0 : 1;
        }

        Assert.InRange(understood, Cases / 4, 4 * Cases);
    }

    [Fact]
    public void Any_Sparkplug_message_is_survived_and_the_next_birth_is_served()
    {
        using var rig = new PipelineRig(""" "Readings": "spBv1.0/g/DDATA/n/+", "Estimates": "out/{1}" """);
        byte[] birth = new PayloadBuilder().Begin(rig.Clock.GetUtcNow()).Metric("rpm"u8, 1, PayloadBuilder.Unit("1/min"))
            .Integer(1).Metric("load"u8, 2).Text("2"u8).Written.ToArray();
        byte[] data = new PayloadBuilder().Begin(rig.Clock.GetUtcNow(), sequence: 1)
            .Metric([], 1).Double(3).Metric([], 2).Boolean(true).Written.ToArray();
        for (int i = 0; i < 2 * Cases; i++)
        {
            string topic = "spBv1.0/g/" + Pick(["DDATA/n/d", "DDATA/n/d", "DBIRTH/n/d", "DDEATH/n/d", "NDATA/n", "NBIRTH/n", "NDEATH/n"]);

            Assert.All(rig.Send(topic, Damage(Pick([birth, data]))).Where(sent => sent.Topic == "out/d"), AssertWellFormed);
            Assert.Equal("1002", rig.Send("spBv1.0/g/DBIRTH/n/d", birth)[^1].Summary);
        }
    }

    private static void AssertWellFormed(Published estimate)
    {
        JsonElement json = estimate.Json;
        string quality = json.GetProperty("quality").GetString();
        Assert.NotNull(estimate.Raw("ts"));
        Assert.Equal(quality == "good", json.GetProperty("flags").GetArrayLength() == 0);
        Assert.Equal(quality == "bad", estimate.Raw("NOx") is null);
        Assert.True(quality == "bad" || (estimate["NOx_low"] <= estimate["NOx"] && estimate["NOx"] <= estimate["NOx_high"]), estimate.Text);
    }

    [GeneratedRegex("""(?<=[:=\[,])(-?[0-9][0-9.e]*|"[^"]*"(?!\s*:))""")]
    private static partial Regex Value();

    private string ChangeValues(string message) =>
        Value().Replace(message, value => random.Next(4) == 0 ? Pick([.. Scalars, "0", "01", "1.", "500", "2147483648"]) : value.Value);

    private T Pick<T>(T[] choices) => choices[random.Next(choices.Length)];

    private string Json(int depth) => random.Next(depth == 0 ? 3 : depth < 4 ? 6 : 1) switch
    {
        1 => $"{{{string.Join(',', Enumerable.Range(0, random.Next(7)).Select(_ => $"\"{Pick(Keys)}\":{Json(depth + 1)}"))}}}",
        2 => $"[{string.Join(',', Enumerable.Range(0, random.Next(4)).Select(_ => random.Next(3) == 0 ? Tag() : Json(depth + 1)))}]",
        _ => Pick(Scalars),
    };

    private string Tag() =>
        $$"""{"n":"{{Pick(Keys[..4])}}","v":{{Pick(Scalars)}},"{{Pick(["t", "bt", "bv", "bn", "q"])}}":{{Pick(Scalars)}}}""";

    private byte[] Damage(byte[] sound)
    {
        List<byte> bytes = [.. sound];
        for (int edits = random.Next(1, 4); edits > 0 && bytes.Count > 0; edits--)
        {
            int at = random.Next(bytes.Count), length = random.Next(Math.Min(12, bytes.Count - at) + 1);
            switch (random.Next(4))
            {
                case 0:
                    bytes[at] = (byte)random.Next(256);
                    break;
                case 1:
                    bytes.RemoveRange(at, length);
                    break;
                case 2:
                    bytes.InsertRange(random.Next(bytes.Count), bytes.GetRange(at, length));
                    break;
                default:
                    bytes.RemoveRange(at, bytes.Count - at);
                    break;
            }
        }

        return [.. bytes];
    }
}
