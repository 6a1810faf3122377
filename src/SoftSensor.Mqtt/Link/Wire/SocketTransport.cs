using System.Net;
using System.Net.Sockets;
using System.Runtime.InteropServices;
using SoftSensor.Mqtt.Settings;

namespace SoftSensor.Mqtt.Link.Wire;

/// <summary>Plain TCP on a blocking socket: the kernel wakes the thread that estimates, with no hop through the thread pool.</summary>
internal sealed class SocketTransport(Socket socket) : ITransport
{
    private const int LongestBarePubAck = 6;

    private int wakingBytes = 1;
    private bool owesAcknowledgement;

    public Socket Socket => socket;

    public static SocketTransport Connect(MqttSettings settings, TimeSpan timeout, CancellationToken cancellation)
    {
        string cause = "it has no address";
        foreach (IPAddress address in Resolve(settings.Host, cancellation))
        {
            Socket? socket = null;
            using var attempt = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
            try
            {
                socket = new Socket(address.AddressFamily, SocketType.Stream, ProtocolType.Tcp) { NoDelay = true };
                attempt.CancelAfter(timeout);
                using (attempt.Token.Register(socket.Dispose))
                {
                    socket.Connect(address, settings.Port);
                }

                socket.SendTimeout = (int)settings.KeepAlive.TotalMilliseconds;
                return new SocketTransport(socket);
            }
            catch (Exception error) when (error is SocketException or ObjectDisposedException)
            {
                socket?.Dispose();
                cancellation.ThrowIfCancellationRequested();
                cause = attempt.IsCancellationRequested || error is not SocketException failure
                    ? "it did not answer"
                    : new SocketException((int)failure.SocketErrorCode).Message;
            }
        }

        throw new LinkException($"The broker cannot be reached ({cause}). Check that it is running, and its host and port.");
    }

    public bool WaitForInput(TimeSpan timeout)
    {
        if (owesAcknowledgement && timeout > TimeSpan.Zero && OperatingSystem.IsLinux())
        {
            AcknowledgeNow();
        }

        return WaitFor(1, timeout);
    }

    public bool WaitPastAcknowledgement(TimeSpan timeout) => OperatingSystem.IsLinux() && WaitFor(LongestBarePubAck + 1, timeout);

    public int Read(Span<byte> buffer)
    {
        int count = socket.Receive(buffer, SocketFlags.None, out SocketError error);
        owesAcknowledgement = true;
        return error == SocketError.Success && count > 0 ? count : throw Failure(error);
    }

    public void Write(ReadOnlySpan<byte> bytes)
    {
        owesAcknowledgement = false;
        while (!bytes.IsEmpty)
        {
            int count = socket.Send(bytes, SocketFlags.None, out SocketError error);
            bytes = error == SocketError.Success ? bytes[count..] : throw Failure(error);
        }
    }

    public void Dispose() => socket.Dispose();

    // With nothing to send back, TCP would delay its acknowledgement by 40 ms, and a broker that uses Nagle's algorithm,
    // as Mosquitto does by default, would hold the next reading for as long.
    private void AcknowledgeNow()
    {
        const int Tcp = 6, QuickAck = 12;
        const int JustThisOnce = 2;
        owesAcknowledgement = false;
        SetLinuxOption(Tcp, QuickAck, JustThisOnce);
    }

    private bool WaitFor(int bytes, TimeSpan timeout)
    {
        const int SocketLevel = 1, ReceiveLowWater = 18;
        if (bytes != wakingBytes)
        {
            SetLinuxOption(SocketLevel, ReceiveLowWater, wakingBytes = bytes);
        }

        return socket.Poll(timeout, SelectMode.SelectRead);
    }

    private void SetLinuxOption(int level, int name, int value)
    {
        try
        {
            socket.SetRawSocketOption(level, name, MemoryMarshal.AsBytes([value]));
        }
        catch (SocketException)
        {
            // Some sandboxes lack these options, which only affect speed.
        }
    }

    private static IPAddress[] Resolve(string host, CancellationToken cancellation)
    {
        try
        {
            return IPAddress.TryParse(host, out IPAddress? address)
                ? [address]
                : Dns.GetHostAddressesAsync(host, cancellation).WaitAsync(cancellation).GetAwaiter().GetResult();
        }
        catch (SocketException error)
        {
            throw new LinkException($"The broker's name cannot be resolved ({error.Message}). Check the host.", error);
        }
    }

    private static LinkException Failure(SocketError error) => error switch
    {
        SocketError.Success or SocketError.ConnectionReset or SocketError.ConnectionAborted or SocketError.Shutdown =>
            LinkException.HangUp(),
        SocketError.TimedOut or SocketError.WouldBlock => new LinkException("The broker has stopped taking messages."),
        _ => new LinkException($"The connection failed ({new SocketException((int)error).Message})."),
    };
}
