using System.Net;
using System.Net.Sockets;
using System.Text;
using System.Text.Json;
using SoftSensor.Cli.Serving;
using SoftSensor.Mqtt;

namespace SoftSensor.Cli.Tests.Serving;

public class RunTests
{
    [Theory]
    [InlineData("utf-8")]
    [InlineData("utf-16")]
    public async Task A_configuration_may_have_a_mark_comments_trailing_commas_and_a_schema(string encoding)
    {
        using Plant plant = await Plant.CreateAsync(Ports.Free());
        string text =
            $$"""{ "$schema": "x", /* the broker */ "mqtt": { "port": 1999, }, "Sensors": { "pipe": {{PipeSensor.Settings}}, }, } // end""";
        File.WriteAllText(plant.Configuration, text, Encoding.GetEncoding(encoding));

        ToolRun run = await ToolRun.Succeeds("run", "--config", plant.Configuration, "--check");

        Assert.Contains("embedded, on 127.0.0.1:1999", run.Output);
        Assert.Contains("plant/+/speeds", run.Output);
    }

    [Theory]
    [InlineData("{\n  \"Mqtt\": { \"Port\" 1 } }", "not valid JSON at line 2")]
    [InlineData("", "not valid JSON")]
    [InlineData("[]", "not a usable configuration")]
    [InlineData("""{ "Mqtt": { "Port": 1, "port": 2 } }""", "duplicate key")]
    [InlineData("{}", "Sensors is missing")]
    [InlineData("""{ "Sensor": { "a": 1 } }""", "Sensor is unknown. Did you mean 'Sensors'?")]
    public async Task A_file_that_cannot_be_used_is_named(string text, string expected)
    {
        using var folder = new TempFolder();

        string error = await ToolRun.Refuses("run", "--config", folder.Write("plant.json", text));

        Assert.Contains("plant.json", error);
        Assert.Contains(expected, error);
    }

    [Theory]
    [InlineData("--Htp:Port 80", "Htp is unknown. Did you mean 'Http'?")]
    [InlineData("--Http:Address everywhere", "Http:Address is 'everywhere'")]
    [InlineData("--Logging:LogLevel:Default=loud", "must be one of Trace")]
    [InlineData("--Sensors:pipe:Model absent.json", "Sensors:pipe:Model cannot be used")]
    [InlineData("--Sensors:pipe:Model softsensor.json", "is not a model file")]
    [InlineData("--Mqtt:Port", "--Mqtt:Port needs a value")]
    [InlineData("--chek", "Did you mean '--check'?")]
    public async Task A_wrong_argument_is_refused_before_connecting(string arguments, string expected)
    {
        using Plant plant = await Plant.CreateAsync(Ports.Free());

        Assert.Contains(expected, await ToolRun.Refuses(["run", "--config", plant.Configuration, .. arguments.Split(' ')]));
    }

    [Fact]
    public async Task A_second_service_on_the_same_state_is_refused()
    {
        using Plant plant = await Plant.CreateAsync(Ports.Free());
        string state = plant.Folder.File("state");
        using var first = new ServiceHost(ServiceConfiguration.Load(plant.Configuration, [new("StateDirectory", state)]));
        await first.StartAsync();

        string error = await ToolRun.Refuses("run", "--config", plant.Configuration, "--StateDirectory", state);

        Assert.Contains("Another service keeps the state of a sensor named 'pipe'", error);
        await first.StopAsync();
    }

    [Fact]
    public async Task An_HTTP_port_in_use_is_named()
    {
        using Plant plant = await Plant.CreateAsync(Ports.Free());
        int port = Ports.Free();
        using var occupant = new TcpListener(IPAddress.Loopback, port);
        occupant.Start();

        Assert.Contains(
            "Check Http:Port",
            await ToolRun.Refuses("run", "--config", plant.Configuration, $"--Http:Port={port}", "--Logging:LogLevel:Default=None"));
    }

    [Fact]
    public async Task The_service_takes_overrides_reports_to_systemd_and_prometheus_and_stops_on_a_signal()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Needs signals and datagram sockets.");
        using Plant plant = await Plant.CreateAsync(Ports.Free());
        using var systemd = new Socket(AddressFamily.Unix, SocketType.Dgram, ProtocolType.Unspecified);
        systemd.Bind(new UnixDomainSocketEndPoint(plant.Folder.File("notify")));
        Task<List<string>> notices = ReceiveUntilStoppingAsync(systemd);
        var environment = new Dictionary<string, string>
        {
            ["NOTIFY_SOCKET"] = plant.Folder.File("notify"),
            ["SOFTSENSOR_Mqtt__ClientId"] = "from-variable",
            ["SOFTSENSOR_Mqtt__Host"] = "127.0.0.1",
            ["SOFTSENSOR_Logging__Console__FormatterName"] = "json",
            ["SOFTSENSOR_SERVICE_PORT"] = "as Kubernetes sets it",
        };

        // The argument unsets the host that both the file and a variable give, so the embedded broker starts.
        using var service = new ServiceProcess(plant.Configuration, ["--Mqtt:Host="], environment);
        await service.HealthBecomes(HttpStatusCode.OK);
        await plant.SendAsync(0, 25);
        await Eventually.True(async () => await service.MetricAsync("softsensor_latency_seconds_count") == 25);

        Assert.Equal(25, await service.MetricAsync("softsensor_readings_total", "sensor=\"pipe\""));
        Assert.Equal(0, await service.MetricAsync("softsensor_dropped_total"));
        Assert.Equal(HttpStatusCode.MethodNotAllowed, (await service.RequestAsync("/healthz", HttpMethod.Post)).Status);
        Assert.Equal(0, await service.Child.EndAsync());
        await service.Child.Says("after answering 25 readings");
        Assert.Equal("READY=1", (await notices)[0]);
        Assert.Equal("", service.Child.Output);
        JsonElement connected = JsonElement.Parse(
            service.Child.Error.Split('\n').First(line => line.Contains("subscribed to", StringComparison.Ordinal)));
        Assert.Equal("from-variable", connected.GetProperty("State").GetProperty("ClientId").GetString());
    }

    private static async Task<List<string>> ReceiveUntilStoppingAsync(Socket socket)
    {
        var buffer = new byte[4096];
        List<string> notices = [];
        while (notices is not [.., "STOPPING=1"])
        {
            notices.Add(Encoding.UTF8.GetString(buffer, 0, await socket.ReceiveAsync(buffer).WaitAsync(TimeSpan.FromMinutes(3))));
        }

        return notices;
    }
}
