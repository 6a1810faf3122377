namespace SoftSensor.Cli.Demo;

/// <summary>
/// A simulated two-litre diesel engine. Its formulas have the usual trade-offs (recirculated gas lowers NOx and raises
/// smoke, early injection does the reverse), but its numbers describe no real engine.
/// </summary>
internal static class DieselEngine
{
    public const int LoadLever = 2;
    public const int SpeedLever = 4;
    public const int EgrLever = 5;

    public static IReadOnlyList<Quantity> Inputs { get; } =
    [
        new("air_flap", "%"), new("rail_pressure", "bar"), new("fuel_mass", "mg/stroke"), new("injection_timing", "deg"),
        new("speed", "rpm"), new("egr", "%"), new("manifold_pressure", "mbar"),
    ];

    public static IReadOnlyList<Quantity> Outputs { get; } = [new("NOx", "ppm"), new("smoke", "FSN"), new("CO", "ppm")];

    /// <summary>
    /// The settings for seven levers that each run from 0 to 1. As on a real bench, the pressures and the recirculation
    /// move in a window around what suits the speed and the load.
    /// </summary>
    public static double[] Settings(ReadOnlySpan<double> levers)
    {
        (double load, double pace) = (levers[LoadLever], levers[SpeedLever]);
        return
        [
            Math.Round(60 + (40 * levers[0]), 1),
            Math.Round(400 + (450 * load) + (350 * pace) + (400 * levers[1])),
            Math.Round(8 + (34 * load), 1),
            Math.Round(-2 + (4 * pace) + (10 * levers[3]), 1),
            Math.Round(1200 + (2000 * pace)),
            Math.Round((38 - (18 * load)) * levers[EgrLever], 1),
            Math.Round(1000 + (750 * load) + (150 * pace) + (350 * levers[6])),
        ];
    }

    public static double[] Emissions(ReadOnlySpan<double> settings)
    {
        (double flap, double rail, double fuel, double timing) = (settings[0] / 100, settings[1], settings[2], settings[3]);
        (double speed, double egr, double manifold) = (settings[4], settings[5] / 100, settings[6]);

        double filling = 0.9 - (0.06 * Math.Pow((speed - 2100) / 1000, 2));
        double freshAir = 0.55 * manifold * filling * (1 - (0.7 * Math.Pow(1 - flap, 2))) * (1 - egr);
        double richness = 14.5 * fuel / freshAir;
        double oxygen = 0.21 * (1 - (egr * richness));
        double advance = timing - (speed / 600);
        double flameKelvin = 2380 + (5200 * (oxygen - 0.21)) + (8 * advance) + (0.06 * (rail - 1000)) + (2.5 * fuel);

        double nox = 520 * Math.Pow(fuel / 25, 0.7) * Math.Pow(2000 / speed, 0.4) * Math.Exp((38000 / 2420.0) - (38000 / flameKelvin));
        double smoke = 0.05 + (2.2 * Math.Pow(richness / 0.7, 3.5) * Math.Pow(900 / rail, 1.1) * Math.Exp(-0.04 * advance) * (1 + egr));
        double co =
            70 + (900 * Math.Exp(-richness / 0.18) * Math.Exp(-0.07 * advance) * (1 + (2 * egr))) + (260 * Math.Pow(richness / 0.7, 5));
        return [nox, smoke, co];
    }
}
