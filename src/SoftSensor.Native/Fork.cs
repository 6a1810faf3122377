using System.Runtime.InteropServices;

namespace SoftSensor.Native;

/// <summary>Notices a fork after the first call. The child lacks the runtime's threads, and would wait for them for ever.</summary>
internal static unsafe class Fork
{
    public const string Advice =
        "This process was forked after a call to SoftSensor, so it cannot open or save a sensor. Fork before the first call, or use exec.";

    private const int ReadAndWrite = 3, PrivateAndAnonymous = 0x22, WipeOnFork = 18;

    private static readonly int Parent = OperatingSystem.IsWindows() ? 0 : ProcessId();

    // Asking for the process's id costs as much as a flow's estimate. Linux clears this byte in a child, and reading it costs nothing.
    private static readonly byte* Mark = OperatingSystem.IsLinux() ? CreateMark() : null;

    public static bool HasHappened => Mark != null ? *Mark == 0 : !OperatingSystem.IsWindows() && ProcessId() != Parent;

    private static byte* CreateMark()
    {
        byte* page = Map(null, 1, ReadAndWrite, PrivateAndAnonymous, -1, 0);
        if ((nint)page == -1 || Advise(page, 1, WipeOnFork) != 0)
        {
            return null;
        }

        *page = 1;
        return page;
    }

    [DllImport("libc", EntryPoint = "getpid")]
    private static extern int ProcessId();

    [DllImport("libc", EntryPoint = "mmap")]
    private static extern byte* Map(byte* address, nuint length, int protection, int flags, int file, nint offset);

    [DllImport("libc", EntryPoint = "madvise")]
    private static extern int Advise(byte* address, nuint length, int advice);
}
