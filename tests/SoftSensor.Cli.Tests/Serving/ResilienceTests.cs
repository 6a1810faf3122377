using System.Net;

namespace SoftSensor.Cli.Tests.Serving;

/// <summary>The real tool, in a process of its own, against real Mosquitto.</summary>
[Trait("Category", "Slow")]
public class ResilienceTests
{
    [Fact]
    public async Task Each_of_10000_readings_is_answered_across_a_broker_restart_a_kill_and_a_model_swap()
    {
        string[] persistent = [Mosquitto.Roomy, "persistence true"];
        using Mosquitto broker = await Mosquitto.StartAsync(persistent);
        using Plant plant = await Plant.CreateAsync(broker.Port);
        using ChildProcess listener = await plant.ListenAsync();
        using var first = new ServiceProcess(plant.Configuration);
        await first.Subscribes();

        // Pausing the service makes sure that each blow finds readings on their way.
        first.Child.Signal("STOP");
        await plant.SendAsync(0, 3000);
        first.Child.Signal("CONT");
        await broker.StopAsync();
        await broker.RunAsync(persistent);
        await Plant.HearsAll(listener, 3000);

        first.Child.Signal("STOP");
        await plant.SendAsync(3000, 3000);
        first.Child.Signal("CONT");
        await Eventually.True(() => listener.Output.Contains("\"id\":3000,", StringComparison.Ordinal));
        await first.Child.EndAsync("KILL");
        await plant.SendAsync(6000, 1000);
        using var second = new ServiceProcess(plant.Configuration);
        await second.Subscribes();

        await plant.WidenPipeAsync();
        int sent = 7000;
        for (; sent < 9900 && !second.Child.Error.Contains("new model", StringComparison.Ordinal); sent += 100)
        {
            await plant.SendAsync(sent, 100);
        }

        await second.Child.Says("now serves the new model");
        await plant.SendAsync(sent, 10_000 - sent);

        await Plant.HearsAll(listener, 10_000);
        Assert.Equal(Enumerable.Range(0, 10_000), Plant.IdsIn(listener).Distinct());
        Assert.Equal([false, true], Plant.Estimates(listener).Select(PipeSensor.IsOfWidePipe).Distinct());
    }

    [Fact]
    public async Task Health_is_truthful_while_a_broker_starts_late_forgets_the_session_and_freezes()
    {
        using Mosquitto broker = Mosquitto.Create();
        using Plant plant = await Plant.CreateAsync(broker.Port);
        using var service =
            new ServiceProcess(plant.Configuration, ["--Mqtt:KeepAliveSeconds", "3", "--Mqtt:MaxReconnectDelaySeconds", "0.2"]);
        await service.Child.Says("Waiting for 127.0.0.1");
        await service.HealthBecomes(HttpStatusCode.ServiceUnavailable);

        await broker.RunAsync();
        await ServesAgain(1);

        await broker.StopAsync();
        await service.HealthBecomes(HttpStatusCode.ServiceUnavailable);
        await broker.RunAsync();
        await ServesAgain(2);

        broker.Running.Signal("STOP");
        await service.HealthBecomes(HttpStatusCode.ServiceUnavailable);
        Assert.Equal(0, await service.MetricAsync("softsensor_subscribed"));
        broker.Running.Signal("CONT");
        await ServesAgain(3);

        Assert.InRange(await service.MetricAsync("softsensor_reconnects_total"), 2, 100);
        Assert.Equal(0, await service.Child.EndAsync());

        async Task ServesAgain(int id)
        {
            await service.HealthBecomes(HttpStatusCode.OK);
            using ChildProcess listener = await plant.ListenAsync();
            await plant.SendAsync(id, 1);
            await Eventually.True(() => Plant.IdsIn(listener).Contains(id), () => service.Child.Error);
        }
    }

    [Fact]
    public async Task Two_replicas_share_10000_readings_and_one_takes_over_when_the_other_stops()
    {
        using Mosquitto broker = await Mosquitto.StartAsync(Mosquitto.Roomy);
        using Plant plant = await Plant.CreateAsync(broker.Port);
        using ChildProcess listener = await plant.ListenAsync();
        using ServiceProcess left = Replica("left"), right = Replica("right");
        await left.HealthBecomes(HttpStatusCode.OK);
        await right.HealthBecomes(HttpStatusCode.OK);

        await plant.SendAsync(0, 10_000);
        await Plant.HearsAll(listener, 10_000);
        Assert.InRange(await left.MetricAsync("softsensor_readings_total"), 4000, 6000);
        Task sending = plant.SendAsync(10_000, 2000);
        Assert.Equal(0, await left.Child.EndAsync());
        await sending;
        await plant.SendAsync(12_000, 100);

        await Plant.HearsAll(listener, 12_100);
        Assert.Equal(Enumerable.Range(0, 12_100), Plant.IdsIn(listener).Order());

        ServiceProcess Replica(string id) =>
            new(plant.Configuration, ["--Mqtt:Group", "plant", "--Mqtt:ClientId", id, "--Mqtt:KeepAliveSeconds", "300"]);
    }

    [Fact]
    public async Task The_will_says_offline_when_the_service_is_killed()
    {
        using Mosquitto broker = await Mosquitto.StartAsync();
        using Plant plant = await Plant.CreateAsync(broker.Port);
        using ChildProcess listener = await plant.ListenAsync("softsensor/+/status");
        using var service = new ServiceProcess(plant.Configuration, ["--Http:Port="]);
        await Eventually.True(() => listener.Output.Contains("online", StringComparison.Ordinal));

        await service.Child.EndAsync("KILL");

        await Eventually.True(() => listener.Output.EndsWith("offline\n", StringComparison.Ordinal));
    }
}
