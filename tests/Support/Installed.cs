namespace SoftSensor.Testing;

internal static class Installed
{
    /// <summary>The path of a program. The calling test is skipped where it is not installed.</summary>
    public static string Program(string name)
    {
        string path = $"{Environment.GetEnvironmentVariable("PATH")}{Path.PathSeparator}/usr/sbin"
            .Split(Path.PathSeparator, StringSplitOptions.RemoveEmptyEntries)
            .Select(folder => Path.Combine(folder, name))
            .FirstOrDefault(File.Exists);
        Assert.SkipWhen(path is null, $"Needs {name} to be installed.");
        return path;
    }
}
