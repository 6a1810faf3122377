using SoftSensor.Flow;

namespace SoftSensor.Calibration.Flow.Sections;

/// <summary>One section at one turn of the meter, to learn from.</summary>
/// <param name="Section">Where it came from.</param>
/// <param name="Speeds">What the probes read, in units of the bulk speed.</param>
/// <param name="Flows">Developed flow in the pipe that the section is of.</param>
internal sealed record SectionSample(Section Section, double[] Speeds, DevelopedFlows Flows)
{
    private const int Turns = 12;
    private const int MaxTurns = 400;

    /// <summary>The user's sections are turned more, until together they count this many times as much as the shipped ones.</summary>
    private const int OwnWeight = 2;

    /// <summary>Degrees between the first turns of successive sections, so that no angle is favoured across a flow.</summary>
    private const double Stagger = 13.7;

    private bool IsOwn { get; init; }

    /// <summary>What is held out together: a whole kind of fitting, but one flow of the user's, whose meter will meet that kind.</summary>
    public (string Geometry, double Reynolds) Fold => (Section.Geometry, IsOwn ? Section.Reynolds : 0);

    /// <summary>The shipped sections are of a smooth pipe, and the user's of the meter's own.</summary>
    public static SectionSample[] ToLearnFrom(SectionPoint[] points, SectionLibrary shipped, SectionLibrary? user, DevelopedFlows flows)
    {
        IReadOnlyList<Section> own = user?.Sections ?? [];
        int ownTurns = Math.Clamp(OwnWeight * Turns * shipped.Sections.Count / Math.Max(own.Count, 1), Turns, MaxTurns);
        return
        [
            .. Of(shipped.Sections, points, Turns, DevelopedFlows.Smooth),
            .. Of(own, points, ownTurns, flows).Select(sample => sample with { IsOwn = true }),
        ];
    }

    public static IEnumerable<SectionSample> Of(IEnumerable<Section> sections, SectionPoint[] points, int turns, DevelopedFlows flows) =>
        sections.SelectMany((section, index) => Section.Turns(turns)
            .Select(turn => new SectionSample(section, section.SpeedsAt(points, turn + (index * Stagger)), flows)));
}
