using System.CommandLine;
using System.Text.Encodings.Web;
using System.Text.Json;
using SoftSensor.Calibration;

namespace SoftSensor.Cli.Terminal;

/// <summary>Results go to standard output; progress and warnings go to standard error.</summary>
internal static class Streams
{
    /// <summary>Standard output. It is buffered until the command ends, so flush it to show something sooner.</summary>
    public static TextWriter Output(this ParseResult parsed) => parsed.InvocationConfiguration.Output;

    public static void Note(this ParseResult parsed, string message)
    {
        parsed.Output().Flush();
        parsed.InvocationConfiguration.Error.WriteLine(FlagNames.Rewrite(message).Printable(keepLines: true));
    }

    public static void Warn(this ParseResult parsed, string message) => parsed.Note($"warning: {message}");

    public static void Warn(this ParseResult parsed, IEnumerable<string> messages)
    {
        foreach (string message in messages)
        {
            parsed.Warn(message);
        }
    }

    public static void Warn(this ParseResult parsed, IEnumerable<CalibrationWarning> warnings) =>
        parsed.Warn(warnings.Select(warning => warning.Message));

    public static void PrintJson(this ParseResult parsed, Action<Utf8JsonWriter> write)
    {
        using var buffer = new MemoryStream();
        var options = new JsonWriterOptions { Indented = true, NewLine = "\n", Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };
        using (var writer = new Utf8JsonWriter(buffer, options))
        {
            write(writer);
        }

        parsed.Output().WriteLine(System.Text.Encoding.UTF8.GetString(buffer.ToArray()));
    }

    /// <summary>Writes null for a figure that does not exist, which JSON has no number for.</summary>
    public static void WriteFigure(this Utf8JsonWriter writer, string name, double value)
    {
        if (double.IsFinite(value))
        {
            writer.WriteNumber(name, value);
        }
        else
        {
            writer.WriteNull(name);
        }
    }

    /// <summary>Keeps a name from a file or a topic from moving the cursor or forging a line.</summary>
    public static string Printable(this string text, bool keepLines = false) =>
        string.Concat(text.Select(letter => char.IsControl(letter) && !(keepLines && letter == '\n') ? '?' : letter));
}
