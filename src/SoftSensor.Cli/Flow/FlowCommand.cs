using System.CommandLine;

namespace SoftSensor.Cli.Flow;

internal sealed class FlowCommand : Command
{
    public FlowCommand()
        : base("flow", "Design, build and score a meter that gives the flow in a pipe or a stack from a few probes.")
    {
        Add(new FlowBuildCommand());
        Add(new FlowEvaluateCommand());
        Add(new FlowDesignCommand());
        Add(new FlowProfileCommand());
    }

    public static Argument<string> Meter() =>
        new("METER") { Description = "A JSON file that gives the pipe's bore, the fluid's viscosity and the probes' positions." };
}
