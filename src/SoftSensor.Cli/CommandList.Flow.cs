using System.CommandLine;
using SoftSensor.Cli.Flow;

namespace SoftSensor.Cli;

internal static partial class CommandList
{
    static partial void AddFlow(RootCommand root) => root.Add(new FlowCommand());
}
