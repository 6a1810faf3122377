using Microsoft.AspNetCore.Routing;
using SoftSensor.Cli.Web;
using SoftSensor.Mqtt;
using SoftSensor.Mqtt.Assets;
using SoftSensor.Mqtt.Serving.Recent;

namespace SoftSensor.Cli.Live;

/// <summary>Serves the live page and its data. What lies under /live is the page's own, and may change with it.</summary>
internal static class LivePage
{
    /// <summary>A sensor whose topic has a wildcard gets this many times the memory of one that can have only one asset.</summary>
    private const int FleetShares = 30;

    /// <summary>Call it before the service starts. With <paramref name="truthOf"/>, a simulation shows what it knows too.</summary>
    public static void MapLivePage(
        this IEndpointRouteBuilder endpoints,
        SoftSensorMonitor service,
        string? note = null,
        Func<AssetSnapshot, double[]?>? truthOf = null)
    {
        int[] shares = [.. service.Sensors.Select(one => one.Subscriptions.Any(filter => filter.ContainsAny('+', '#')) ? FleetShares : 1)];
        foreach ((int index, int share) in shares.Index())
        {
            service.Service.Pipelines[index].PastBytes = RecentPast.ServiceBytes / shares.Sum() * share;
        }

        endpoints.MapData("/live/state", new LiveState(service.Service, note, truthOf).Overview);
        endpoints.MapPage("live");
    }
}
