using System.CommandLine;
using SoftSensor.Cli.Latency;
using SoftSensor.Cli.Serving;

namespace SoftSensor.Cli;

internal static partial class CommandList
{
    static partial void AddService(RootCommand root)
    {
        root.Add(new RunCommand());
        root.Add(new ReplayCommand());
        root.Add(new LatencyCommand());
    }
}
