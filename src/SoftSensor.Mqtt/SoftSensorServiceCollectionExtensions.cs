using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection.Extensions;
using Microsoft.Extensions.Hosting;
using SoftSensor.Mqtt;
using SoftSensor.Mqtt.Hosting;
using SoftSensor.Mqtt.Options;
using SoftSensor.Mqtt.Settings;

namespace Microsoft.Extensions.DependencyInjection;

/// <summary>
/// Adds the SoftSensor service to a .NET host: a hosted service that answers MQTT readings with estimates, a
/// <see cref="SoftSensorMonitor"/>, a health check named <c>softsensor</c>, and metrics on the meter <c>SoftSensor</c>. The settings and
/// models are checked as the host starts, before anything connects, and a mistake is a <see cref="SoftSensor.InvalidInputException"/>.
/// </summary>
public static class SoftSensorServiceCollectionExtensions
{
    /// <summary>Adds the service, with settings from the host's configuration.</summary>
    /// <param name="services">The host's services.</param>
    /// <param name="configuration">
    /// Holds <c>Mqtt</c>, <c>Sensors</c> and <c>StateDirectory</c>; its other keys are left to the host. Paths are relative
    /// to the file that lists the sensors. Given only a section, or no such file, they are relative to the content root.
    /// </param>
    /// <exception cref="InvalidOperationException">The service has been added already.</exception>
    public static IServiceCollection AddSoftSensors(this IServiceCollection services, IConfiguration configuration) =>
        services.AddSoftSensors(configuration, _ => { });

    /// <summary>Adds the service, with settings given in code. Paths are relative to the content root.</summary>
    /// <param name="services">The host's services.</param>
    /// <param name="configure">Sets the options.</param>
    /// <exception cref="InvalidOperationException">The service has been added already.</exception>
    public static IServiceCollection AddSoftSensors(this IServiceCollection services, Action<SoftSensorOptions> configure) =>
        services.AddSoftSensors(new ConfigurationBuilder().Build(), configure);

    /// <summary>Adds the service, with settings from the host's configuration and, over them, those given in code.</summary>
    /// <param name="services">The host's services.</param>
    /// <param name="configuration">Holds <c>Mqtt</c>, <c>Sensors</c> and <c>StateDirectory</c>.</param>
    /// <param name="configure">Sets the options. An entry with a configured sensor's name adds to that sensor's settings.</param>
    /// <exception cref="InvalidOperationException">The service has been added already.</exception>
    public static IServiceCollection AddSoftSensors(
        this IServiceCollection services, IConfiguration configuration, Action<SoftSensorOptions> configure)
    {
        ArgumentNullException.ThrowIfNull(configuration);
        ArgumentNullException.ThrowIfNull(configure);
        var options = new SoftSensorOptions();
        configure(options);
        return Add(services, provider => ReadSettings(configuration, options, provider.GetService<IHostEnvironment>()));
    }

    /// <summary>Adds the service, with the settings of a file that was read as the tool reads it.</summary>
    /// <param name="services">The host's services.</param>
    /// <param name="configuration">The file's settings. Serving HTTP and setting up the log are left to the host.</param>
    /// <exception cref="InvalidOperationException">The service has been added already.</exception>
    public static IServiceCollection AddSoftSensors(this IServiceCollection services, ServiceConfiguration configuration)
    {
        ArgumentNullException.ThrowIfNull(configuration);
        return Add(services, _ => configuration.Service);
    }

    private static IServiceCollection Add(IServiceCollection services, Func<IServiceProvider, ServiceSettings> settings)
    {
        ArgumentNullException.ThrowIfNull(services);
        if (services.Any(service => service.ServiceType == typeof(SensorService)))
        {
            throw new InvalidOperationException("AddSoftSensors has been called already. List all the sensors in one configuration.");
        }

        services.AddMetrics();
        services.TryAddSingleton(TimeProvider.System);
        services.AddSingleton(settings);
        services.AddSingleton<SensorService>();
        services.AddSingleton(provider => new SoftSensorMonitor(provider.GetRequiredService<SensorService>()));
        services.AddHostedService(provider => provider.GetRequiredService<SensorService>());
        services.AddHealthChecks().AddCheck<SensorHealthCheck>("softsensor");
        return services;
    }

    private static ServiceSettings ReadSettings(IConfiguration configuration, SoftSensorOptions options, IHostEnvironment? environment)
    {
        string? file = (configuration as IConfigurationRoot)?.Providers
            .OfType<FileConfigurationProvider>()
            .Where(provider => provider.GetChildKeys([], ServiceSettings.SensorsKey).Any())
            .Select(provider => provider.Source.FileProvider?.GetFileInfo(provider.Source.Path ?? "").PhysicalPath)
            .LastOrDefault();
        string folder = Path.GetDirectoryName(file) ?? environment?.ContentRootPath ?? Directory.GetCurrentDirectory();
        string origin = $"{file ?? folder}\n{environment?.ApplicationName}";
        return ServiceSettings.Read(new SettingsReader(configuration, folder), origin, options);
    }
}
