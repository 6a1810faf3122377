using System.Collections.Concurrent;
using System.Text.Json;
using SoftSensor.Cli.Terminal;
using SoftSensor.Mqtt.Assets;
using SoftSensor.Mqtt.Link.Messages;

namespace SoftSensor.Cli.Demo;

/// <summary>Pairs each estimate that comes back from the broker with the truth behind its reading.</summary>
internal sealed class Scoreboard(IReadOnlyList<SimulatedAsset> assets)
{
    private const int ReadingsRemembered = 1000;
    private readonly ConcurrentDictionary<long, (SimulatedAsset Asset, double[] Truth)> awaited = new();
    private readonly ConcurrentDictionary<SimulatedAsset, (string[][] Rows, string Flags)> latest = new();
    private readonly ConcurrentQueue<Moment> recent = new();
    private long sent;

    public static IReadOnlyList<string> Header { get; } = ["asset", "output", "estimate", "95% interval", "truth", "quality"];

    public bool IsComplete => awaited.IsEmpty;

    public IReadOnlyList<string[]> Rows => [.. assets.SelectMany(asset => latest.GetValueOrDefault(asset).Rows ?? [])];

    /// <summary>A line for each flag, since flags would not fit beside the figures.</summary>
    public IEnumerable<string> FlagLines => assets.SelectMany(asset => (latest.GetValueOrDefault(asset).Flags ?? "")
        .Split(' ', StringSplitOptions.RemoveEmptyEntries)
        .Select(flag => $"{asset.Label}: {flag}".Printable()));

    /// <summary>The truth behind an estimate, or null for a reading that was not simulated here.</summary>
    public double[]? TruthOf(AssetSnapshot asset) => recent.LastOrDefault(moment => moment.Inputs.SequenceEqual(asset.Inputs))?.Truth;

    /// <summary>Remembers a reading's truth, and gives the id to send it under.</summary>
    public long Expect(SimulatedAsset asset, Moment moment)
    {
        recent.Enqueue(moment);
        _ = recent.Count > ReadingsRemembered && recent.TryDequeue(out _);
        awaited[++sent] = (asset, moment.Truth);
        awaited.TryRemove(sent - ReadingsRemembered, out _);
        return sent;
    }

    public void Receive(in InboundMessage message)
    {
        try
        {
            using var document = JsonDocument.Parse(message.Payload.ToArray());
            JsonElement estimate = document.RootElement;
            if (awaited.TryGetValue(estimate.GetProperty("id").GetInt64(), out var reading))
            {
                latest[reading.Asset] = (
                    [.. reading.Asset.Model.Outputs.Zip(reading.Truth, (output, truth) => Row(reading.Asset, output, estimate, truth))],
                    string.Join(' ', estimate.GetProperty(EstimateNames.Flags).EnumerateArray().Select(flag => flag.GetString())));
                awaited.TryRemove(estimate.GetProperty("id").GetInt64(), out _);
            }
        }
        catch (Exception error) when (error is JsonException or KeyNotFoundException or InvalidOperationException or FormatException)
        {
            // A user who is listening in may publish too, and those messages have no truth to stand beside.
        }
    }

    private static string[] Row(SimulatedAsset asset, Quantity output, JsonElement estimate, double truth)
    {
        double Number(string name) => estimate.TryGetProperty(name, out JsonElement field) ? field.GetDouble() : double.NaN;
        return
        [
            asset.Label,
            output.Label(),
            Figures.Round(Number(output.Name)),
            $"{Figures.Round(Number(EstimateNames.Low(output.Name)))} to {Figures.Round(Number(EstimateNames.High(output.Name)))}",
            Figures.Round(truth),
            estimate.GetProperty(EstimateNames.Quality).GetString() ?? "",
        ];
    }
}
