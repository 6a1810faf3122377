using Microsoft.Extensions.Diagnostics.HealthChecks;
using SoftSensor.Mqtt.Estimates;
using SoftSensor.Mqtt.Hosting;

namespace SoftSensor.Mqtt;

/// <summary>
/// The host's view of the service, for any thread. Taking it from the host's services loads the models and checks every
/// setting, and connects to nothing.
/// </summary>
public sealed class SoftSensorMonitor
{
    /// <summary>The meter that holds the service's metrics.</summary>
    public const string MeterName = ServiceMetrics.MeterName;

    internal SoftSensorMonitor(SensorService service)
    {
        Service = service;
        Sensors = [.. service.Pipelines.Select(pipeline => new SensorMonitor(pipeline))];
    }

    /// <summary>Raised for each estimate of each sensor, on the thread that estimates: a slow handler holds up the readings.</summary>
    public event EventHandler<EstimateEventArgs>? Estimated
    {
        add => Array.ForEach([.. Service.Pipelines], pipeline => pipeline.Observers.Estimated += value);
        remove => Array.ForEach([.. Service.Pipelines], pipeline => pipeline.Observers.Estimated -= value);
    }

    /// <summary>The sensors.</summary>
    public IReadOnlyList<SensorMonitor> Sensors { get; }

    /// <summary>Settings that are allowed but probably not meant. They are also logged as the service starts.</summary>
    public IReadOnlyList<string> Warnings => Service.Warnings;

    /// <summary>The broker and how the service logs in to it, for people to read.</summary>
    public string Broker => Service.Link.Settings.Description;

    /// <summary>Whether the service is connected, with every subscription granted.</summary>
    public bool IsSubscribed => Service.Link.IsSubscribed;

    /// <summary>How the service stands, and why: what the health check named <c>softsensor</c> reports.</summary>
    public HealthCheckResult Health => SensorHealthCheck.Check(Service);

    /// <summary>How long the thread that estimates has been busy with one thing. A watchdog can tell from it that it is stuck.</summary>
    public TimeSpan BusyFor => Service.Link.SinceLastTick;

    internal SensorService Service { get; }
}
