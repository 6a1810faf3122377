using System.CommandLine;
using SoftSensor.Calibration.Export;
using SoftSensor.Cli.Terminal;
using SoftSensor.Storage;

namespace SoftSensor.Cli.Export;

internal sealed class ExportCommand : Command
{
    /// <summary>An interval that is this much too narrow holds 92% of measurements, and no longer 95%.</summary>
    private const double HarmfulShare = 0.1;

    private const string HowToCompile = "Put gcc or clang on the path, or name one in the variable CC";

    private static readonly FileKind Source = new("exported C", head => head.StartsWith($"/* {CExport.Mark}", StringComparison.Ordinal));

    private static readonly FileKind Unit = new("an FMU", head => head.StartsWith("PK", StringComparison.Ordinal)
        && head.Contains(Fmu.DescriptionFile, StringComparison.Ordinal));

    private readonly Argument<string> modelPath = CommonOptions.Model();
    private readonly Option<string> folder = Flag.Of<string>("--c", "Write NAME.c and NAME.h, in plain C99, to this folder.", "DIR");

    private readonly Option<string> unitPath =
        Flag.Of<string>("--fmu", "Write an FMI 2.0 co-simulation unit, with a binary if a C compiler is found.", "FILE");

    private readonly Option<string> name =
        Flag.Of<string>("--name", "Give the C files and functions this name. [default: the model file's name]", "NAME");

    private readonly Option<bool> singles =
        Flag.Of<bool>("--singles", "Compute in single precision, for a processor without doubles, and print the error that this adds.");

    private readonly OutputGuard guard;

    public ExportCommand()
        : base("export", "Write a model as plain C for a controller, or as an FMU for a simulator.")
    {
        Add(modelPath);
        Array.ForEach<Option>([folder, unitPath, name, singles], Add);
        guard = new OutputGuard(this);
        this.WithExamples(
            "softsensor export engine.json --c firmware --name nox",
            "softsensor export engine.json --c firmware --singles",
            "softsensor export engine.json --fmu engine.fmu");
        SetAction(Run);
    }

    private static string Percent(double share) => Figures.Round(100 * share, digits: 2) + (double.IsFinite(share) ? "%" : "");

    private static void ReportSingles(ParseResult parsed, CExport export)
    {
        string cause = "no C compiler was found";
        foreach (CCompiler compiler in CCompiler.Native)
        {
            try
            {
                Report(parsed, [.. export.Model.Outputs.Zip(ExportTrial.Of(export, compiler))]);
                return;
            }
            catch (CompilerException error)
            {
                cause = error.Message;
            }
        }

        parsed.Warn($"The error that single precision adds was not measured, since {cause}. {HowToCompile}.");
    }

    private static void Report(ParseResult parsed, (Quantity Output, Difference Most)[] found)
    {
        parsed.Output().WriteLine($"\nThe largest difference that single precision makes, on {ExportTrial.Readings} simulated readings:");
        parsed.Output().WriteTable(
            ["output", "of its standard deviation", "of its half-width"],
            found.Select(one => (string[])[one.Output.Label(), Percent(one.Most.OfSpread), Percent(one.Most.OfHalfWidth)]));
        parsed.Warn(found.Where(one => one.Most.OfHalfWidth > HarmfulShare).Select(one =>
            $"In single precision the interval of '{one.Output.Name}' cannot be trusted, since rounding errors are large beside it. " +
            "Leave --singles out."));
    }

    private static void WriteUnit(ParseResult parsed, CExport export, string path)
    {
        var unit = new Fmu(export, CCompiler.All);
        AtomicFile.Write(path, unit.Write);
        string binaries = unit.Platforms is [] ? "" : $" and a binary for {string.Join(" and for ", unit.Platforms)}";
        parsed.Note($"Wrote {path}, with its sources{binaries}.");
        parsed.Warn(unit.Failures);
        if (unit.Platforms is [])
        {
            parsed.Warn($"Without a binary, the simulator must compile the unit. {HowToCompile}, and export again.");
        }
    }

    private void Run(ParseResult parsed)
    {
        (string path, string? directory, string? unit) =
            (parsed.GetRequiredValue(modelPath), parsed.GetValue(folder), parsed.GetValue(unitPath));
        if (directory is "" or "-" || unit is "" or "-" || (directory ?? unit) is null)
        {
            throw new InvalidInputException("Say where the export goes: --c DIR for plain C, --fmu FILE for a simulator, or both.");
        }

        string chosen = parsed.GetValue(name) ?? CExport.NameFrom(Path.GetFileNameWithoutExtension(path));
        var export = new CExport(SensorModel.Load(path), chosen, parsed.GetValue(singles));
        (string Path, string Text)[] files =
            directory is null ? [] : [.. export.Files.Select(file => (Path.Combine(directory, file.Key), file.Value))];
        guard.Check(parsed, [path], [(unit, Unit), .. files.Select(file => ((string?)file.Path, Source))]);
        if (unit is not null)
        {
            WriteUnit(parsed, export, unit);
        }

        if (files is not [])
        {
            Array.ForEach(files, file => AtomicFile.WriteText(file.Path, writer => writer.Write(file.Text)));
            parsed.Note($"Wrote {files[0].Path} and {files[1].Path}. The header lists the checks that are left out.");
            parsed.Output().WriteLine($"On a Cortex-M4 it needs {export.Needs}.");
        }

        parsed.Warn(export.Cautions);
        if (export.IsSingle)
        {
            ReportSingles(parsed, export);
        }
    }
}
