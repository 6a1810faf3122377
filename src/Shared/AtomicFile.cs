namespace SoftSensor.Storage;

/// <summary>Replaces a file so that a reader, or a power cut, sees the old content or the new and never a part.</summary>
[Microsoft.CodeAnalysis.Embedded]
internal static class AtomicFile
{
    /// <summary>Links that lead in a circle end here.</summary>
    private const int MaxLinks = 8;

    private const int Attempts = 10, MillisecondsBetweenAttempts = 25;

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

            MoveOver(draft, target);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException || (draft is null && error is ArgumentException))
        {
            string cause = Directory.Exists(path) ? "it is a folder. Give a file name."
                : InputFile.IsHeld(error) ? InputFile.HeldAdvice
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
    public static string Target(string path) => IsWindowsDevice(path) ? path : Resolve(Path.GetFullPath(path), MaxLinks);

    /// <summary>Whether this is Windows, and it takes the path for a device such as NUL.</summary>
    public static bool IsWindowsDevice(string path) =>
        OperatingSystem.IsWindows() && Path.GetFullPath(path) is ['\\', '\\', '.', '\\', .. string name] && !name.Contains('\\');

    // Windows moves nothing over a file that is open, even to a reader that allows it. Replace can, but the name is missing for a moment,
    // so it comes second: most readers, and virus scanners, soon let go.
    private static void MoveOver(string draft, string target)
    {
        string old = Path.ChangeExtension(draft, "old.tmp");
        for (int attempt = 0; ; attempt++)
        {
            try
            {
                if (attempt >= Attempts && File.Exists(target))
                {
                    File.Replace(draft, target, old, ignoreMetadataErrors: true);
                }
                else
                {
                    File.Move(draft, target, overwrite: true);
                }

                break;
            }
            catch (Exception error)
                when (OperatingSystem.IsWindows() && attempt < 2 * Attempts && error is IOException or UnauthorizedAccessException)
            {
                Thread.Sleep(MillisecondsBetweenAttempts);
            }
        }

        if (File.Exists(old))
        {
            File.Delete(old);
        }
    }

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
        if (IsWindowsDevice(path))
        {
            return new FileStream(path, FileMode.Open, FileAccess.Write, FileShare.ReadWrite);
        }

        if (!File.Exists(path) || new FileInfo(target) is { Exists: true, Length: > 0 })
        {
            return null;
        }

        var stream = new FileStream(path, FileMode.OpenOrCreate, FileAccess.Write, FileShare.ReadWrite | FileShare.Delete);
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
