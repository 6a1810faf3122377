namespace SoftSensor.Mqtt.Formats;

/// <summary>Takes what a decoder finds in a message.</summary>
internal interface IReadingReceiver
{
    /// <summary>Takes each reading in turn. It is valid only during the call.</summary>
    void Receive(Reading reading);

    /// <summary>Hears that the message holds further readings, which the settings leave unread.</summary>
    void ReadingsPassedOver()
    {
    }

    /// <summary>Hears that the host's own decoder threw.</summary>
    void DecoderFailed(Exception exception)
    {
    }
}
