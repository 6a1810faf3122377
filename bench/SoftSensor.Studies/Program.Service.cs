using System.CommandLine;
using SoftSensor.Studies.Service;

namespace SoftSensor.Studies;

internal static partial class Program
{
    static partial void AddService(RootCommand root)
    {
        root.Add(BrokerStudy.Command());
        root.Add(BrokerStudy.RelayCommand());
        root.Add(SoakStudy.Command());
        root.Add(FleetStudy.Command());
    }
}
