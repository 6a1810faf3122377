using System.CommandLine;
using System.Globalization;
using System.Net;
using System.Text;
using System.Text.Json;
using SoftSensor.Calibration;
using SoftSensor.Cli.Serving;
using SoftSensor.Cli.Terminal;
using SoftSensor.Flow;
using SoftSensor.Mqtt.Settings;
using SoftSensor.Storage;

namespace SoftSensor.Cli.Starting;

internal sealed class InitCommand : Command
{
    private readonly Argument<string> modelPath = CommonOptions.Model();
    private readonly Option<string> output = Flag.Of<string>("--out", "Write to this file.", "FILE").Default("softsensor.json");
    private readonly Option<string> host =
        Flag.Of<string>("--host", "Connect to this MQTT broker. By default the service runs its own, for this machine only.", "name");
    private readonly Option<int> port = Flag.Of<int>("--port", "Use this MQTT port.", "P").Default(1883).Within(1, IPEndPoint.MaxPort);
    private readonly Option<int> httpPort =
        Flag.Of<int>("--http-port", "Serve the live page on this port.", "P").Default(8080).Within(1, IPEndPoint.MaxPort);
    private readonly Option<bool> force = Flag.Of<bool>("--force", "Replace the configuration if it exists.");

    public InitCommand()
        : base("init", "Write a configuration file that serves a model, and show how to try it.")
    {
        Add(modelPath);
        Array.ForEach<Option>([output, host, port, httpPort, force], Add);
        this.WithExamples("softsensor init engine.json", "softsensor init pipe.json --host broker.example --out plant.json");
        SetAction(Run);
    }

    // The name goes into topics and setting keys, where + # / : and braces all mean something.
    private static string SensorName(string path) =>
        string.Concat(Path.GetFileNameWithoutExtension(path).Select(letter => char.IsLetterOrDigit(letter) || letter == '_' ? letter : '-'))
            .Trim('-') is { Length: > 0 } name
            ? name
            : "sensor";

    private static string SampleReading(SensorModel model) => Encoding.UTF8.GetString(FlatReading.Encode(
        model,
        model.TypicalReading().Select(
            value => double.Parse(value.ToString("g7", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture)),
        id: 1));

    private static string Json(string text) =>
        $"\"{JsonEncodedText.Encode(text, System.Text.Encodings.Web.JavaScriptEncoder.UnsafeRelaxedJsonEscaping)}\"";

    private void Run(ParseResult parsed)
    {
        (string modelFile, string file) = (parsed.GetRequiredValue(modelPath), parsed.GetRequiredValue(output));
        SensorModel model = SensorModel.Load(modelFile);
        OutputGuard.RequireSeparate([modelFile], [file]);
        Require.That(
            !File.Exists(file) || parsed.GetValue(force),
            $"'{file}' exists already. Give another name with --out, or --force to replace it.");
        string? brokerHost = parsed.GetValue(host);
        Require.That(
            brokerHost is null || Uri.CheckHostName(brokerHost) != UriHostNameType.Unknown,
            "--host must be a bare host name or IP address, with the port in --port.");
        Require.That(
            brokerHost is not null || parsed.GetValue(port) != parsed.GetValue(httpPort),
            $"The broker and the live page cannot share port {parsed.GetValue(port)}. Change --port or --http-port.");

        string name = SensorName(modelFile);
        string relative = Path.GetRelativePath(Path.GetDirectoryName(Path.GetFullPath(file))!, modelFile);
        AtomicFile.WriteText(file, writer => writer.WriteLine($$"""
            {
              "Mqtt": { {{(brokerHost is null ? "" : $"\"Host\": {Json(brokerHost)}, ")}}"Port": {{parsed.GetValue(port)}}, "Qos": 1 },
              "Http": { "Port": {{parsed.GetValue(httpPort)}} },
              "Sensors": {
                "{{name}}": {
                  "Model": {{Json(relative.Replace(Path.DirectorySeparatorChar, '/'))}},
                  "Readings": "{{name}}/+/readings",
                  "Estimates": "{{name}}/{1}/estimates"{{(model is FlowModel ? ",\n      \"ProbeHistory\": true" : "")}}
                }
              }
            }
            """));

        var broker = new MqttSettings { ClientId = name, OutsideHost = brokerHost, Port = parsed.GetValue(port) };
        parsed.Output().WriteLine($"""
            Wrote {file}. Start the service, whose live page is http://127.0.0.1:{parsed.GetValue(httpPort)}/
              softsensor run --config {MosquittoLines.Quoted(file)}
            Listen to its estimates:
              {MosquittoLines.Subscribe(broker, [$"{name}/+/estimates"])}
            Send it a reading. Each name in place of 'a' is an asset of its own:
              {MosquittoLines.Publish(broker, $"{name}/a/readings", SampleReading(model))}
            """.Printable(keepLines: true));
        if (model.HasMemory)
        {
            parsed.Output().WriteLine($"""

                This model has a memory, so its first estimates are warming_up. Play a recording to it:
                  softsensor replay YOUR-LOG --config {MosquittoLines.Quoted(file)} --speed 1
                """.Printable(keepLines: true));
        }
    }
}
