using SoftSensor.Calibration.Flow.Sections;
using SoftSensor.Calibration.Tables;
using SoftSensor.Flow;

namespace SoftSensor.Calibration.Flow.Meters;

/// <summary>Reads a user's prior profiles: a column r, and a column of speeds in any unit for each profile.</summary>
internal static class PriorTable
{
    public const int MaxProfiles = 16;

    public static RadialProfile[] Read(string path)
    {
        Table table = Table.Read(path);
        double[] radii = table.CompleteColumn("r");
        string[] names = [.. table.ColumnNames.Where(
            name => name.Length > 0 && !UnitText.Split(name).Name.Trim().Equals("r", StringComparison.OrdinalIgnoreCase))];
        Require.That(
            names.Length is >= 2 and <= MaxProfiles && radii.Length >= 3,
            $"{table.Source} needs at least 3 rows, with the column r and 2 to {MaxProfiles} columns of speeds.");
        table.RequireRising("r", radii);
        return Array.ConvertAll(names, name => ToProfile(table, name, radii));
    }

    private static RadialProfile ToProfile(Table table, string name, double[] radii)
    {
        double[] speeds = table.CompleteColumn(name);
        table.RequireOfEachRow(
            name, row => speeds[row] > 0 || (speeds[row] == 0 && radii[row] == 1), "a prior's speed must be above 0, except at the wall");
        return RadialProfile.FromFunction(r =>
        {
            // A traverse stops short of the wall, and a power law bridges the gap far better than a straight line.
            int last = radii[^1] == 1 && speeds[^1] == 0 ? radii.Length - 2 : radii.Length - 1;
            if (r > radii[last])
            {
                return speeds[last] * Math.Pow((1 - r) / (1 - radii[last]), WallExponent(radii, speeds, last));
            }

            int above = Math.Max(Array.FindIndex(radii, radius => radius >= r), 1);
            return double.Lerp(speeds[above - 1], speeds[above], Math.Max((r - radii[above - 1]) / (radii[above] - radii[above - 1]), 0));
        });
    }

    /// <summary>The power of the wall distance that joins the last two points, kept between very flat flow's and laminar flow's.</summary>
    private static double WallExponent(double[] radii, double[] speeds, int last) =>
        Math.Clamp(Math.Log(speeds[last] / speeds[last - 1]) / Math.Log((1 - radii[last]) / (1 - radii[last - 1])), 1.0 / 12, 1);
}
