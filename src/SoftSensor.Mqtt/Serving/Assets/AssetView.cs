using SoftSensor.Mqtt.Serving.Assets;

namespace SoftSensor.Mqtt.Assets;

/// <summary>
/// An asset that has had an estimate, as it stands at each moment. Looking costs no allocation, so a whole fleet can be searched.
/// </summary>
public readonly struct AssetView
{
    private readonly Asset asset;
    private readonly SensorModel model;

    internal AssetView(Asset asset, SensorModel model) => (this.asset, this.model) = (asset, model);

    /// <inheritdoc cref="AssetSnapshot.Name"/>
    public string Name => asset.Name;

    /// <summary>The quality of its latest estimate.</summary>
    public Quality Quality => asset.Latest.Quality;

    /// <summary>When its latest reading arrived.</summary>
    public DateTimeOffset Time => asset.Latest.Time;

    /// <summary>Copies the whole of its latest estimate.</summary>
    public AssetSnapshot Snapshot() => asset.Latest.Read(asset.Name, model)!;
}
