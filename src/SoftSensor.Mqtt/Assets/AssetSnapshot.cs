namespace SoftSensor.Mqtt.Assets;

/// <summary>A copy of an asset's latest estimate. Its arrays follow the order of <paramref name="Model"/>.</summary>
/// <param name="Name">What the filter's wildcards matched, joined by '/'; empty if it has none.</param>
/// <param name="Model">The model that the sensor is serving.</param>
/// <param name="Count">How many estimates the asset has had.</param>
/// <param name="Time">When the reading arrived.</param>
/// <param name="Quality">The estimate's quality.</param>
/// <param name="Estimates">Each output's estimate.</param>
/// <param name="Flags">Why it is not good.</param>
/// <param name="Inputs">The inputs it was made from; NaN where one could not be used.</param>
internal sealed record AssetSnapshot(
    string Name, SensorModel Model, long Count, DateTimeOffset Time, Quality Quality, Estimate[] Estimates, string[] Flags, double[] Inputs);
