using System.CommandLine;
using SoftSensor.Cli.Diagnosis;

namespace SoftSensor.Cli;

internal static partial class CommandList
{
    static partial void AddDiagnose(RootCommand root) => root.Add(new DiagnoseCommand());
}
