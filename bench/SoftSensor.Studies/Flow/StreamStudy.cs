using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;
using SoftSensor.Calibration.Flow.Evaluation;
using SoftSensor.Calibration.Flow.Learning;
using SoftSensor.Calibration.Flow.Meters;
using SoftSensor.Calibration.Flow.Sections;
using SoftSensor.Flow;

namespace SoftSensor.Studies.Flow;

/// <summary>The probe history on simulated streams: each turbulent section, with a varying flow and 1% of noise.</summary>
internal sealed class StreamStudy(Meter meter)
{
    private const int Onset = 200, Length = 600, Soon = 20, TrialsOfEachSection = 4;
    private const double Noise = 0.01, Swing = 0.3, Period = 150;

    private readonly Random random = new(1);
    private readonly Section[] sections = [.. SectionLibrary.Shipped.Sections.Where(section => section.IsTurbulent)];
    private readonly Dictionary<string, FlowModel> models = SectionLibrary.Shipped.Sections.Where(section => section.IsTurbulent)
        .Select(section => section.Geometry).Distinct()
        .ToDictionary(kind => kind, kind => MeterFit.Without(meter, kind).Model);

    /// <summary>What a probe reads, from its true speed, its speed at the onset, and the readings since.</summary>
    private delegate double Fault(double speed, double atOnset, int age);

    public static string[] Header =>
        [$"from reading {Onset}", $"named within {Soon}", "named at all", "median delay", "another suspect", "RMS", "coverage"];

    public IEnumerable<string[]> Rows =>
    [
        Row("nothing", null),
        Row("another section", null, moves: true),
        Row("one at 0.85", (speed, _, _) => 0.85 * speed),
        Row("one at 0.95", (speed, _, _) => 0.95 * speed),
        Row("one loses 0.05% a reading", (speed, _, age) => speed * (1 - (0.0005 * age))),
        Row("one frozen", (_, atOnset, _) => atOnset),
    ];

    private string[] Row(string name, Fault? fault, bool moves = false)
    {
        var runs = sections.SelectMany(section => Enumerable.Range(0, TrialsOfEachSection)
            .Select(_ => Run(section, moves ? sections[random.Next(sections.Length)] : section, fault))).ToList();
        var scores = TrialScores.Of(runs.SelectMany(run => run.Trials));
        double[] delays = [.. runs.Where(run => run.Delay > 0).Select(run => (double)run.Delay)];
        return
        [
            name,
            Figures.Percent((double)delays.Count(delay => delay <= Soon) / runs.Count),
            Figures.Percent((double)delays.Length / runs.Count),
            Figures.Fixed(delays.Median(), 0),
            Figures.Percent(scores.SuspectShare, 2),
            Figures.Percent(scores.Rms, 2),
            Figures.Percent(scores.Coverage),
        ];
    }

    /// <returns>After how many faulty readings the probe was named, or 0; and the readings from the onset.</returns>
    private (int Delay, List<Trial> Trials) Run(Section before, Section after, Fault? fault)
    {
        FlowModel model = models[before.Geometry];
        Sensor sensor = model.CreateSensor(new SensorOptions { ProbeHistory = true });
        (int probe, double turn, double phase) = (random.Next(meter.Probes.Count), 360 * random.NextDouble(), random.NextDouble());
        string? flag = fault is null ? null : QualityFlags.ProbeSuspect + meter.Probes[probe].Name;
        (int delay, double atOnset, List<Trial> trials) = (0, 0, []);
        var flow = new Estimate[1];

        // The onset falls anywhere in a block of the history.
        for (int age = -Onset - random.Next(ProbeHistory.BlockLength); age < Length - Onset; age++)
        {
            Section section = age < 0 ? before : after;
            double reynolds = section.Reynolds * (1 + (Swing * double.SinPi(2 * (phase + (age / Period)))));
            (double[] speeds, double truth) = section.Read(model.Pipe, model.Probes, turn, reynolds);
            speeds = Array.ConvertAll(speeds, speed => speed * Normal.Sample(random, 1, Noise));
            atOnset = age <= 0 ? speeds[probe] : atOnset;
            speeds[probe] = age >= 0 && fault is not null ? fault(speeds[probe], atOnset, age) : speeds[probe];
            sensor.Update(age, speeds, flow);
            if (age >= 0)
            {
                string[] suspects = Array.FindAll(
                    sensor.Flags.ToArray(), one => one.StartsWith(QualityFlags.ProbeSuspect, StringComparison.Ordinal));
                delay = delay == 0 && suspects.Contains(flag) ? age + 1 : delay;
                double error = (flow[0].Value / truth) - 1, halfWidth = (flow[0].High - flow[0].Value) / truth;
                trials.Add(new Trial(after, error, halfWidth, suspects.Count(one => one != flag)));
            }
        }

        return (delay, trials);
    }
}
