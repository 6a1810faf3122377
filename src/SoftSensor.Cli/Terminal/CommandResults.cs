using System.CommandLine;
using System.Text.Json;
using SoftSensor.Storage;

namespace SoftSensor.Cli.Terminal;

/// <summary>The ways in which commands hand over what they found.</summary>
internal static class CommandResults
{
    /// <summary>Prints one JSON object if the flag was given, and otherwise text.</summary>
    public static void Print(this ParseResult parsed, Option<bool> json, Action<Utf8JsonWriter> writeFields, Action<TextWriter> writeText)
    {
        if (!parsed.GetValue(json))
        {
            writeText(parsed.Output());
            return;
        }

        parsed.PrintJson(writer =>
        {
            writer.WriteStartObject();
            writeFields(writer);
            writer.WriteEndObject();
        });
    }

    /// <summary>Saves a file if its option was given.</summary>
    public static void Save(this ParseResult parsed, Option<string> option, Action<string> save)
    {
        if (parsed.GetValue(option) is { } path)
        {
            save(path);
        }
    }

    public static void SavePicture(this ParseResult parsed, Option<string> option, Func<string> draw) => parsed.Save(option, path =>
    {
        string svg = draw();
        AtomicFile.WriteText(path, writer => writer.WriteLine(svg));
    });

    /// <summary>Shows the work's progress, and clears that line before anything else is printed.</summary>
    public static T WithProgress<T>(this ParseResult parsed, Func<IProgress<string>, T> work)
    {
        using var progress = new ProgressLine(parsed);
        return work(progress);
    }
}
