namespace SoftSensor.Testing;

/// <summary>Finds files in the checkout, and the third-party data that may lie beside it.</summary>
internal static class Repository
{
    public static string Root { get; } = FindRoot();

    public static string File(string relativePath) => Path.Combine(Root, relativePath);

    /// <summary>A path under ../shared. The calling test is skipped where that folder is absent.</summary>
    public static string Shared(string relativePath)
    {
        string shared = Path.GetFullPath(Path.Combine(Root, "..", "shared"));
        Assert.SkipUnless(Directory.Exists(Path.Combine(shared, "reference")), "Needs third-party data in ../shared.");
        return Path.Combine(shared, relativePath);
    }

    private static string FindRoot()
    {
        var folder = new DirectoryInfo(AppContext.BaseDirectory);
        while (!System.IO.File.Exists(Path.Combine(folder.FullName, "SoftSensor.sln")))
        {
            folder = folder.Parent ?? throw new InvalidOperationException("The tests must run inside the checkout.");
        }

        return folder.FullName;
    }
}
