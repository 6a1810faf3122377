using System.Xml.Linq;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace SoftSensor.Cli.Tests.Architecture;

/// <summary>Code in <paramref name="File"/>, inside the type <paramref name="User"/> if any, names a type or a member.</summary>
internal sealed record Use(string File, INamedTypeSymbol? User, ISymbol Symbol)
{
    public INamedTypeSymbol Type => Symbol as INamedTypeSymbol ?? Symbol.ContainingType;
}

/// <summary>
/// What a project's code uses, as the compiler binds it. The source is read rather than the assembly, which knows no folders
/// and keeps no trace of a constant.
/// </summary>
internal sealed class SourceProject
{
    private const string Shared = "Shared";

    private const string ImplicitUsings = """
        global using System;
        global using System.Collections.Generic;
        global using System.IO;
        global using System.Linq;
        global using System.Net.Http;
        global using System.Threading;
        global using System.Threading.Tasks;
        """;

    private static readonly PortableExecutableReference[] Assemblies =
    [
        .. ((string)AppContext.GetData("TRUSTED_PLATFORM_ASSEMBLIES")).Split(Path.PathSeparator)
            .Where(path => path != typeof(SourceProject).Assembly.Location)
            .Select(path => MetadataReference.CreateFromFile(path)),
    ];

    private SourceProject(string[] files, Use[] uses, string[] unknownTypes) => (Files, Uses, UnknownTypes) = (files, uses, unknownTypes);

    public static string SourceRoot { get; } = Repository.File("src");

    /// <summary>Paths from the project's folder, with forward slashes.</summary>
    public string[] Files { get; }

    public Use[] Uses { get; }

    /// <summary>The compiler's complaints of types that it cannot find, which would hide uses.</summary>
    public string[] UnknownTypes { get; }

    /// <summary>Reads a folder of src. A project that compiles its own copy of src/Shared has that as one of its folders.</summary>
    public static SourceProject Read(string name)
    {
        string folder = Path.Combine(SourceRoot, name);
        XElement[] project = [.. Directory.GetFiles(folder, "*.csproj").SelectMany(file => XDocument.Load(file).Descendants())];
        string assembly = project.SingleOrDefault(item => item.Name == "AssemblyName")?.Value ?? name;
        string usings = string.Concat(
            project.Where(item => item.Name == "Using").Select(item => $"global using {item.Attribute("Include").Value};"));
        IEnumerable<(string, string)> own = FilesUnder(folder).Select(file => (file, File.ReadAllText(Path.Combine(folder, file))));
        IEnumerable<(string, string)> shared = FilesUnder(Path.Combine(SourceRoot, Shared))
            .Select(file => ($"{Shared}/{file}", File.ReadAllText(Path.Combine(SourceRoot, Shared, file))));
        return Compile(assembly, name is Shared or "SoftSensor.Kriging" ? own : own.Concat(shared), usings);
    }

    public static IEnumerable<string> FilesUnder(string folder) =>
        Directory.EnumerateFiles(folder, "*.cs", SearchOption.AllDirectories)
            .Select(path => Path.GetRelativePath(folder, path).Replace('\\', '/'))
            .Where(path => !path.Split('/').Any(part => part is "bin" or "obj"));

    public static SourceProject Compile(string assembly, IEnumerable<(string Path, string Text)> files, string usings = "")
    {
        SyntaxTree[] trees = [.. files.Select(file => CSharpSyntaxTree.ParseText(file.Text, path: file.Path))];
        var compilation = CSharpCompilation.Create(
            assembly,
            [.. trees, CSharpSyntaxTree.ParseText(ImplicitUsings + usings)],
            Assemblies.Where(other => Path.GetFileNameWithoutExtension(other.FilePath) != assembly),
            new CSharpCompilationOptions(OutputKind.DynamicallyLinkedLibrary, allowUnsafe: true));
        return new SourceProject(
            [.. trees.Select(tree => tree.FilePath)],
            [.. trees.AsParallel().SelectMany(tree => UsesIn(compilation.GetSemanticModel(tree)))],
            [.. compilation.GetDeclarationDiagnostics().Where(error => error.Id is "CS0234" or "CS0246").Select(error => $"{error}")]);
    }

    // Besides names, these can reach a type without spelling it: `new()`, an indexer and an operator.
    private static IEnumerable<Use> UsesIn(SemanticModel model) =>
        from node in model.SyntaxTree.GetRoot().DescendantNodes()
        where node is SimpleNameSyntax or ImplicitObjectCreationExpressionSyntax or ElementAccessExpressionSyntax or BinaryExpressionSyntax
        let bound = model.GetSymbolInfo(node)
        from symbol in bound.Symbol is null ? bound.CandidateSymbols : [bound.Symbol]
        where symbol is INamedTypeSymbol or IMethodSymbol or IPropertySymbol or IFieldSymbol or IEventSymbol
        let user = node.Ancestors().OfType<BaseTypeDeclarationSyntax>().LastOrDefault()
        let use = new Use(model.SyntaxTree.FilePath, user is null ? null : model.GetDeclaredSymbol(user), symbol.OriginalDefinition)
        where use.Type is { IsAnonymousType: false, IsTupleType: false }
        select use;
}
