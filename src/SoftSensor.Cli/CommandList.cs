using System.CommandLine;
using SoftSensor.Cli.Applying;
using SoftSensor.Cli.Demo;
using SoftSensor.Cli.Starting;

namespace SoftSensor.Cli;

/// <summary>Each area adds its commands in its own part of this class.</summary>
internal static partial class CommandList
{
    public static RootCommand Create()
    {
        var root = new RootCommand("Software sensors: calibrate a kriging model, and serve its estimates over MQTT.");
        root.Add(new DemoCommand());
        AddFit(root);
        root.Add(new PredictCommand());
        root.Add(new ValidateCommand());
        AddDiagnose(root);
        AddFlow(root);
        AddSurfaces(root);
        root.Add(new InitCommand());
        AddService(root);
        return root;
    }

    static partial void AddFit(RootCommand root);

    static partial void AddDiagnose(RootCommand root);

    static partial void AddFlow(RootCommand root);

    static partial void AddSurfaces(RootCommand root);

    static partial void AddService(RootCommand root);
}
