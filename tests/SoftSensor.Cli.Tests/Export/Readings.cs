using SoftSensor.Calibration.Tables;

namespace SoftSensor.Cli.Tests.Export;

/// <summary>Readings for exported C: the time, the inputs and any conditions of each.</summary>
internal static class Readings
{
    public static double[][] From(string path, SensorModel model, string time = "")
    {
        Table table = Table.Read(path);
        double[][] columns = [.. model.Inputs.Concat(model.ConditionColumns).Select(input => input.Levels is null
            ? table.Column(input.Name).ToNumbers()
            : table.Column(input.Name).ToLevelIndices(input.Levels))];
        double[] times = time is "" ? null : table.Column(time).ToSeconds();
        return [.. columns[0].Select((_, row) => (double[])[times?[row] ?? double.NaN, .. columns.Select(column => column[row])])];
    }

    /// <summary>The same with a share of the readings spoilt in one value: blank, a little off, far off, or absurd.</summary>
    public static double[][] Spoilt(double[][] readings, double share, int seed = 1)
    {
        var random = new Random(seed);
        double[] factors = [double.NaN, double.PositiveInfinity, 0, 0.5, 0.8, 1.3, 1.3, 1.7, 2.5, -1, 1000, 1e300];
        return [.. readings.Select(reading =>
        {
            double[] copy = [.. reading];
            copy[random.Next(1, copy.Length)] *= random.NextDouble() < share ? factors[random.Next(factors.Length)] : 1;
            return copy;
        })];
    }
}
