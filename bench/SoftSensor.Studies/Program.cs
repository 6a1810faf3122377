using System.CommandLine;

namespace SoftSensor.Studies;

/// <summary>Each area adds its studies in its own part of this class.</summary>
internal static partial class Program
{
    private static Task<int> Main(string[] args)
    {
        var root = new RootCommand("The studies behind the figures in docs. Run them from the root of the checkout.");
        AddAccuracy(root);
        AddDiagnosis(root);
        AddFlow(root);
        AddDrift(root);
        AddService(root);
        return root.Parse(args).InvokeAsync();
    }

    static partial void AddAccuracy(RootCommand root);

    static partial void AddDiagnosis(RootCommand root);

    static partial void AddFlow(RootCommand root);

    static partial void AddDrift(RootCommand root);

    static partial void AddService(RootCommand root);
}
