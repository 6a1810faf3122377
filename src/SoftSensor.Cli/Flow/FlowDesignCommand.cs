using System.CommandLine;
using SoftSensor.Calibration.Flow.Design;
using SoftSensor.Calibration.Flow.Meters;
using SoftSensor.Calibration.Flow.Reports;
using SoftSensor.Calibration.Flow.Sections;
using SoftSensor.Cli.Terminal;
using SoftSensor.Flow;

namespace SoftSensor.Cli.Flow;

internal sealed class FlowDesignCommand : Command
{
    private static readonly LayoutOptions Usual = new();

    private readonly Option<int> probes = new Option<int>("--probes") { Description = "How many probes to place.", Required = true }
        .Within(FlowModel.MinProbes, FlowModel.MaxProbes);

    private readonly Option<double> diameter =
        new Option<double>("--diameter") { Description = "The pipe's bore, in metres.", Required = true }
            .Within(MeterLimits.MinDiameter, MeterLimits.MaxDiameter);

    private readonly Option<double> viscosity =
        Flag.Of<double>("--viscosity", "The fluid's kinematic viscosity, in m²/s. The default is water's.").Default(1e-6)
            .Within(MeterLimits.MinViscosity, MeterLimits.MaxViscosity);

    private readonly Option<double> clearance =
        Flag.Of<double>("--clearance", "The least distance to the wall, as a fraction of the radius.")
            .Default(Usual.Clearance).Within(0.01, 0.8);

    private readonly Option<double> spacing =
        Flag.Of<double>("--spacing", "The least distance between probes, as a fraction of the radius.")
            .Default(Usual.Spacing).Within(0, 2);

    private readonly Option<double> noise =
        Flag.Of<double>("--noise", "The probes' noise, as a fraction of the reading.")
            .Default(ProbeNoise.Ordinary).Within(0, MeterLimits.MaxNoise);

    private readonly Option<string> library =
        Flag.Of<string>("--library", "The sections to design for, instead of the shipped simulated ones.", "FOLDER");

    private readonly Option<string> meterPath = CommonOptions.Out("The meter file to write.");
    private readonly Option<string> report = CommonOptions.Report();
    private readonly OutputGuard guard;

    public FlowDesignCommand()
        : base("design", "Place probes so that the flow's error is least, and show what fewer or more would do.")
    {
        Array.ForEach<Option>([probes, diameter, viscosity, clearance, spacing, noise, library, meterPath, report], Add);
        guard = new OutputGuard(this);
        this.WithExamples("softsensor flow design --probes 12 --diameter 0.3 --clearance 0.1 --out meter-12.json");
        SetAction((parsed, cancellation) => Task.Run(() => Run(parsed, cancellation), cancellation));
    }

    private void Run(ParseResult parsed, CancellationToken cancellation)
    {
        var blank = new Meter(new Pipe(parsed.GetValue(diameter), parsed.GetValue(viscosity)), [])
        {
            Noise = new ProbeNoise(parsed.GetValue(noise)),
            Library = parsed.GetValue(library) is { } folder ? SectionLibrary.Read(folder) : null,
        };
        string path = parsed.GetRequiredValue(meterPath);
        guard.Check(parsed, blank.Library?.Files ?? [], (path, FileKind.Meter), (parsed.GetValue(report), FileKind.Report));
        var limits = new LayoutOptions(parsed.GetValue(clearance), parsed.GetValue(spacing));
        var design = parsed.WithProgress(progress => MeterDesign.Find(blank, parsed.GetValue(probes), limits, progress, cancellation));
        MeterFile.Write(design.Chosen.Meter, path);
        parsed.Save(report, reportPath => FlowReports.OfDesign(design).Save(reportPath));

        TextWriter output = parsed.Output();
        output.WriteTable(MeterDesign.Header, design.Rows);
        output.WriteLine();
        output.WriteLine(MeterDesign.Caveat);
        output.WriteLine($"Wrote {path}, with probes {design.Chosen.Rings}.".Printable());
    }
}
