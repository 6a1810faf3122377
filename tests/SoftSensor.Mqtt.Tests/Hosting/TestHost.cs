using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Diagnostics.HealthChecks;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using SoftSensor.Calibration.Flow;
using SoftSensor.Flow;
using SoftSensor.Mqtt.Hosting;
using SoftSensor.Mqtt.Tests.Link;

namespace SoftSensor.Mqtt.Tests.Hosting;

/// <summary>Someone else's host, with the service added to it and its configuration in a folder of its own.</summary>
internal sealed class TestHost : IDisposable
{
    private static readonly Lazy<SensorModel> Narrow = new(() => Build(0.2)), Wide = new(() => Build(0.4));

    private readonly IHost host;

    /// <param name="sensors">The members of <c>Sensors</c>.</param>
    /// <param name="settings">Overrides, as Key=value.</param>
    public TestHost(string sensors = "\"pipe\": " + PipeSensor.Settings, params string[] settings)
    {
        NarrowPipe.Save(Folder.File("pipe.json"));
        string file = Folder.Write(
            "app.json", $$"""{ "TheHostsOwn": 1, "Mqtt": { "Port": {{Port}}, "KeepAliveSeconds": 300 }, "Sensors": { {{sensors}} } }""");
        HostApplicationBuilder builder = Host.CreateEmptyApplicationBuilder(null);
        builder.Configuration.AddJsonFile(file).AddCommandLine(settings);
        builder.Logging.AddProvider(Log);
        builder.Services.AddSoftSensors(builder.Configuration);
        host = builder.Build();
    }

    public static SensorModel NarrowPipe => Narrow.Value;

    public static SensorModel WidePipe => Wide.Value;

    public TempFolder Folder { get; } = new();

    public RecordedLog Log { get; } = new();

    public int Port { get; } = Ports.Free();

    public SensorService Service => host.Services.GetRequiredService<SensorService>();

    public Task StartAsync() => host.StartAsync();

    public Task StopAsync() => host.StopAsync();

    public async Task<string> RefusalAsync() => (await Assert.ThrowsAsync<InvalidInputException>(StartAsync)).Message;

    public Task HealthBecomes(HealthStatus status) => Eventually.True(
        async () =>
            (await host.Services.GetRequiredService<HealthCheckService>().CheckHealthAsync()).Entries["softsensor"].Status == status,
            () => Log.Text);

    public void Dispose()
    {
        host.Dispose();
        Folder.Dispose();
    }

    private static FlowModel Build(double diameter)
    {
        using var folder = new TempFolder();
        return FlowMeter.Read(folder.Write("meter.json", PipeSensor.Meter(diameter))).Build().Model;
    }
}
