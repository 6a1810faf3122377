using SoftSensor.Flow;

namespace SoftSensor.Calibration.Flow;

/// <summary>One section at one turn of the meter, to learn from.</summary>
/// <param name="Section">Where it came from.</param>
/// <param name="Speeds">What the probes read, in units of the bulk speed.</param>
/// <param name="Flows">Developed flow in the pipe that the section is of.</param>
internal sealed record Sample(Section Section, double[] Speeds, DevelopedFlows Flows)
{
    private const int Turns = 18;
    private const int MostTurns = 240;

    /// <summary>Degrees between the first turns of successive sections, so that no angle is favoured across a flow.</summary>
    private const double Stagger = 13.7;

    /// <summary>The shipped sections are of a smooth pipe, and the user's of the meter's own. Theirs are turned more, so that they count twice as much.</summary>
    public static Sample[] ToLearnFrom(Meter meter, SectionLibrary shipped, DevelopedFlows flows)
    {
        IReadOnlyList<Section> own = meter.Library?.Sections ?? [];
        int ownTurns = Math.Clamp(2 * Turns * shipped.Sections.Count / Math.Max(own.Count, 1), Turns, MostTurns);
        return [.. Of(shipped.Sections, meter.Points, Turns, DevelopedFlows.Smooth), .. Of(own, meter.Points, ownTurns, flows)];
    }

    public static IEnumerable<Sample> Of(IEnumerable<Section> sections, SectionPoint[] points, int turns, DevelopedFlows flows) =>
        sections.SelectMany((section, index) => Section.Turns(turns).Select(turn => new Sample(section, section.Sample(points, turn + (index * Stagger)), flows)));
}
