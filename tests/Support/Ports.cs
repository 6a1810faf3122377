using System.Net;
using System.Net.Sockets;

namespace SoftSensor.Testing;

internal static class Ports
{
    // Below the range that the system gives to outgoing connections, so that none takes a port while its server is down.
    private const int First = 12_000, Count = 20_000;

    private static int next = Random.Shared.Next(Count);

    /// <summary>A loopback port that nothing is listening on, and that this process has not been given before.</summary>
    public static int Free()
    {
        while (true)
        {
            int port = First + (Interlocked.Increment(ref next) % Count);
            using var socket = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
            try
            {
                socket.Bind(new IPEndPoint(IPAddress.Loopback, port));
                return port;
            }
            catch (SocketException)
            {
                // Taken, so try the next.
            }
        }
    }
}
