using Microsoft.AspNetCore.Routing;
using SoftSensor.Cli.Web;
using SoftSensor.Mqtt;
using SoftSensor.Mqtt.Assets;
using SoftSensor.Mqtt.Serving.Recent;

namespace SoftSensor.Cli.Live;

/// <summary>Serves the live page and its data. What lies under /live is the page's own, and may change with it.</summary>
internal static class LivePage
{
    /// <summary>Call it before the service starts. With <paramref name="truthOf"/>, a simulation shows what it knows too.</summary>
    public static void MapLivePage(
        this IEndpointRouteBuilder endpoints,
        SoftSensorMonitor service,
        string? note = null,
        Func<AssetSnapshot, double[]?>? truthOf = null)
    {
        Array.ForEach(service.Service.Sensors, sensor => sensor.Pipeline.PastBytes = RecentPast.ServiceBytes / service.Sensors.Count);
        endpoints.MapData("/live/state", new LiveState(service.Service, note, truthOf).Overview);
        endpoints.MapPage("live");
    }
}
