using System.Text;
using SoftSensor.Mqtt.Estimates;
using SoftSensor.Mqtt.Formats;
using SoftSensor.Mqtt.Serving.Assets;

namespace SoftSensor.Mqtt.Serving.Estimates;

/// <summary>Those in the host who want a sensor's estimates. While there are none, it costs nothing.</summary>
internal sealed class EstimateObservers(SensorContext context)
{
    public event EventHandler<EstimateEventArgs>? Estimated;

    public void Notify(Asset asset, SensorModel model, in Answer answer)
    {
        if (Estimated is not { } observers)
        {
            return;
        }

        var estimate = new EstimateEventArgs(context.Name, asset.Latest.Read(asset.Name, model)!, Text(answer.Id), Text(answer.Ts));
        foreach (EventHandler<EstimateEventArgs> observer in Delegate.EnumerateInvocationList(observers))
        {
            try
            {
                observer(null, estimate);
            }
            catch (Exception error)
            {
                // The host's mistake must not cost the rest of a batch its estimates.
                context.Log.ObserverFailed(context.Name, error);
            }
        }
    }

    private static string? Text(ReadOnlySpan<byte> json) => json.IsEmpty ? null : Encoding.UTF8.GetString(json);
}
