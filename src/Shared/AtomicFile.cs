namespace SoftSensor.Storage;

/// <summary>Replaces a file so that a reader, or a power cut, sees the old content or the new and never a part.</summary>
[Microsoft.CodeAnalysis.Embedded]
internal static class AtomicFile
{
    /// <summary>Links that lead in a circle end here.</summary>
    private const int MaxLinks = 8;

    /// <exception cref="InvalidInputException">The path cannot be written.</exception>
    public static void Write(string path, Action<Stream> write, string? modeOf = null)
    {
        if (path.Length == 0)
        {
            throw new InvalidInputException("The name of the file to write is empty. Give one.");
        }

        string? draft = null;
        try
        {
            string target = Target(path);
            using FileStream? device = OpenDevice(path, target);
            if (device is not null)
            {
                write(device);
                return;
            }

            Directory.CreateDirectory(Path.GetDirectoryName(target) ?? target);
            draft = $"{target}.{Path.GetRandomFileName()}.tmp";
            using (var stream = new FileStream(draft, FileMode.CreateNew, FileAccess.Write))
            {
                // Before anything is written, so that a private file's content is never open to others.
                if (!OperatingSystem.IsWindows() && File.Exists(modeOf ?? target))
                {
                    File.SetUnixFileMode(stream.SafeFileHandle, File.GetUnixFileMode(modeOf ?? target));
                }

                write(stream);
                stream.Flush(flushToDisk: true);
            }

            File.Move(draft, target, overwrite: true);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException || (draft is null && error is ArgumentException))
        {
            string cause = Directory.Exists(path) ? "it is a folder. Give a file name."
                : error is UnauthorizedAccessException or FileNotFoundException
                    or DirectoryNotFoundException ? "its folder does not allow it. Choose another place."
                : File.Exists(Path.GetDirectoryName(path)) ? "what it names as a folder is a file. Check the path."
                : error.Message;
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

    /// <summary>The full path of the file that a write reaches, through any symbolic links to it or to its folders.</summary>
    public static string Target(string path) => Resolve(Path.GetFullPath(path), MaxLinks);

    private static string Resolve(string path, int linksLeft)
    {
        if (Path.GetDirectoryName(path) is not { } folder)
        {
            return path;
        }

        folder = Resolve(folder, linksLeft);
        path = Path.Join(folder, Path.GetFileName(path));
        return linksLeft > 0 && new FileInfo(path).LinkTarget is { } target
            ? Resolve(Path.GetFullPath(target, folder), linksLeft - 1)
            : path;
    }

    // Renaming a draft over /dev/null or a pipe would destroy it. .NET does not tell a file's type, but these have no length,
    // and unlike an empty file they cannot be given one.
    private static FileStream? OpenDevice(string path, string target)
    {
        if (!File.Exists(path) || new FileInfo(target) is { Exists: true, Length: > 0 })
        {
            return null;
        }

        var stream = new FileStream(path, FileMode.OpenOrCreate, FileAccess.Write, FileShare.ReadWrite);
        try
        {
            stream.SetLength(stream.Length);
        }
        catch (Exception error) when (error is IOException or NotSupportedException)
        {
            return stream;
        }

        stream.Dispose();
        return null;
    }
}
