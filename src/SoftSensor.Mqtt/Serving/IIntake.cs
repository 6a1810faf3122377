using SoftSensor.Mqtt.Link.Messages;

namespace SoftSensor.Mqtt.Serving;

/// <summary>The part of a pipeline that handles one kind of incoming message.</summary>
internal interface IIntake
{
    IEnumerable<Subscription> Subscriptions { get; }

    /// <summary>False if the topic is not one of these.</summary>
    bool Process(in InboundMessage message);

    /// <summary>Called after each time that the subscriptions are made.</summary>
    void Connected()
    {
    }

    /// <summary>Called several times a second.</summary>
    void Tick()
    {
    }
}
