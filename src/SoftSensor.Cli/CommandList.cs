using System.CommandLine;
using System.CommandLine.Help;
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
using SoftSensor.Cli.Terminal;

namespace SoftSensor.Cli;

internal static class CommandList
{
    public static RootCommand Create()
    {
        var root = new RootCommand("SoftSensor estimates a quantity that is hard to measure from signals that are easy to measure. "
            + "It fits a kriging model to your data, and serves the estimates over MQTT. Give --help after a command to see its options.");
        root.AddGroup("See it work", new DemoCommand());
        root.AddGroup("Make a model", new FitCommand(), new RefitCommand(), new DeriveCommand(), new FlowCommand());
        root.AddGroup("Check data or a model", new TableCommand(), new DiagnoseCommand(), new ValidateCommand(), new InspectCommand());
        root.AddGroup("Use a model", new PredictCommand(), new ExploreCommand(), new OptimiseCommand(), new ExportCommand());
        root.AddGroup("Serve estimates over MQTT", new InitCommand(), new RunCommand(), new ReplayCommand(), new LatencyCommand());
        root.AddGroup("Map a quantity that was measured at scattered places", new TrendCommand(), new VariogramCommand(), new MapCommand());
        HelpOption help = root.Options.OfType<HelpOption>().Single();
        (help.Action, help.Description) = (new HelpPage(), "Show this help.");
        root.Options.OfType<VersionOption>().Single().Description = "Show the version.";
        return root.WithExamples(
            "softsensor demo",
            "softsensor fit bench.csv --inputs speed,fuel_mass,egr --outputs NOx --out engine.json",
            "softsensor validate engine.json new-points.csv --report validation.html",
            "softsensor init engine.json",
            "softsensor run --config softsensor.json");
    }
}
