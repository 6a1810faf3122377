using System.Buffers.Text;

namespace SoftSensor.Mqtt.Serving.Assets;

/// <summary>
/// The number that <c>replay</c> puts first in each reading, which rises from one run to the next. Nothing else could tell a log that is
/// played again from readings that are delivered again.
/// </summary>
internal static class Recording
{
    public const string Field = "softsensor_replay";

    /// <summary>Stands for readings that are not replayed.</summary>
    public const long None = 0;

    private static readonly byte[] Start = System.Text.Encoding.UTF8.GetBytes($"{{\"{Field}\":");

    public static long Of(ReadOnlySpan<byte> payload) =>
        payload.StartsWith(Start) && Utf8Parser.TryParse(payload[Start.Length..], out long number, out _) ? Math.Max(None, number) : None;
}
