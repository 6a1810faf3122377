using System.Text.RegularExpressions;
using SoftSensor.Cli.Serving;
using SoftSensor.Mqtt;
using SoftSensor.Mqtt.Tests.Link;

namespace SoftSensor.Cli.Tests.Starting;

public class InitTests
{
    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task The_sample_reading_gets_a_good_estimate_from_the_written_configuration(bool pipe)
    {
        using var folder = new TempFolder();
        File.Copy(pipe ? Shipped.PipeModel : Shipped.EngineModel, folder.File("it's #1+.json"));
        int port = Ports.Free();
        string advice = (await ToolRun.Succeeds(
            "init", folder.File("it's #1+.json"), "--out", folder.File("etc/s.json"), "--port", $"{port}", "--http-port",
            $"{Ports.Free()}")).Output;

        using var host = new ServiceHost(ServiceConfiguration.Load(folder.File("etc/s.json")));
        await host.StartAsync();
        await Eventually.True(() => host.Monitor.IsSubscribed);
        using Peer peer = await Peer.ConnectAsync(port, Regex.Match(advice, "mosquitto_sub .* -t '(.*)'").Groups[1].Value);
        Match sample = Regex.Match(advice, $@"mosquitto_pub -h 127.0.0.1 -p {port} -t (\S+) -m '(.*)'");
        await peer.PublishAsync(sample.Groups[1].Value, sample.Groups[2].Value);
        await peer.HasReceived(1);
        Assert.Contains("\"quality\":\"good\"", peer.Payloads[0]);
        await host.StopAsync();
    }

    [Fact]
    public async Task A_control_character_in_the_models_file_name_does_not_reach_the_sensors_name()
    {
        using var folder = new TempFolder();
        string model = folder.File(OperatingSystem.IsWindows() ? "a\u0085b.json" : "a\nb.json");
        File.Copy(Shipped.PipeModel, model);

        await ToolRun.Succeeds("init", model, "--out", folder.File("s.json"));

        Assert.Equal("a-b", ServiceConfiguration.Load(folder.File("s.json")).Service.Sensors[0].Name);
    }

    [Fact]
    public async Task A_flow_meter_learns_its_installation_and_a_memory_model_is_told_to_replay()
    {
        using var folder = new TempFolder();
        string flow = (await ToolRun.Succeeds("init", Shipped.PipeModel, "--out", folder.File("flow.json"))).Output;
        string memory = (await ToolRun.Succeeds("init", Shipped.DriveModel, "--out", folder.File("memory.json"))).Output;

        Assert.True(ServiceConfiguration.Load(folder.File("flow.json")).Service.Sensors[0].ProbeHistory);
        Assert.False(ServiceConfiguration.Load(folder.File("memory.json")).Service.Sensors[0].ProbeHistory);
        Assert.Matches("warming_up.*\n *softsensor replay", memory);
        Assert.DoesNotContain("warming_up", flow);
    }

    [Fact]
    public async Task An_existing_configuration_is_kept()
    {
        using var folder = new TempFolder();
        string mine = folder.Write("s.json", "mine");
        Assert.Contains("--force", await ToolRun.Refuses("init", Shipped.PipeModel, "--out", mine));
        Assert.Equal("mine", await File.ReadAllTextAsync(mine, TestContext.Current.CancellationToken));
    }

    [Fact]
    public async Task The_embedded_broker_cannot_take_the_live_pages_port()
    {
        using var folder = new TempFolder();
        Assert.Contains(
            "cannot share port 8080", await ToolRun.Refuses("init", Shipped.PipeModel, "--out", folder.File("s.json"), "--port", "8080"));
    }

    [Fact]
    public void A_quote_in_a_name_stays_inside_the_shell_word() => Assert.Equal(@"'a'\''; b'", MosquittoLines.Quoted("a'; b"));
}
