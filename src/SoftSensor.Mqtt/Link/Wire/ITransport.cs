namespace SoftSensor.Mqtt.Link.Wire;

/// <summary>A stream of bytes to the broker. Each way of failing is a <see cref="LinkException"/>.</summary>
internal interface ITransport : IDisposable
{
    /// <summary>Whether there is something to read, or the stream has ended, within the time given.</summary>
    bool WaitForInput(TimeSpan timeout);

    /// <summary>The same for more than one PUBACK. A transport that cannot wait for that says no at once.</summary>
    bool WaitPastAcknowledgement(TimeSpan timeout) => false;

    /// <summary>Reads at least one byte, after <see cref="WaitForInput"/> has said that it can.</summary>
    int Read(Span<byte> buffer);

    void Write(ReadOnlySpan<byte> bytes);
}
