namespace SoftSensor.Flow;

/// <summary>What the live input that sets a fluid's viscosity holds.</summary>
public enum ViscositySource
{
    /// <summary>The kinematic viscosity itself, in m²/s.</summary>
    Viscosity,

    /// <summary>The temperature of liquid water, from 0 to 150 °C.</summary>
    WaterTemperature,

    /// <summary>The temperature of dry air at one atmosphere, from -70 to 600 °C.</summary>
    AirTemperature,
}

/// <summary>An input of a flow meter, after its probes, from which each reading takes the fluid's viscosity.</summary>
/// <param name="Name">Its name in a reading.</param>
/// <param name="Source">What it holds.</param>
public sealed record ViscosityInput(string Name, ViscositySource Source)
{
    /// <summary>A viscosity that is further than this factor from the declared one has the wrong unit, such as cSt.</summary>
    internal const double MaxFactor = 1000;

    /// <summary>The temperatures that the formulas hold for, in °C.</summary>
    internal const double ColdestWater = 0, HottestWater = 150, ColdestAir = -70, HottestAir = 600;

    /// <summary>As files have them, in the order of <see cref="ViscositySource"/>.</summary>
    internal static string[] SourceNames { get; } = ["viscosity", "water-temperature", "air-temperature"];

    internal Quantity Quantity => new(Name, Source == ViscositySource.Viscosity ? "m²/s" : "°C");

    internal double TypicalValue(Pipe pipe) => Source == ViscositySource.Viscosity ? pipe.KinematicViscosity : GasState.RoomAir.Celsius;

    /// <summary>The kinematic viscosity in m²/s, or NaN if the value is missing or out of range.</summary>
    internal double ViscosityAt(double value, Pipe pipe) => (Source, value) switch
    {
        (ViscositySource.Viscosity, _) when value / pipe.KinematicViscosity is >= 1 / MaxFactor and <= MaxFactor => value,
        (ViscositySource.WaterTemperature, >= ColdestWater and <= HottestWater) => OfWater(value),
        (ViscositySource.AirTemperature, >= ColdestAir and <= HottestAir) => (GasState.RoomAir with { Celsius = value }).KinematicViscosity,
        _ => double.NaN,
    };

    /// <summary>Vogel's form for the dynamic viscosity, over a density that peaks at 4 °C.</summary>
    private static double OfWater(double celsius) =>
        2.414e-5 * double.Exp10(247.8 / (celsius + GasState.ZeroCelsius - 140)) / (1000 - (0.0178 * Math.Pow(Math.Abs(celsius - 4), 1.7)));
}
