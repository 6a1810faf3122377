using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection.Extensions;
using Microsoft.Extensions.Hosting;
using SoftSensor.Mqtt.Hosting;
using SoftSensor.Mqtt.Settings;

namespace Microsoft.Extensions.DependencyInjection;

/// <summary>Adds the SoftSensor service to a .NET host.</summary>
public static class SoftSensorServiceCollectionExtensions
{
    /// <summary>
    /// Adds a hosted service that answers MQTT readings with estimates, a health check named <c>softsensor</c>, and metrics
    /// on the meter <c>SoftSensor</c>. The settings and models are checked as the host starts, before anything connects,
    /// and a mistake is a <see cref="SoftSensor.InvalidInputException"/>.
    /// </summary>
    /// <param name="services">The host's services.</param>
    /// <param name="configuration">
    /// Holds <c>Mqtt</c>, <c>Sensors</c> and <c>StateDirectory</c>; its other keys are left to the host. Paths are relative
    /// to the file that lists the sensors. Given only a section, or no such file, they are relative to the content root.
    /// </param>
    /// <exception cref="InvalidOperationException">The service has been added already.</exception>
    public static IServiceCollection AddSoftSensors(this IServiceCollection services, IConfiguration configuration)
    {
        ArgumentNullException.ThrowIfNull(services);
        ArgumentNullException.ThrowIfNull(configuration);
        return services.AddSoftSensors(provider => ReadSettings(configuration, provider.GetService<IHostEnvironment>()));
    }

    internal static IServiceCollection AddSoftSensors(this IServiceCollection services, Func<IServiceProvider, ServiceSettings> settings)
    {
        if (services.Any(service => service.ServiceType == typeof(SensorService)))
        {
            throw new InvalidOperationException("AddSoftSensors has been called already. List all the sensors in one configuration.");
        }

        services.AddMetrics();
        services.TryAddSingleton(TimeProvider.System);
        services.AddSingleton(settings);
        services.AddSingleton<SensorService>();
        services.AddHostedService(provider => provider.GetRequiredService<SensorService>());
        services.AddHealthChecks().AddCheck<SensorHealthCheck>("softsensor");
        return services;
    }

    private static ServiceSettings ReadSettings(IConfiguration configuration, IHostEnvironment? environment)
    {
        string? file = (configuration as IConfigurationRoot)?.Providers
            .OfType<FileConfigurationProvider>()
            .Where(provider => provider.GetChildKeys([], ServiceSettings.SensorsKey).Any())
            .Select(provider => provider.Source.FileProvider?.GetFileInfo(provider.Source.Path ?? "").PhysicalPath)
            .LastOrDefault();
        string folder = Path.GetDirectoryName(file) ?? environment?.ContentRootPath ?? Directory.GetCurrentDirectory();
        return ServiceSettings.Read(new SettingsReader(configuration, folder), $"{file ?? folder}\n{environment?.ApplicationName}");
    }
}
