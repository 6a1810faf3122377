using System.Buffers;
using System.Net.Sockets;
using System.Net.WebSockets;
using MQTTnet;
using MQTTnet.Channel;
using MQTTnet.Exceptions;
using MQTTnet.Implementations;
using SoftSensor.Mqtt.Settings;

namespace SoftSensor.Mqtt.Link.Wire;

/// <summary>TLS and WebSockets, through MQTTnet's channels. A channel cannot be polled, so one read is always under way.</summary>
internal sealed class ChannelTransport(IMqttChannel channel, PolledStream? polled, TimeSpan writeTimeout) : ITransport
{
    private static readonly TimeSpan CancellationCheck = TimeSpan.FromMilliseconds(100);

    private readonly byte[] incoming = new byte[PacketStream.ReadSize];
    private readonly ArrayBufferWriter<byte> outgoing = new();
    private Task<int>? reading;

    public static ChannelTransport Connect(MqttSettings settings, TimeSpan timeout, CancellationToken cancellation)
    {
        CertificateCheck? check = settings.Tls is null ? null : new CertificateCheck(settings.Tls, settings.Host);
        IMqttClientChannelOptions options = ChannelOptions.For(settings, check);
        PolledStream? polled = null;
        if (options is MqttClientTcpOptions tcp)
        {
            tcp.StreamProvider = polled = new PolledStream(SocketTransport.Connect(settings, timeout / 2, cancellation));
        }

        IMqttChannel channel = options is MqttClientWebSocketOptions webSocket
            ? new MqttWebSocketChannel(webSocket)
            : new MqttTcpChannel(new MqttClientOptions { ChannelOptions = options });
        using var attempt = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        attempt.CancelAfter(timeout);
        try
        {
            Task connecting = channel.ConnectAsync(attempt.Token);
            while (polled is not null && !polled.WaitFor(connecting, CancellationCheck))
            {
                attempt.Token.ThrowIfCancellationRequested();
            }

            connecting.GetAwaiter().GetResult();
            return new ChannelTransport(channel, polled, settings.KeepAlive);
        }
        catch (Exception error)
        {
            channel.Dispose();
            polled?.Dispose();
            cancellation.ThrowIfCancellationRequested();
            string cause = attempt.IsCancellationRequested ? "it did not answer" : error.GetBaseException().Message.TrimEnd('.');
            string kind = settings.WebSocketPath is null ? "TLS" : "WebSockets";
            throw check?.Complaint is { } complaint
                ? new LinkException(complaint, error) { IsRefusal = true }
                : new LinkException($"The broker cannot be reached over {kind} ({cause}). "
                    + $"Check that it is running, and that this port offers {kind}.", error);
        }
    }

    public bool WaitForInput(TimeSpan timeout)
    {
        reading ??= ReadAsync();
        return polled is null ? reading.Wait(timeout) : polled.WaitFor(reading, timeout);
    }

    public int Read(Span<byte> buffer)
    {
        int count = reading!.Result;
        reading = null;
        incoming.AsSpan(0, count).CopyTo(buffer);
        return count > 0 ? count : throw LinkException.HangUp();
    }

    public void Write(ReadOnlySpan<byte> bytes)
    {
        outgoing.ResetWrittenCount();
        outgoing.Write(bytes);
        try
        {
            channel.WriteAsync(new ReadOnlySequence<byte>(outgoing.WrittenMemory), isEndOfPacket: true, CancellationToken.None)
                .WaitAsync(writeTimeout).GetAwaiter().GetResult();
        }
        catch (TimeoutException)
        {
            throw new LinkException("The broker has stopped taking messages.");
        }
        catch (Exception error) when (IsBrokenStream(error))
        {
            throw error as LinkException ?? LinkException.HangUp(error);
        }
    }

    public void Dispose() => channel.Dispose();

    private static bool IsBrokenStream(Exception error) => error is IOException or SocketException or WebSocketException
        or MqttCommunicationException or ObjectDisposedException or OperationCanceledException
        or System.Security.Authentication.AuthenticationException;

    private async Task<int> ReadAsync()
    {
        try
        {
            return await channel.ReadAsync(incoming, 0, incoming.Length, CancellationToken.None).ConfigureAwait(false);
        }
        catch (Exception error) when (IsBrokenStream(error))
        {
            return 0;
        }
    }
}
