using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;

namespace SoftSensor.Mqtt.Formats.Json;

/// <summary>The way to a nested value, such as <c>engine.cylinders[2].pressure</c>. In it, <c>['a.b']</c> is a key spelt exactly.</summary>
internal sealed partial class FieldPath(string text)
{
    private readonly (byte[] Key, int Position)[] steps =
    [
        .. Step().Matches(text is "$" or ['$', '.' or '[', ..] ? text[1..] : text).Select(step => step.Groups["key"].Value).Select(key => (
            Encoding.UTF8.GetBytes(key),
            int.TryParse(key, NumberStyles.None, CultureInfo.InvariantCulture, out int position) ? position : -1)),
    ];

    public static bool IsPath(string field) => field.AsSpan().ContainsAny(".[");

    public JsonNode? Follow(JsonNode start) => Follow(start, null, out _);

    /// <param name="start">Where the path starts.</param>
    /// <param name="holders">Receives the nodes that the path goes through, from the start to what holds the value.</param>
    /// <param name="series">The last array whose first element the path took.</param>
    public JsonNode? Follow(JsonNode start, List<JsonNode>? holders, out JsonNode? series)
    {
        series = null;
        holders?.Clear();
        JsonNode node = start;
        foreach ((byte[] key, int position) in steps)
        {
            if ((node.IsArray ? node.ChildAt(position) : node.Child(key)) is not { } child)
            {
                return null;
            }

            series = node.IsArray && position == 0 ? node : series;
            holders?.Add(node);
            node = child;
        }

        return node;
    }

    [GeneratedRegex("""\['(?<key>.*?)'\]|\["(?<key>.*?)"\]|(?<key>[^.\[\]]+)""")]
    private static partial Regex Step();
}
