namespace SoftSensor;

/// <summary>The names that estimates carry in both CSV and JSON.</summary>
internal static class EstimateNames
{
    public const string Quality = "quality";
    public const string Flags = "flags";

    public static string Low(string output) => output + "_low";

    public static string High(string output) => output + "_high";

    /// <summary>Every field of an estimate, in order.</summary>
    public static IEnumerable<string> Fields(IEnumerable<Quantity> outputs) =>
        outputs.SelectMany(output => new[] { output.Name, Low(output.Name), High(output.Name) }).Concat([Quality, Flags]);

    public static string Name(this Quality quality) => quality switch
    {
        SoftSensor.Quality.Good => "good",
        SoftSensor.Quality.Uncertain => "uncertain",
        _ => "bad",
    };
}
