using SoftSensor.Flow;

namespace SoftSensor.Calibration.Flow.Sections;

/// <summary>What a meter's probes read in a known flow.</summary>
/// <param name="Speeds">In m/s.</param>
/// <param name="Flow">The truth, in m³/s.</param>
internal sealed record SimulatedReading(double[] Speeds, double Flow);

/// <summary>The axial speed over one cross-section, in units of its mean.</summary>
/// <param name="Id">Its name.</param>
/// <param name="Geometry">The kind of fitting upstream. Sections of one kind are alike, so they are held out together.</param>
/// <param name="Reynolds">The flow's Reynolds number.</param>
/// <param name="Distance">How many diameters behind the fitting it lies.</param>
/// <param name="Field">The speeds.</param>
internal sealed record Section(string Id, string Geometry, double Reynolds, double Distance, PolarField Field)
{
    public bool IsTurbulent => Reynolds >= DevelopedFlow.TurbulentFrom;

    public bool IsLaminar => Reynolds <= DevelopedFlow.LaminarUpTo;

    /// <summary>Turns of the meter, in degrees. Steps of the golden angle spread evenly whatever the meter's symmetry.</summary>
    public static IEnumerable<double> Turns(int count) => Enumerable.Range(0, count).Select(turn => turn * 180 * (3 - Math.Sqrt(5)) % 360);

    /// <summary>The speeds at some points, turned about the axis, in units of the bulk speed.</summary>
    public double[] SpeedsAt(SectionPoint[] points, double turnDegrees) =>
        Array.ConvertAll(points, point => Field.At(point.R, point.Angle + turnDegrees));

    /// <summary>A turbulent section's distortion, laid on another profile at another Reynolds number.</summary>
    public Section MovedTo(RadialProfile profile, double reynolds)
    {
        DevelopedFlow own = DevelopedFlows.Smooth.At(Reynolds);
        PolarField field = Field.Reshaped(r => Math.Max(profile.At(r), DevelopedFlow.MinScale) / own.ScaleAt(r));
        return this with { Reynolds = reynolds, Field = field };
    }

    /// <summary>The reading of a turned meter, at the section's own Reynolds number unless another is given.</summary>
    public SimulatedReading Read(Pipe pipe, IReadOnlyList<Probe> probes, double turnDegrees, double? reynolds = null)
    {
        double bulk = pipe.BulkSpeedAt(reynolds ?? Reynolds);
        return new SimulatedReading([.. probes.Select(probe => bulk * Field.At(probe.R, probe.Angle + turnDegrees))], bulk * pipe.Area);
    }
}
