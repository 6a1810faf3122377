using System.Net;
using System.Net.Sockets;
using MQTTnet.Channel;

namespace SoftSensor.Mqtt.Link.Wire;

/// <summary>Lies under TLS, and lets the thread that waits for input decrypt it too, with no hop through the thread pool.</summary>
internal sealed class PolledStream(SocketTransport plain) : NetworkStream(plain.Socket, ownsSocket: true), IMqttClientStreamProvider
{
    private TaskCompletionSource? readable;

    public Task<Stream> ConnectAsync(EndPoint brokerEndPoint, CancellationToken cancellationToken) => Task.FromResult<Stream>(this);

    /// <summary>Carries on a task that reads this stream for as long as there is input, and says whether it has ended.</summary>
    public bool WaitFor(Task reader, TimeSpan timeout)
    {
        for (; !reader.IsCompleted && plain.WaitForInput(timeout); timeout = TimeSpan.Zero)
        {
            Interlocked.Exchange(ref readable, null)?.SetResult();
        }

        return reader.IsCompleted;
    }

    public override async ValueTask<int> ReadAsync(Memory<byte> buffer, CancellationToken cancellationToken = default)
    {
        await (readable = new TaskCompletionSource()).Task.ConfigureAwait(false);
        return buffer.IsEmpty ? 0 : plain.Read(buffer.Span);
    }

    public override ValueTask WriteAsync(ReadOnlyMemory<byte> buffer, CancellationToken cancellationToken = default)
    {
        plain.Write(buffer.Span);
        return ValueTask.CompletedTask;
    }
}
