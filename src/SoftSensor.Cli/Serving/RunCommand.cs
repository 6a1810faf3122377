using System.CommandLine;
using SoftSensor.Cli.Live;
using SoftSensor.Cli.Terminal;
using SoftSensor.Mqtt;

namespace SoftSensor.Cli.Serving;

internal sealed class RunCommand : Command
{
    private readonly ConfigurationOptions configuration;
    private readonly Option<bool> check = Flag.Of<bool>("--check", "Check the configuration and its models, and stop without connecting.");

    public RunCommand()
        : base("run", "Run the service, which takes readings over MQTT and publishes estimates until it is stopped.")
    {
        configuration = new ConfigurationOptions(this, required: true);
        Add(check);
        this.WithExamples(
            "softsensor run --config softsensor.json",
            "softsensor run --config softsensor.json --Mqtt:Host broker.example --Http:Port 8080",
            "softsensor run --config softsensor.json --check");
        SetAction(RunAsync);
    }

    private static void Describe(TextWriter output, ServiceConfiguration settings, SoftSensorMonitor service)
    {
        output.WriteTable(["sensor", "inputs", "outputs", "reads", "publishes"], service.Sensors.Select(sensor => new[]
        {
            sensor.Name,
            $"{sensor.Model.Inputs.Count}",
            string.Join(", ", sensor.Model.Outputs.Select(quantity => quantity.Name)),
            string.Join(", ", sensor.Subscriptions),
            string.Join(", ", sensor.Publications),
        }));
        output.WriteLine();
        output.WriteLine($"Broker: {service.Broker}");
        output.WriteLine($"HTTP: {(settings.Http is null ? "off" : $"http://{settings.Http}/")}");
        output.WriteLine("The configuration is valid.");
    }

    private async Task<int> RunAsync(ParseResult parsed, CancellationToken stopping)
    {
        ServiceConfiguration settings = configuration.Load(parsed);
        using var host = new ServiceHost(
            settings, (endpoints, service) => endpoints.MapLivePage(service), WindowsService.IsThisProcess ? WindowsService.AddLog : null);
        if (parsed.GetValue(check))
        {
            Describe(parsed.Output(), settings, host.Monitor);
            parsed.Warn(host.Monitor.Warnings);
            return ExitStatus.Success;
        }

        await host.StartAsync();
        await SystemdReporter.RunAsync(host.Monitor, stopping);
        await host.StopAsync();
        return ExitStatus.Success;
    }
}
