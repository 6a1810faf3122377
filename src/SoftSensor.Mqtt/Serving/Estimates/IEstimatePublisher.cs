using SoftSensor.Mqtt.Formats;
using SoftSensor.Mqtt.Serving.Assets;

namespace SoftSensor.Mqtt.Serving.Estimates;

/// <summary>Encodes and sends estimates in one format.</summary>
internal interface IEstimatePublisher
{
    void Publish(Asset asset, in Answer answer);
}
