using System.Globalization;
using System.Text;

namespace SoftSensor.Mqtt.Payloads;

/// <summary>The way to a nested value, such as <c>engine.cylinders[2].pressure</c>.</summary>
internal sealed class FieldPath(string text)
{
    private readonly (byte[] Key, int Position)[] steps =
    [
        .. (text.StartsWith("$.", StringComparison.Ordinal) ? text[2..] : text)
            .Split(['.', '[', ']'], StringSplitOptions.RemoveEmptyEntries)
            .Select(step => (Encoding.UTF8.GetBytes(step), int.TryParse(step, NumberStyles.None, CultureInfo.InvariantCulture, out int position) ? position : -1)),
    ];

    public static bool IsPath(string field) => field.AsSpan().ContainsAny(".[");

    public JsonNode? Follow(JsonNode start)
    {
        JsonNode? node = start;
        foreach ((byte[] key, int position) in steps)
        {
            node = node is { IsArray: true } list ? list.ChildAt(position) : node?.Child(key);
        }

        return node;
    }
}
