using Microsoft.Extensions.Diagnostics.HealthChecks;
using SoftSensor.Mqtt.Formats;
using SoftSensor.Mqtt.Link;
using SoftSensor.Mqtt.Serving;

namespace SoftSensor.Mqtt.Hosting;

/// <summary>Unhealthy unless the sensors are subscribed; degraded when they are, but something needs a person.</summary>
internal sealed class SensorHealthCheck(SensorService service) : IHealthCheck
{
    private static readonly TimeSpan Stuck = TimeSpan.FromSeconds(30);

    public static HealthCheckResult Check(SensorService service)
    {
        LinkStatus status = service.Link.Status;
        if (status.State != LinkState.Subscribed)
        {
            return HealthCheckResult.Unhealthy(LogText.Escape(status.Detail));
        }

        if (service.Link.SinceLastTick > Stuck)
        {
            return HealthCheckResult.Unhealthy("The service has stopped serving readings.");
        }

        string[] troubles = [.. Troubles(service).Select(trouble => trouble.Detail)];
        string detail = LogText.Escape(string.Join(' ', [status.Detail, .. troubles]));
        return troubles is [] ? HealthCheckResult.Healthy(detail) : HealthCheckResult.Degraded(detail);
    }

    public Task<HealthCheckResult> CheckHealthAsync(HealthCheckContext context, CancellationToken cancellationToken = default) =>
        Task.FromResult(Check(service));

    public static IEnumerable<SensorTrouble> Troubles(SensorService service) => new SensorTrouble?[]
    {
        service.Link.Trouble is { } detail ? new(TroubleCause.Link, detail) : null,
        service.Unmatched.Example is not { } topic ? null
            : new(TroubleCause.Unmatched, $"Messages arrive, as on '{topic}', but none is for a sensor. Check Readings."),
    }.OfType<SensorTrouble>().Concat(service.Sensors.SelectMany(sensor => sensor.Troubles()));
}
