using System.Net;
using System.Net.Sockets;
using MQTTnet.Channel;

namespace SoftSensor.Mqtt.Link.Wire;

/// <summary>Lies under TLS, and lets the thread that waits for input decrypt it too, with no hop through the thread pool.</summary>
internal sealed class PolledStream(SocketTransport plain) : NetworkStream(plain.Socket, ownsSocket: true), IMqttClientStreamProvider
{
    private TaskCompletionSource? readable;

    public Task<Stream> ConnectAsync(EndPoint brokerEndPoint, CancellationToken cancellationToken) => Task.FromResult<Stream>(this);

    /// <summary>Continues the read that is under way on this thread, if there is input in time.</summary>
    public bool TryResume(TimeSpan timeout) =>
        plain.WaitForInput(timeout) && Interlocked.Exchange(ref readable, null)?.TrySetResult() == true;

    public override async ValueTask<int> ReadAsync(Memory<byte> buffer, CancellationToken cancellationToken = default)
    {
        if (buffer.IsEmpty)
        {
            return 0;
        }

        await (readable = new TaskCompletionSource()).Task.ConfigureAwait(false);
        return plain.Read(buffer.Span);
    }

    public override ValueTask WriteAsync(ReadOnlyMemory<byte> buffer, CancellationToken cancellationToken = default)
    {
        plain.Write(buffer.Span);
        return ValueTask.CompletedTask;
    }
}
