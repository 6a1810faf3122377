using System.CommandLine;
using SoftSensor.Studies.Flow;

namespace SoftSensor.Studies;

internal static partial class Program
{
    static partial void AddFlow(RootCommand root) => root.Add(new FlowStudy());
}
