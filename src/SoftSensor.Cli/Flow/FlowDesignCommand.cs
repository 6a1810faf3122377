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

    private readonly Option<int> probes =
        new Option<int>("--probes") { Description = "Place this many probes.", HelpName = "N", Required = true }
            .Within(FlowModel.MinProbes, FlowModel.MaxProbes);

    private readonly Option<double> diameter =
        new Option<double>("--diameter") { Description = "Design for this inner diameter.", HelpName = "metres", Required = true }
            .Within(MeterLimits.MinDiameter, MeterLimits.MaxDiameter);

    private readonly Option<double> viscosity =
        Flag.Of<double>("--viscosity", "Design for this kinematic viscosity. The default is that of water.", "m²/s").Default(1e-6)
            .Within(MeterLimits.MinViscosity, MeterLimits.MaxViscosity);

    private readonly Option<double> clearance =
        Flag.Of<double>("--clearance", "Keep the probes at least this far from the wall, as a fraction of the radius.", "fraction")
            .Default(Usual.Clearance).Within(0.01, 0.8);

    private readonly Option<double> spacing =
        Flag.Of<double>("--spacing", "Keep the probes at least this far apart, as a fraction of the radius.", "fraction")
            .Default(Usual.Spacing).Within(0, 2);

    private readonly Option<double> noise =
        Flag.Of<double>("--noise", "Allow for this much noise on each probe, as a fraction of its reading.", "fraction")
            .Default(ProbeNoise.Ordinary).Within(0, MeterLimits.MaxNoise);

    private readonly Option<string> library =
        Flag.Of<string>("--library", "Design for the flow profiles in this folder instead of the built-in simulated ones.", "FOLDER");

    private readonly Option<string> meterPath = CommonOptions.Out("Write the meter file here.");
    private readonly Option<string> report = CommonOptions.Report();
    private readonly OutputGuard guard;

    public FlowDesignCommand()
        : base("design", "Find the probe positions that give the smallest error, and compare with fewer or more probes.")
    {
        Array.ForEach<Option>([probes, diameter, meterPath, report], Add);
        this.AddGroup("The fluid and the probes", viscosity, clearance, spacing, noise, library);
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
