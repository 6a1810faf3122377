using Microsoft.Extensions.Diagnostics.HealthChecks;
using SoftSensor.Mqtt.Hosting;
using SoftSensor.Mqtt.Tests.Link;

namespace SoftSensor.Mqtt.Tests.Hosting;

public class ModelSwapTests
{
    [Fact]
    public async Task A_damaged_model_is_refused_and_the_old_one_serves_until_a_sound_one_comes()
    {
        using var host = new TestHost();
        await host.StartAsync();
        using Peer peer = await Peer.ConnectAsync(host.Port, PipeSensor.Estimates);
        string path = host.Folder.File("pipe.json");

        host.Folder.Write("pipe.json", File.ReadAllText(path)[..1000]);
        await host.HealthBecomes(HealthStatus.Degraded);
        await host.Log.Says("is damaged");
        await peer.PublishAsync(PipeSensor.Readings, PipeSensor.Reading(1));
        await peer.HasReceived(1);
        TestHost.WidePipe.Save(path);
        await host.HealthBecomes(HealthStatus.Healthy);
        await peer.PublishAsync(PipeSensor.Readings, PipeSensor.Reading(2));

        await peer.HasReceived(2);
        Assert.Equal([false, true], peer.Payloads.Select(PipeSensor.IsOfWidePipe));
    }

    [Theory]
    [InlineData("rename")]
    [InlineData("rewrite")]
    [InlineData("link to the file")]
    [InlineData("link to its folder")]
    public void Each_way_of_replacing_the_file_is_noticed(string way)
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Links need privileges on Windows.");
        using var folder = new TempFolder();
        TestHost.NarrowPipe.Save(folder.File("v1/model.json"));
        TestHost.WidePipe.Save(folder.File("v2/model.json"));
        File.SetLastWriteTimeUtc(folder.File("v2/model.json"), File.GetLastWriteTimeUtc(folder.File("v1/model.json")));
        Directory.CreateSymbolicLink(folder.File("current"), "v1");
        File.CreateSymbolicLink(folder.File("model.json"), "current/model.json");
        var watched = new WatchedModel(folder.File("model.json"));
        WatchedModel.Version before = watched.Latest;
        watched.Poll();
        watched.Poll();
        Assert.Same(before, watched.Latest);

        switch (way)
        {
            case "rename":
                File.Move(folder.File("v2/model.json"), folder.File("v1/model.json"), overwrite: true);
                break;
            case "rewrite":
                File.WriteAllBytes(folder.File("v1/model.json"), File.ReadAllBytes(folder.File("v2/model.json")));
                break;
            case "link to the file":
                File.Delete(folder.File("model.json"));
                File.CreateSymbolicLink(folder.File("model.json"), "v2/model.json");
                break;
            default:
                Directory.Delete(folder.File("current"));
                Directory.CreateSymbolicLink(folder.File("current"), "v2");
                break;
        }

        watched.Poll();
        Assert.Same(before, watched.Latest);
        watched.Poll();
        Assert.Equal(Flow(TestHost.WidePipe), Flow(watched.Latest.Model), 12);
    }

    private static double Flow(SensorModel model)
    {
        var estimates = new Estimate[1];
        model.CreateEstimator().Estimate(TestHost.NarrowPipe.TypicalReading(), estimates);
        return estimates[0].Value;
    }
}
