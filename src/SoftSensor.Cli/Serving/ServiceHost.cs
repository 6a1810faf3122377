using System.Net.Sockets;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Console;
using SoftSensor.Mqtt;

namespace SoftSensor.Cli.Serving;

/// <summary>The host that the tool runs the service in. It leaves signals to its caller.</summary>
internal sealed class ServiceHost : IDisposable
{
    private readonly ServiceConfiguration configuration;
    private readonly IHost host;

    /// <summary>Loads the models and checks the configuration, without connecting or listening.</summary>
    /// <param name="configuration">What to serve.</param>
    /// <param name="mapEndpoints">Adds to /healthz and /metrics, if there is HTTP at all.</param>
    /// <param name="configureLogging">Runs after the usual set-up, and so can replace it.</param>
    /// <exception cref="InvalidInputException">A model or a setting cannot be used.</exception>
    public ServiceHost(
        ServiceConfiguration configuration,
        Action<IEndpointRouteBuilder, SoftSensorMonitor>? mapEndpoints = null,
        Action<ILoggingBuilder>? configureLogging = null)
    {
        this.configuration = configuration;

        // ASP.NET Core and OpenTelemetry would take more memory than all the rest, so they are loaded only when asked for.
        host = configuration.Http is null ? BuildPlainHost(Configure) : HttpEndpoints.BuildHost(configuration, Configure, mapEndpoints);
        Monitor = host.Services.GetRequiredService<SoftSensorMonitor>();

        void Configure(IHostApplicationBuilder builder)
        {
            AddConsole(builder.Logging, configuration.Logging);
            configureLogging?.Invoke(builder.Logging);
            builder.Services.AddSingleton<IHostLifetime, CallerLifetime>().AddSoftSensors(configuration);
        }
    }

    public SoftSensorMonitor Monitor { get; }

    /// <exception cref="InvalidInputException">A port is in use.</exception>
    public async Task StartAsync()
    {
        try
        {
            await host.StartAsync();
        }
        catch (Exception error) when (error is not InvalidInputException && error.GetBaseException() is SocketException cause
            && configuration.Http is { } endpoint)
        {
            throw new InvalidInputException($"Cannot serve HTTP on {endpoint}: {cause.Message}. Check Http:Port and Http:Address.", error);
        }
    }

    /// <summary>Finishes the readings that have been taken, and stops.</summary>
    public Task StopAsync() => host.StopAsync();

    public void Dispose() => host.Dispose();

    private static IHost BuildPlainHost(Action<IHostApplicationBuilder> configure)
    {
        HostApplicationBuilder builder = Host.CreateEmptyApplicationBuilder(new() { ContentRootPath = AppContext.BaseDirectory });
        configure(builder);
        return builder.Build();
    }

    private static void AddConsole(ILoggingBuilder logging, IConfiguration settings)
    {
        const string Timestamp = "yyyy-MM-ddTHH:mm:ss.fffZ";
        logging.AddFilter("Microsoft", LogLevel.Warning);

        // The host would log a failure to start with its stack trace, and the tool reports it more clearly.
        logging.AddFilter("Microsoft.Extensions.Hosting", LogLevel.None);

        // This would log every probe of /healthz while the broker is away.
        logging.AddFilter("Microsoft.Extensions.Diagnostics.HealthChecks", LogLevel.None);
        logging.AddConfiguration(settings);
        logging.AddSimpleConsole(format =>
        {
            (format.SingleLine, format.UseUtcTimestamp, format.TimestampFormat) = (true, true, Timestamp + " ");
            format.ColorBehavior = Console.IsErrorRedirected ? LoggerColorBehavior.Disabled : LoggerColorBehavior.Default;
        });
        logging.AddJsonConsole(format => (format.UseUtcTimestamp, format.TimestampFormat) = (true, Timestamp));
        logging.AddConsole(console =>
        {
            console.FormatterName = settings["Console:FormatterName"] is { Length: > 0 } name ? name : ConsoleFormatterNames.Simple;
            console.LogToStandardErrorThreshold = LogLevel.Trace;

            // A reader of the log that has stalled must not stall the estimates.
            console.QueueFullMode = ConsoleLoggerQueueFullMode.DropWrite;
        });
    }

    private sealed class CallerLifetime : IHostLifetime
    {
        public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }
}
