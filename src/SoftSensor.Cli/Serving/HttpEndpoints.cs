using System.Net;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Diagnostics.HealthChecks;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Diagnostics.HealthChecks;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using OpenTelemetry.Metrics;
using SoftSensor.Mqtt.Hosting;

namespace SoftSensor.Cli.Serving;

/// <summary>Kestrel, with /healthz and /metrics.</summary>
internal static partial class HttpEndpoints
{
    private const int MaxConnections = 256;

    public static IHost BuildHost(IPEndPoint endpoint, Action<IHostApplicationBuilder> configure, Action<IEndpointRouteBuilder, SensorService>? mapMore)
    {
        // The empty builder reads no ASPNETCORE_ variable or appsettings.json, so nothing but Http:Address can widen the binding.
        WebApplicationBuilder builder = WebApplication.CreateEmptyBuilder(new WebApplicationOptions { ContentRootPath = AppContext.BaseDirectory });
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel =>
        {
            kestrel.Listen(endpoint);
            kestrel.AddServerHeader = false;
            kestrel.Limits.MaxConcurrentConnections = MaxConnections;
            kestrel.Limits.MaxRequestBodySize = 0;
        });
        builder.Services.AddRoutingCore();
        builder.Services.AddOpenTelemetry().WithMetrics(metrics => metrics
            .AddMeter(ServiceMetrics.MeterName)
            .AddPrometheusExporter(exporter => (exporter.ScrapeResponseCacheDurationMilliseconds, exporter.ScopeInfoEnabled, exporter.TargetInfoEnabled) = (0, false, false)));
        configure(builder);

        WebApplication app = builder.Build();
        var readOnly = new HttpMethodMetadata([HttpMethods.Get, HttpMethods.Head]);
        app.MapHealthChecks("/healthz", new HealthCheckOptions { ResponseWriter = WriteHealth }).WithMetadata(readOnly);
        app.MapPrometheusScrapingEndpoint("/metrics").WithMetadata(readOnly);
        mapMore?.Invoke(app, app.Services.GetRequiredService<SensorService>());
        ILogger logger = app.Services.GetRequiredService<ILoggerFactory>().CreateLogger("SoftSensor.Http");
        app.Lifetime.ApplicationStarted.Register(() => Listening(logger, endpoint));
        return app;
    }

    private static Task WriteHealth(HttpContext context, HealthReport report)
    {
        context.Response.ContentType = "text/plain; charset=utf-8";
        context.Response.Headers.XContentTypeOptions = "nosniff";
        return context.Response.WriteAsync($"{report.Status}\n{string.Join('\n', report.Entries.Values.Select(entry => entry.Description))}\n");
    }

    [LoggerMessage(141, LogLevel.Information, "Serving http://{Endpoint}/, with /healthz and /metrics.")]
    private static partial void Listening(ILogger logger, IPEndPoint endpoint);
}
