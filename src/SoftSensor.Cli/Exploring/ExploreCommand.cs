using System.CommandLine;
using System.Net;
using Microsoft.AspNetCore.Builder;
using SoftSensor.Cli.Terminal;
using SoftSensor.Cli.Web;

namespace SoftSensor.Cli.Exploring;

internal sealed class ExploreCommand : Command
{
    private const int UsualPort = 8080;

    private readonly Argument<string> modelPath = new("MODEL") { Description = "A model file from 'fit'." };
    private readonly Option<int?> httpPort = Flag.Of<int?>(
        "--http-port", $"Serve on this port. [default: {UsualPort}, or another if that is taken]", "P").Within(0, IPEndPoint.MaxPort);

    public ExploreCommand()
        : base("explore", "Serve a web page on which you can move a model's inputs and watch its outputs.")
    {
        Add(modelPath);
        Add(httpPort);
        this.WithExamples("softsensor explore engine.json", "softsensor explore engine.json --http-port 8081");
        SetAction(RunAsync);
    }

    /// <summary>The server, not yet started.</summary>
    public static WebApplication Create(SensorModel model, string name, int port)
    {
        var view = new ModelView(model, name);
        WebApplication app = Pages.CreateServer(new IPEndPoint(IPAddress.Loopback, port)).Build();
        app.Use(new HostNames(IPAddress.Loopback, []).GuardAsync);
        app.MapData("/explore/model", _ => view.Description);
        app.MapData("/explore/view", query => view.At(query["at"], query["across"], query["up"], query["output"]));
        app.MapPage("explore");
        return app;
    }

    private async Task RunAsync(ParseResult parsed, CancellationToken stopping)
    {
        string path = parsed.GetRequiredValue(modelPath);
        int port = parsed.GetValue(httpPort) is > 0 and int given ? given : FreePorts.UsualOrFree(parsed.GetValue(httpPort) ?? UsualPort);
        await using WebApplication app = Create(SensorModel.Load(path), Path.GetFileName(path), port);
        try
        {
            await app.StartAsync(stopping);
        }
        catch (Exception error) when (error.GetBaseException() is System.Net.Sockets.SocketException cause)
        {
            throw new InvalidInputException(
                $"Cannot serve the page on port {port}: {cause.Message}. Give another with --http-port.", error);
        }

        parsed.Output().WriteLine($"Open http://127.0.0.1:{port}/ to explore the model. Ctrl-C stops it.");
        await parsed.Output().FlushAsync(stopping);
        await Task.Delay(Timeout.Infinite, stopping).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await app.StopAsync(CancellationToken.None);
    }
}
