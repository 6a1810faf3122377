using System.CommandLine;
using SoftSensor.Studies.Accuracy;

namespace SoftSensor.Studies;

internal static partial class Program
{
    static partial void AddAccuracy(RootCommand root) => root.Add(AccuracyCommand.Create());
}
