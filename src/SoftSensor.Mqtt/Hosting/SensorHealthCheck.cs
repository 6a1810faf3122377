using Microsoft.Extensions.Diagnostics.HealthChecks;
using SoftSensor.Mqtt.Link;

namespace SoftSensor.Mqtt.Hosting;

/// <summary>Unhealthy unless the sensors are subscribed; degraded when they are, but something needs a person.</summary>
internal sealed class SensorHealthCheck(SensorService service) : IHealthCheck
{
    private static readonly TimeSpan Stuck = TimeSpan.FromSeconds(30);

    public Task<HealthCheckResult> CheckHealthAsync(HealthCheckContext context, CancellationToken cancellationToken = default) => Task.FromResult(Check());

    private HealthCheckResult Check()
    {
        BrokerLink link = service.Link;
        LinkStatus status = link.Status;
        return status.State != LinkState.Subscribed ? HealthCheckResult.Unhealthy(status.Detail)
            : link.SinceLastTick > Stuck ? HealthCheckResult.Unhealthy("The service has stopped serving readings.")
            : link.Outbox.IsBeingRefused ? HealthCheckResult.Degraded($"{status.Detail} The broker has refused a message in the last minute.")
            : service.Sensors.FirstOrDefault(sensor => sensor.ModelRefused) is { } behind
                ? HealthCheckResult.Degraded($"{status.Detail} Sensor {behind.Pipeline.Name} refused its new model, and serves the old one.")
            : HealthCheckResult.Healthy(status.Detail);
    }
}
