namespace SoftSensor;

/// <summary>The names that estimates carry in both CSV and JSON.</summary>
internal static class EstimateNames
{
    public const string Quality = "quality";
    public const string Flags = "flags";

    public static string Low(string output) => output + "_low";

    public static string High(string output) => output + "_high";

    public static string Name(this Quality quality) => quality switch
    {
        SoftSensor.Quality.Good => "good",
        SoftSensor.Quality.Uncertain => "uncertain",
        _ => "bad",
    };
}
