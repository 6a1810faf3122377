namespace SoftSensor.Cli.Tests.Architecture;

/// <summary>
/// Finds folders that depend on each other. Within each folder, every subfolder counts as one whole, and the files that lie
/// directly in it as another, written <c>Folder/*</c>.
/// </summary>
internal static class FolderCycles
{
    /// <summary>One line for each use that lies on a cycle.</summary>
    public static string[] In(SourceProject project)
    {
        Edge[] edges =
        [
            .. project.Uses
                .SelectMany(use => use.Symbol.Locations.Where(place => place.IsInSource)
                    .Select(place => Between(use.File, place.SourceTree.FilePath, use.Type.Name)))
                .Where(edge => edge.From != edge.To)
                .Distinct(),
        ];
        ILookup<string, string> next = edges.Select(edge => (edge.From, edge.To)).Distinct().ToLookup(edge => edge.From, edge => edge.To);
        return
        [
            .. edges.Where(edge => Reaches(edge.To, edge.From, []))
                .Select(edge => $"{edge.From} -> {edge.To}: {edge.Cause}")
                .Order(StringComparer.Ordinal),
        ];

        bool Reaches(string from, string to, HashSet<string> seen) =>
            from == to || (seen.Add(from) && next[from].Any(folder => Reaches(folder, to, seen)));
    }

    // A use counts at the level where the two paths part.
    private static Edge Between(string user, string used, string type)
    {
        string[] from = [.. user.Split('/')[..^1], "*"];
        string[] to = [.. used.Split('/')[..^1], "*"];
        int depth = Math.Min(from.AsSpan().CommonPrefixLength(to) + 1, from.Length);
        return new Edge(string.Join('/', from[..depth]), string.Join('/', to[..depth]), $"{user} uses {type} in {used}");
    }

    private sealed record Edge(string From, string To, string Cause);
}
