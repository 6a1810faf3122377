using System.CommandLine;
using SoftSensor.Cli.Applying;
using SoftSensor.Cli.Demo;
using SoftSensor.Cli.Diagnosis;
using SoftSensor.Cli.Exploring;
using SoftSensor.Cli.Export;
using SoftSensor.Cli.Fitting;
using SoftSensor.Cli.Flow;
using SoftSensor.Cli.Latency;
using SoftSensor.Cli.Serving;
using SoftSensor.Cli.Starting;
using SoftSensor.Cli.Surfaces;
using SoftSensor.Cli.Tables;

namespace SoftSensor.Cli;

internal static class CommandList
{
    public static RootCommand Create() => new("Software sensors: calibrate a kriging model, and serve its estimates over MQTT.")
    {
        new DemoCommand(),
        new FitCommand(),
        new RefitCommand(),
        new DeriveCommand(),
        new PredictCommand(),
        new ValidateCommand(),
        new InspectCommand(),
        new ExportCommand(),
        new TableCommand(),
        new ExploreCommand(),
        new OptimiseCommand(),
        new DiagnoseCommand(),
        new FlowCommand(),
        new TrendCommand(),
        new VariogramCommand(),
        new MapCommand(),
        new InitCommand(),
        new RunCommand(),
        new ReplayCommand(),
        new LatencyCommand(),
    };
}
