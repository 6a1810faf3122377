namespace SoftSensor.Storage;

/// <summary>Replaces a file so that a reader, or a power cut, sees the old content or the new and never a part.</summary>
internal static class AtomicFile
{
    /// <exception cref="InvalidInputException">The path cannot be written.</exception>
    public static void Write(string path, Action<Stream> write)
    {
        string? draft = null;
        try
        {
            string target = Path.GetFullPath(path);
            Directory.CreateDirectory(Path.GetDirectoryName(target) ?? target);
            draft = $"{target}.{Path.GetRandomFileName()}.tmp";
            using (var stream = new FileStream(draft, FileMode.CreateNew, FileAccess.Write))
            {
                write(stream);
                stream.Flush(flushToDisk: true);
            }

            File.Move(draft, target, overwrite: true);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException || (draft is null && error is ArgumentException))
        {
            string cause = Directory.Exists(path) ? "it is a folder. Give a file name." : error.Message;
            throw new InvalidInputException($"Cannot write '{path}': {cause}", error);
        }
        finally
        {
            if (File.Exists(draft))
            {
                File.Delete(draft);
            }
        }
    }

    public static void WriteText(string path, Action<TextWriter> write) => Write(path, stream =>
    {
        using var writer = new StreamWriter(stream, leaveOpen: true) { NewLine = "\n" };
        write(writer);
    });
}
