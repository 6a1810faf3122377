using System.IO.Compression;
using System.Text;
using System.Xml;
using System.Xml.Linq;
using SoftSensor.Storage;

namespace SoftSensor.Calibration.Export;

/// <summary>An FMI 2.0 co-simulation unit round exported C, with its sources and a library for each platform with a compiler.</summary>
internal sealed class Fmu
{
    public const string DescriptionFile = "modelDescription.xml";

    private const int MaxLibraryMegabytes = 2000;

    /// <summary>The entries have one date, so that the same export gives the same bytes.</summary>
    private static readonly DateTime Dated = new(2000, 1, 1);

    private readonly OrderedDictionary<string, byte[]> entries = [];

    public Fmu(CExport export, IEnumerable<CCompiler> compilers)
    {
        var description = new ModelDescription(export);
        var sources = new Dictionary<string, string>(export.Files)
        {
            [$"{export.Name}_fmu.c"] = $$"""
                #include "{{export.Name}}.h"

                static const char own_guid[] = "{{description.Guid}}";
                static const double start_values[] = {{{string.Join(", ", description.StartValues.Select(value => CText.Number(value)))}}};

                {{CSource.Named(CSource.Part("fmu.c"), export.Name)}}
                """,
        };
        entries[DescriptionFile] = Bytes(description.ToXml(sources.Keys.Where(name => name.EndsWith(".c", StringComparison.Ordinal))));
        foreach ((string name, string text) in sources)
        {
            entries[$"sources/{name}"] = Encoding.UTF8.GetBytes(text);
        }

        foreach (CCompiler compiler in compilers.Where(compiler => !Platforms.Contains(compiler.Platform)))
        {
            try
            {
                // Hidden functions cannot be mistaken for those of another unit with the same name.
                entries[$"binaries/{compiler.Platform}/{export.Name}{compiler.Extension}"] =
                    compiler.Build(sources, ["-fvisibility=hidden"], (path, _) => InputFile.Read(path, MaxLibraryMegabytes).ToArray());
                Platforms.Add(compiler.Platform);
            }
            catch (CompilerException error)
            {
                Failures.Add($"A binary for {compiler.Platform} was not built, since {error.Message}.");
            }
        }
    }

    /// <summary>Those that it has a library for.</summary>
    public List<string> Platforms { get; } = [];

    public List<string> Failures { get; } = [];

    public void Write(Stream stream)
    {
        using var archive = new ZipArchive(stream, ZipArchiveMode.Create, leaveOpen: true);
        foreach ((string name, byte[] bytes) in entries)
        {
            ZipArchiveEntry entry = archive.CreateEntry(name);
            entry.LastWriteTime = Dated;
            using Stream content = entry.Open();
            content.Write(bytes);
        }
    }

    private static byte[] Bytes(XDocument document)
    {
        using var stream = new MemoryStream();
        using (var writer = XmlWriter.Create(stream, new() { Indent = true, NewLineChars = "\n", Encoding = new UTF8Encoding(false) }))
        {
            document.Save(writer);
        }

        return stream.ToArray();
    }
}
