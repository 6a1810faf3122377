using System.Text;

namespace SoftSensor.Cli.Terminal;

/// <summary>Standard output and error, which show any name whatever a Windows console's code page.</summary>
internal static class StandardStreams
{
    /// <summary>Sets up both, and returns a buffered writer of standard output. Call it before anything is written.</summary>
    public static StreamWriter Open()
    {
        if (OperatingSystem.IsWindows())
        {
            // With UTF-16, .NET writes characters to a console directly. UTF-8 would change its code page, which a kill would not undo.
            Console.OutputEncoding = Encoding.Unicode;
            Console.SetError(new StreamWriter(Console.OpenStandardError(), EncodingFor(Console.IsErrorRedirected)) { AutoFlush = true });
        }

        return new StreamWriter(Console.OpenStandardOutput(), EncodingFor(Console.IsOutputRedirected), 1 << 16) { NewLine = "\n" };
    }

    private static Encoding EncodingFor(bool isRedirected) => OperatingSystem.IsWindows() && !isRedirected
        ? new UnicodeEncoding(bigEndian: false, byteOrderMark: false)
        : new UTF8Encoding(encoderShouldEmitUTF8Identifier: false);
}
