using System.CommandLine;
using SoftSensor.Cli.Fitting;

namespace SoftSensor.Cli;

internal static partial class CommandList
{
    static partial void AddFit(RootCommand root)
    {
        root.Add(new FitCommand());
        root.Add(new InspectCommand());
    }
}
