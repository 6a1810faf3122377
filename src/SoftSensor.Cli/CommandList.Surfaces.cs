using System.CommandLine;
using SoftSensor.Cli.Surfaces;

namespace SoftSensor.Cli;

internal static partial class CommandList
{
    static partial void AddSurfaces(RootCommand root)
    {
        root.Add(new TrendCommand());
        root.Add(new VariogramCommand());
        root.Add(new MapCommand());
    }
}
