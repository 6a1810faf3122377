using SoftSensor.Calibration.Tables;

namespace SoftSensor.Calibration.Flow.Sections;

/// <summary>Cross-sections of known flows, in the format that config/pipe-cfd/README.md describes.</summary>
/// <param name="Name">What to call it in a message.</param>
/// <param name="Sections">In the order of the file.</param>
/// <param name="Files">Where it was read from.</param>
internal sealed record SectionLibrary(string Name, IReadOnlyList<Section> Sections, IReadOnlyList<string> Files)
{
    private const string ProfilesFile = "profiles.csv";
    private const string RadiiFile = "radii.csv";

    /// <summary>A coarse grid's own mean can differ from the true one by this much. More is a mistake.</summary>
    private const double MeanTolerance = 0.03;

    private static readonly Lazy<SectionLibrary> Embedded = new(() =>
        new SectionLibrary("the shipped simulated library", Parse(ReadEmbedded(ProfilesFile), ReadEmbedded(RadiiFile)), []));

    /// <summary>The simulated sections of config/pipe-cfd, which travel inside this assembly.</summary>
    public static SectionLibrary Shipped => Embedded.Value;

    /// <param name="path">A folder that holds profiles.csv and radii.csv, or a table of profiles that has radii.csv beside it.</param>
    /// <exception cref="InvalidInputException">A file is missing or malformed.</exception>
    public static SectionLibrary Read(string path)
    {
        string profiles = File.Exists(path) ? path : Path.Combine(path, ProfilesFile);
        string radii = Path.Combine(Path.GetDirectoryName(profiles)!, RadiiFile);
        return new SectionLibrary(path, Parse(Table.Read(profiles), Table.Read(radii)), [profiles, radii]);
    }

    public SectionLibrary Without(string geometry) => this with { Sections = [.. Sections.Where(section => section.Geometry != geometry)] };

    private static Table ReadEmbedded(string name)
    {
        using Stream stream = typeof(SectionLibrary).Assembly.GetManifestResourceStream($"pipe-cfd/{name}")!;
        return Table.Read(stream, name, new TableOptions { Separator = ',', DecimalMark = '.' });
    }

    private static Section[] Parse(Table profiles, Table rings)
    {
        double[] radii = rings.CompleteColumn("r");
        rings.RequireRising("r", radii);
        Require.That(radii is [0, _, .., 1], $"{rings.Source} needs at least 3 radii, from 0 at the axis to 1 at the wall.");
        int angles =
            Math.Max(Enumerable.Range(0, profiles.ColumnNames.Count).TakeWhile(k => profiles.HasColumn(SpeedColumn(0, k))).Count(), 1);
        double[][] speeds =
            [.. Enumerable.Range(0, radii.Length * angles)
                .Select(node => profiles.CompleteColumn(SpeedColumn(node / angles, node % angles)))];
        PolarField[] fields =
            [.. Enumerable.Range(0, profiles.RowCount)
                .Select(row => new PolarField(radii, Array.ConvertAll(speeds, column => column[row])))];
        (TableColumn ids, TableColumn geometries) = (profiles.Column("id"), profiles.Column("geometry"));
        (double[] reynolds, double[] distances) = (profiles.CompleteColumn("reynolds"), profiles.CompleteColumn("distance_d"));
        double[] means = profiles.CompleteColumn("mean_speed");
        profiles.RequireOfEachRow("reynolds", row => reynolds[row] is >= 1 and <= 1e8, "a Reynolds number must be from 1 to 1e8");
        profiles.RequireOfEachRow(
            "mean_speed",
            row => means[row] > 0 && Math.Abs((fields[row].Mean() / means[row]) - 1) < MeanTolerance,
            $"it is not the mean of the row's speeds. Check it, and {rings.Source}");
        return fields.Length == 0
            ? throw new InvalidInputException($"{profiles.Source} holds no sections.")
            : [.. fields.Select((field, row) =>
                new Section(ids.Text(row), geometries.Text(row), reynolds[row], distances[row], field.DividedBy(means[row])))];
    }

    private static string SpeedColumn(int ring, int angle) => FormattableString.Invariant($"u_{ring}_{angle}");
}
