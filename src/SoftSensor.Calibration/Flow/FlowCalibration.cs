using System.Numerics.Tensors;
using MathNet.Numerics.Statistics;
using SoftSensor.Calibration.Reports;
using SoftSensor.Flow;

namespace SoftSensor.Calibration.Flow;

/// <summary>A meter turned into a model, with what was found on the way.</summary>
internal sealed class FlowCalibration
{
    /// <summary>The Reynolds number at which a meter's single figures are quoted.</summary>
    public const double TypicalReynolds = 1e5;

    private readonly Meter meter;
    private readonly Sample[] samples;

    private FlowCalibration(Meter meter, SectionLibrary shipped)
    {
        this.meter = meter;
        DevelopedFlows flows = DevelopedFlows.In(meter.Pipe);
        samples = Sample.ToLearnFrom(meter, shipped, flows);
        Weighing = Weighing.For(meter, samples);
        WeightsAt[] replicates = Array.ConvertAll(SectionRule.MonteCarlo(meter.Seed), Weighing.Over);
        WeightsAt = (reynolds, inPipe) => Mean(Array.ConvertAll(replicates, replicate => replicate(reynolds, inPipe)));
        MonteCarloError = StandardError(replicates);
        Typical = WeightTable.Node(WeightsAt, meter.Points, TypicalReynolds, flows);

        var untaught = new[] { DevelopedFlows.Smooth, flows }.Distinct().ToDictionary(inPipe => inPipe, inPipe => WeightTable.Of(WeightsAt, meter.Points, meter.Noise, inPipe));
        (FlowWeights weights, HeldOutError) = Learn(untaught, flows);
        Warnings = [.. Weighing.Warnings, .. LayoutAdvice.For(meter, Typical.NoiseGain, HeldOutError)];
        Model = new FlowModel(FlowModel.HeaderFor(meter.Probes, Describe()), meter.Pipe, meter.Noise, weights);
    }

    public FlowModel Model { get; }

    public Weighing Weighing { get; }

    /// <summary>The Monte Carlo weights.</summary>
    public WeightsAt WeightsAt { get; }

    /// <summary>The meter at <see cref="TypicalReynolds"/>.</summary>
    public WeightNode Typical { get; }

    /// <summary>The relative standard error that the integration leaves in the flow, as an RMS over the library.</summary>
    public double MonteCarloError { get; }

    /// <summary>The RMS relative error on the library's turbulent sections, each with a correction fitted without its flow.</summary>
    public double HeldOutError { get; }

    public IReadOnlyList<string> Warnings { get; }

    public static FlowCalibration Build(Meter meter) => new(meter, SectionLibrary.Shipped);

    /// <summary>Builds as if one flow were in neither the shipped library nor the user's.</summary>
    public static FlowCalibration BuildWithout(Meter meter, (string Geometry, double Reynolds) flow) =>
        new(meter with { Library = meter.Library?.Without(flow) }, SectionLibrary.Shipped.Without(flow));

    private static double[] Mean(double[][] vectors) => [.. Enumerable.Range(0, vectors[0].Length).Select(i => vectors.Average(vector => vector[i]))];

    private double StandardError(WeightsAt[] replicates) => samples.GroupBy(sample => (sample.Section.Reynolds, sample.Flows)).SelectMany(flow =>
    {
        double[][] weights = Array.ConvertAll(replicates, replicate => replicate(flow.Key.Reynolds, flow.Key.Flows));
        return flow.Select(sample => weights.Select(one => TensorPrimitives.Dot<double>(one, sample.Speeds)).StandardDeviation() / Math.Sqrt(replicates.Length));
    }).RootMeanSquare();

    private (FlowWeights Weights, double HeldOutError) Learn(Dictionary<DevelopedFlows, FlowWeights> untaught, DevelopedFlows flows)
    {
        Lesson[] lessons = [.. samples.GroupBy(sample => sample.Flows).SelectMany(pipe => Lesson.Of(pipe, untaught[pipe.Key]))];
        Lesson[] laminar = Array.FindAll(lessons, lesson => lesson.Section.IsLaminar), turbulent = Array.FindAll(lessons, lesson => lesson.Section.IsTurbulent);
        (Regime laminarRange, Regime turbulentRange) = (RegimeFit.Envelope(laminar, meter.Probes.Count), RegimeFit.Envelope(turbulent, meter.Probes.Count));
        double threshold = ThresholdFit.Of(samples, meter.Noise, inPipe => untaught[inPipe] with { Laminar = laminarRange, Turbulent = turbulentRange });

        // The paper's methods stay linear, as published.
        Func<Lesson[], CorrectionFit> correct = meter.Method == FlowMethod.WallLaw ? CorrectionFit.Best : CorrectionFit.None;
        (CorrectionFit laminarFit, CorrectionFit turbulentFit) = (correct(laminar), correct(turbulent));
        FlowWeights weights = untaught[flows] with
        {
            SuspectThreshold = threshold,
            Laminar = laminarRange.WithInterval(laminar, laminarFit.HeldOutErrors, threshold) with { Correction = laminarFit.Correction },
            Turbulent = turbulentRange.WithInterval(turbulent, turbulentFit.HeldOutErrors, threshold) with { Correction = turbulentFit.Correction },
        };
        return (weights, Math.Sqrt(turbulentFit.MeanSquare));
    }

    private OrderedDictionary<string, string> Describe() => new(
    [
        new("method", meter.Method.Name()),
        new("pipe", FormattableString.Invariant($"bore {meter.Pipe.Diameter} m, viscosity {meter.Pipe.KinematicViscosity} m²/s, roughness {meter.Pipe.Roughness} m")),
        new("probes", FormattableString.Invariant($"{meter.Probes.Count}, each with noise of {Figures.Percent(meter.Noise.Relative, 2)} and {meter.Noise.Floor} m/s")),
        .. Weighing.Fitted,
        new("noise gain", Figures.Fixed(Typical.NoiseGain, 3)),
        new("Monte Carlo", FormattableString.Invariant($"{SectionRule.MonteCarloPoints} points, seed {meter.Seed}, standard error {Figures.Percent(MonteCarloError, 4)} of the flow")),
        new("library", meter.Library is { } own ? $"{Path.GetFileName(Path.TrimEndingDirectorySeparator(own.Name))} and {SectionLibrary.Shipped.Name}" : SectionLibrary.Shipped.Name),
        new("error on the library", $"{Figures.Percent(HeldOutError, 2)} RMS in turbulent flow"),
    ]);
}
