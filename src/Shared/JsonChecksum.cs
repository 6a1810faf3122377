using System.Globalization;
using System.Text.Json;

namespace SoftSensor.Storage;

/// <summary>
/// Detects damage to JSON values: a changed digit would otherwise give wrong estimates in silence. It ignores layout,
/// the spelling of numbers and the order of keys, so reformatting a file is no damage. It is not a signature.
/// </summary>
[Microsoft.CodeAnalysis.Embedded]
internal static class JsonChecksum
{
    public static string Of(JsonElement element) => Hash(element).ToString("x16", CultureInfo.InvariantCulture);

    /// <summary>The checksum of an object that has just these fields.</summary>
    public static string Of(IEnumerable<JsonProperty> fields) => Hash(fields).ToString("x16", CultureInfo.InvariantCulture);

    private static ulong Hash(IEnumerable<JsonProperty> fields) =>
        fields.Aggregate((ulong)JsonValueKind.Object, (hash, field) => hash + Mix(Hash(field.Name), Hash(field.Value)));

    private static ulong Hash(JsonElement element)
    {
        ulong hash = (ulong)element.ValueKind;
        switch (element.ValueKind)
        {
            case JsonValueKind.Object:
                return Hash(element.EnumerateObject());
            case JsonValueKind.Array:
                foreach (JsonElement item in element.EnumerateArray())
                {
                    hash = Mix(hash, Hash(item));
                }

                return hash;
            case JsonValueKind.Number:
                // Adding zero turns -0 into 0, as some formatters do.
                return Mix(hash, BitConverter.DoubleToUInt64Bits(element.GetDouble() + 0.0));
            case JsonValueKind.String:
                return Hash(element.GetString()!);
            default:
                return hash;
        }
    }

    public static ulong Hash(string text) => text.Aggregate((ulong)text.Length, (hash, letter) => Mix(hash, letter));

    private static ulong Mix(ulong hash, ulong value)
    {
        const ulong Odd = 0x9E3779B97F4A7C15;
        hash = ((hash * Odd) ^ value) * Odd;
        return hash ^ (hash >> 32);
    }
}
