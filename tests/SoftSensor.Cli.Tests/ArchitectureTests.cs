using System.Collections.Concurrent;
using System.Reflection;
using System.Runtime.CompilerServices;
using Microsoft.CodeAnalysis;
using SoftSensor.Cli.Tests.Architecture;

namespace SoftSensor.Cli.Tests;

[Trait("Category", "Slow")]
public class ArchitectureTests
{
    private static readonly Assembly[] Libraries =
    [
        typeof(Kriging.KrigingSystem).Assembly,
        typeof(SensorModel).Assembly,
        typeof(Calibration.Fitting.ModelFitter).Assembly,
        typeof(Mqtt.SoftSensorMonitor).Assembly,
    ];

    private static readonly string[] ProjectNames =
        [.. Directory.GetDirectories(SourceProject.SourceRoot).Select(Path.GetFileName).Where(name => name != "python")];

    private static readonly ConcurrentDictionary<string, SourceProject> Read = new();

    public static TheoryData<string> Projects => [.. ProjectNames];

    [Theory]
    [MemberData(nameof(Projects))]
    public void Folders_depend_one_way(string project)
    {
        SourceProject source = Project(project);

        Assert.NotEmpty(source.Uses);
        AssertNone(source.UnknownTypes);
        AssertNone(FolderCycles.In(source));
    }

    [Fact]
    public void Every_source_file_is_checked()
    {
        IEnumerable<string> examined = ProjectNames.SelectMany(name => Project(name).Files.Select(file => $"{name}/{file}"));

        AssertNone(SourceProject.FilesUnder(SourceProject.SourceRoot).Except(examined));
    }

    [Theory]
    [InlineData("class Low { public const int Size = 1; High _back; }", "class High { int _size = Low.Size; }")]
    [InlineData("enum Low { One = High.Size }", "class High { public const int Size = 1; object _kind = Low.One; }")]
    [InlineData("interface Low { High Back(); }", "interface High : Low;")]
    [InlineData("static class Low { public static High Up(this int x) => null; }", "class High { object _next = 1.Up(); }")]
    public void A_cycle_is_found_through_any_kind_of_use_and_each_edge_is_named(string low, string high) => Assert.Equal(
        ["A -> B: A/Low.cs uses High in B/High.cs", "B -> A: B/High.cs uses Low in A/Low.cs"],
        FolderCycles.In(SourceProject.Compile("Sample", [("A/Low.cs", low), ("B/High.cs", high)])));

    // First uses Second, and Third uses Fourth.
    [Theory]
    [InlineData("A/x", "A/y", "A/y", "A/x", "A/x -> A/y, A/y -> A/x")]
    [InlineData("A/x", "B/x", "B/y", "A/y", "A -> B, B -> A")]
    [InlineData("", "A", "A", "", "* -> A, A -> *")]
    [InlineData("A", "A/x", "A/x/deep", "A", "A/* -> A/x, A/x -> A/*")]
    [InlineData("A/x", "A/y", "A/y", "B", "")]
    [InlineData("", "A", "A", "A", "")]
    public void Folders_count_at_every_level(string first, string second, string third, string fourth, string edges)
    {
        var tree = SourceProject.Compile(
            "Sample",
            [Class(first, "First : Second"), Class(second, "Second"), Class(third, "Third : Fourth"), Class(fourth, "Fourth")]);

        Assert.Equal(edges, string.Join(", ", FolderCycles.In(tree).Select(line => line.Split(':')[0])));

        static (string, string) Class(string folder, string text) => ($"{folder}/{text.Split(' ')[0]}.cs".TrimStart('/'), $"class {text};");
    }

    [Fact]
    public void A_cycle_through_three_folders_is_found_without_the_folders_that_hang_from_it()
    {
        var tree = SourceProject.Compile(
            "Sample",
            [("A/A.cs", "class A { B b; D d; }"), ("B/B.cs", "class B { C c; }"), ("C/C.cs", "class C { A a; }"), ("D/D.cs", "class D;")]);

        Assert.Equal(["A -> B", "B -> C", "C -> A"], FolderCycles.In(tree).Select(line => line.Split(':')[0]));
    }

    [Theory]
    [InlineData("FitCommand")]
    [InlineData("RefitCommand")]
    [InlineData("PredictCommand")]
    [InlineData("ValidateCommand")]
    [InlineData("DiagnoseCommand")]
    [InlineData("FlowBuildCommand")]
    [InlineData("RunCommand")]
    public void A_main_command_uses_only_the_public_face_of_the_libraries(string command)
    {
        ILookup<string, INamedTypeSymbol> used = Project("SoftSensor.Cli").Uses.Where(use => use.User is not null)
            .ToLookup(use => use.User.ToDisplayString(), use => use.Type);
        HashSet<string> withHelpers = [];
        Add(used.Single(type => type.Key.EndsWith($".{command}", StringComparison.Ordinal)).Key);

        AssertNone(withHelpers.SelectMany(user => used[user]
            .Where(type => type.DeclaredAccessibility != Accessibility.Public
                && Libraries.Any(library => library.GetName().Name == type.ContainingAssembly?.Name))
            .Select(type => $"{user} uses {type}")));

        void Add(string user)
        {
            if (withHelpers.Add(user))
            {
                // The live page is the tool's own, and no part of the service that a library's user embeds.
                foreach (INamedTypeSymbol type in used[user].Where(
                    type => !type.Name.EndsWith("Command", StringComparison.Ordinal) && type.Name != "LivePage"))
                {
                    Add(type.OriginalDefinition.ToDisplayString());
                }
            }
        }
    }

    // On Windows these keep other commands from replacing the file, and fail beside its writer. InputFile does neither.
    [Theory]
    [MemberData(nameof(Projects))]
    public void A_file_is_read_without_shutting_others_out(string project) => AssertNone(Project(project).Uses
        .Where(use => use.Type.Name == "File" && use.Symbol.Name is "OpenRead" or "OpenText" or "ReadAllBytes" or "ReadLines")
        .Select(use => $"{use.File} uses File.{use.Symbol.Name}"));

    [Fact]
    public void The_service_cannot_see_the_internals_of_the_core() => Assert.DoesNotContain(
        Libraries.SelectMany(CustomAttributeExtensions.GetCustomAttributes<InternalsVisibleToAttribute>),
        friend => friend.AssemblyName == Libraries[^1].GetName().Name);

    private static SourceProject Project(string name) => Read.GetOrAdd(name, SourceProject.Read);

    // Assert.Empty would cut the list short.
    private static void AssertNone(IEnumerable<string> faults) => Assert.True(!faults.Any(), string.Join('\n', faults.Distinct()));
}
