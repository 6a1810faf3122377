using System.CommandLine;
using SoftSensor.Studies.Drift;

namespace SoftSensor.Studies;

internal static partial class Program
{
    static partial void AddDrift(RootCommand root) => root.Add(DriftStudy.Create());
}
