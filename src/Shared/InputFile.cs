using System.Text;
using System.Text.Json;

namespace SoftSensor.Storage;

/// <summary>Reads a user's file whole, within a size limit, and turns each way of failing into a clear message.</summary>
[Microsoft.CodeAnalysis.Embedded]
internal static class InputFile
{
    public const string HeldAdvice = "another program has it open. Close it there, and try again.";

    private static readonly JsonDocumentOptions Lenient = new() { AllowTrailingCommas = true, CommentHandling = JsonCommentHandling.Skip };

    public static ReadOnlyMemory<byte> Read(string path, int maxMegabytes) => Explained(path, () =>
    {
        using FileStream stream = Open(path);
        return Read(stream, $"'{path}'", maxMegabytes);
    });

    /// <summary>Opens a file that its writer may still hold open.</summary>
    public static FileStream Open(string path) =>
        Explained(path, () => new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete));

    /// <summary>Whether Windows refused because of another program's hold on the file: a sharing or a lock violation.</summary>
    public static bool IsHeld(Exception error) => (uint)error.HResult is 0x80070020 or 0x80070021;

    private static T Explained<T>(string path, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception error) when (error is FileNotFoundException or DirectoryNotFoundException)
        {
            throw new InvalidInputException($"'{path}' does not exist. Check the path.", error);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            string cause = Directory.Exists(path) ? "it is a folder. Give a file."
                : path is "" ? "the name is empty. Give a file."
                : IsHeld(error) ? HeldAdvice
                : error.Message;
            throw new InvalidInputException($"Cannot read '{path}': {cause}", error);
        }
    }

    public static ReadOnlyMemory<byte> Read(Stream stream, string label, int maxMegabytes)
    {
        long limit = (long)maxMegabytes << 20;
        long expected = stream.CanSeek ? stream.Length - stream.Position : 0;
        using var content = new MemoryStream(expected <= limit ? (int)expected : throw TooLarge());
        var block = new byte[1 << 16];
        while (stream.Read(block) is > 0 and int count)
        {
            content.Write(block, 0, content.Length + count <= limit ? count : throw TooLarge());
        }

        return content.GetBuffer().AsMemory(0, (int)content.Length);

        InvalidInputException TooLarge() => new($"{label} is larger than the limit of {maxMegabytes} MB.");
    }

    /// <summary>Parses JSON as editors save it: UTF-8 or UTF-16, with a byte-order mark, comments and trailing commas.</summary>
    /// <exception cref="JsonException">The text is not JSON; <see cref="Describe"/> words that for the user.</exception>
    public static JsonDocument ParseJson(ReadOnlyMemory<byte> bytes) => JsonDocument.Parse(ToUtf8(bytes), Lenient);

    public static string Describe(JsonException error) => error.LineNumber is { } line
        ? $"it is not valid JSON at line {line + 1}, column {error.BytePositionInLine + 1}"
        : "it is not valid JSON";

    /// <summary>Gives the text as UTF-8 with no byte-order mark. Bytes that are not Unicode are taken for Latin-1.</summary>
    public static ReadOnlyMemory<byte> ToUtf8(ReadOnlyMemory<byte> bytes)
    {
        Encoding encoding = DetectUnicode(bytes.Span) ?? Encoding.Latin1;
        ReadOnlyMemory<byte> text = bytes.Span.StartsWith(encoding.Preamble) ? bytes[encoding.Preamble.Length..] : bytes;
        return encoding is UTF8Encoding ? text : Encoding.UTF8.GetBytes(encoding.GetString(text.Span));
    }

    /// <summary>The Unicode encoding of the text, or null if it is in a legacy code page.</summary>
    public static Encoding? DetectUnicode(ReadOnlySpan<byte> bytes) => bytes switch
    {
        [0xFF, 0xFE, 0, 0, ..] => Encoding.UTF32,
        [0xFF, 0xFE, ..] or [not 0, 0, not 0, 0, ..] => Encoding.Unicode,
        [0xFE, 0xFF, ..] or [0, not 0, 0, not 0, ..] => Encoding.BigEndianUnicode,
        _ => System.Text.Unicode.Utf8.IsValid(bytes) ? Encoding.UTF8 : null,
    };
}
