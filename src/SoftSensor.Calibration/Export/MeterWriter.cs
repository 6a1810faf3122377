using SoftSensor.Flow;
using static SoftSensor.Calibration.Export.CText;

namespace SoftSensor.Calibration.Export;

/// <summary>Writes a <see cref="FlowModel"/> as the constants and the state of <c>meter.c</c>.</summary>
internal static class MeterWriter
{
    /// <summary>A survey's arrays of one value for each probe, besides the rows of those left out.</summary>
    private const int SurveyArrays = 8;

    /// <summary>The means that a block of readings gives for each probe.</summary>
    private const int Means = 5;

    /// <summary>Gives the statements that estimate a reading.</summary>
    public static string[] Write(CSource c, FlowModel model)
    {
        int probes = model.Probes.Count, maxLeftOut = Math.Min(probes / 2, probes - 3);
        c.Define("PROBES", probes);
        c.Define("MAX_LEFT_OUT", maxLeftOut);
        c.Define("HAS_PITOTS", model.Instruments.Pitot is null ? 0 : 1);
        c.Define("IS_FORMAT_1", model.Weights.Rules.IsFormat1 ? 1 : 0);
        ClockWriter.Write(c);
        c.Include("meter_profile", codeBytes: 2500);
        c.Include("probe_removal", codeBytes: 1000);
        c.Include("probe_faults", codeBytes: 1000);
        c.Include("probe_pattern", codeBytes: 4000);
        c.Include("probe_history", codeBytes: 1000);
        c.Include("probe_screen", codeBytes: 3000);
        c.Include("meter", codeBytes: 1000);
        c.Scratch = ((SurveyArrays + maxLeftOut) * probes) + NodeFigures.Count;
        c.StackBytes += 1536 + probes + maxLeftOut;
        DeclareHistory(c, probes);
        return
        [
            $"survey begun = begin_survey({WriteModel(c, model)}, state, take_time(state, seconds, found).kind, reading);",
            .. model.Instruments.GasInputs is [] ? WithSteadyDensity(c, model) : WithGasInputs(c, model, model.Instruments.Gas!),
        ];
    }

    private static void DeclareHistory(CSource c, int probes)
    {
        c.Past.Add(c.Real, "pattern, last", "One probe's usual share of the flow, and that in the last block of readings");
        c.Past.Add(c.Real, "jitter", "The mean squared change of its share from block to block");
        c.Past.Add(c.Real, "gain", "If it has departed, its share over its pattern");
        c.Past.Add(c.Real, "block", "The means of the block so far", Means);
        c.Past.Add(c.Real, "response", "The same over the last few blocks", Means);
        c.Past.Add("int", "blocks", "How many blocks its pattern rests on");
        c.Past.Add("uint8_t", "departed_blocks, agreeing_blocks", "For how many it has been off its pattern, and back at it");
        c.Past.Add("uint8_t", "finding, was_contradicted", "Whether it is faulty, and whether it seemed so while it was first learned");
        c.State.Add(c.Named("name_past"), "probes", "What each probe has read so far", c.Past, probes);
        c.State.Add(c.Real, "learned_u", "The inverse of the bulk speed at which the pattern was learned");
        c.State.Add("int", "block_readings, faulty", "The readings in the block so far, and the probes that are found faulty");
    }

    private static string WriteModel(CSource c, FlowModel model)
    {
        (FlowTables tables, FlowWeights weights, Pipe pipe) = (model.Tables, model.Weights, model.Pipe);
        SectionPoint[] points = weights.Points;
        c.Heading("The meter");
        return c.Struct(
            "meter_model", "meter",
            Reals("first_guess", tables.Constants.Row(0)[..tables.Count].ToArray()),
            Reals("nodes", Enumerable.Range(0, ReynoldsGrid.Count).SelectMany(node => Unpadded(tables, tables.Nodes.Row(node)))),
            Reals("precision", weights.Precision), Reals("diagonal", points.Select((_, probe) => tables.Products[probe, probe])),
            Reals("flatness", weights.Moments[0]), Reals("waviness", weights.Moments[1]),
            Reals("tilt_x", weights.Moments[2]), Reals("tilt_y", weights.Moments[3]),
            Reals("laminar", NumbersOf(weights.Laminar)), Reals("turbulent", NumbersOf(weights.Turbulent)),
            Reals("x", points.Select(point => (point with { R = 1 }).X)), Reals("y", points.Select(point => (point with { R = 1 }).Y)),
            ("is_in_core", c.Array("uint8_t", "meter_core", points.Select(point => point.R < Plausibility.CoreRadius ? 1.0 : 0))),
            ("freedom", weights.Freedom), ("trace", c.RealOf(tables.Trace)),
            ("uncertain_score", c.RealOf(weights.Rules.UncertainFrom)), ("suspect_score", c.RealOf(weights.Rules.SuspectFrom)),
            ("noise_floor", c.RealOf(tables.NoiseFloor)), ("quiet_speed", c.RealOf(tables.QuietSpeed)),
            ("floor_allowance", c.RealOf(tables.FloorAllowance)), ("shape_allowance", c.RealOf(tables.ShapeAllowance)),
            ("diameter", pipe.Diameter), ("area", pipe.Area), ("viscosity", pipe.KinematicViscosity));

        (string, object) Reals(string field, IEnumerable<double> values) => (field, c.Array("real", $"meter_{field}", values));
    }

    private static double[] Unpadded(FlowTables tables, ReadOnlySpan<double> node) =>
        [.. node[..tables.Count], .. node.Slice(tables.Width, tables.Count), .. node.Slice(2 * tables.Width, NodeFigures.Count)];

    private static double[] NumbersOf(Regime regime) =>
    [
        regime.Correction.Plain, regime.Correction.ByTilt, regime.Correction.ByFlatness, regime.Correction.ByWaviness,
        regime.Correction.Limit, regime.Correction.Fade, regime.Shapes.MinFlatness, regime.Shapes.MaxFlatness, regime.Shapes.MaxTilt,
        regime.UnseenVariance, regime.VariancePerFlatnessSquared, regime.VariancePerMisfit, regime.VariancePerCorrectionSquared,
        regime.Lowest, regime.Highest, regime.MisfitLimit, regime.MisfitPerDistortion,
    ];

    private static string[] WithSteadyDensity(CSource c, FlowModel model)
    {
        Instruments instruments = model.Instruments;
        GasState? gas = instruments.Gas is null ? null : instruments.GasAt([]);
        double density = gas?.Density ?? instruments.Pitot?.Density ?? double.NaN;
        string[] pitots = Pitots(c, model, Number(density), Number(gas?.Kilopascals ?? double.PositiveInfinity));
        if (instruments.ViscosityInput is not { Source: var source })
        {
            return [.. pitots, $"results[0] = flow_at(begun, {Number(instruments.ViscosityAt([], model.Pipe))}, found);"];
        }

        c.Include("meter_fluid", codeBytes: source == ViscositySource.WaterTemperature ? 4000 : 300);
        c.Include("meter_viscosity", codeBytes: 500);
        c.StackBytes += 1024;
        (double declared, GasState air) = (model.Pipe.KinematicViscosity, GasState.RoomAir);
        (double least, double most, string viscosity) = source switch
        {
            ViscositySource.Viscosity => (declared / ViscosityInput.MaxFactor, declared * ViscosityInput.MaxFactor, "fluid"),
            ViscositySource.WaterTemperature => (ViscosityInput.ColdestWater, ViscosityInput.HottestWater, "WATER_VISCOSITY(fluid)"),
            _ => (ViscosityInput.ColdestAir, ViscosityInput.HottestAir,
                $"GAS_VISCOSITY(fluid, GAS_DENSITY({Number(air.MolarMass)}, fluid, {Number(air.Kilopascals)}))"),
        };
        return
        [
            .. pitots, $"double fluid = fluid_input(reading[PROBES], {Number(least)}, {Number(most)}, NAME_UNCERTAIN, found);",
            $"double viscosity = {viscosity};",
            "results[0] = isnan(viscosity) ? flow_without_viscosity(&begun, found) : flow_at(begun, viscosity, found);",
        ];
    }

    // Nothing can stand in for a gas's density, on which a pitot's speeds and the mass flow rest.
    private static string[] WithGasInputs(CSource c, FlowModel model, Gas gas)
    {
        c.Include("meter_fluid", codeBytes: 600);
        string[] names = ["molar_mass", "celsius", "kilopascals"];
        int place = model.Probes.Count;
        string viscosity = gas.FixedViscosity is { } declared ? Number(declared) : "GAS_VISCOSITY(celsius, density)";
        return
        [
            .. gas.Parts().Zip(names, (part, name) => $"double {name} = " + (part.Value.Input is null
                ? $"{Number(part.Value.Number)};"
                : $"fluid_input(reading[{place++}], {Number(part.Min)}, {Number(part.Max)}, NAME_BAD, found);")),
            $"double density = GAS_DENSITY({string.Join(", ", names)});", "if (!isnan(density)) {",
            .. Pitots(c, model, "density", "kilopascals").Select(line => "    " + line),
            $"    results[0] = flow_at(begun, {viscosity}, found);", "}",
        ];
    }

    private static string[] Pitots(CSource c, FlowModel model, string density, string kilopascals)
    {
        if (model.Instruments.Pitot is not { } pitot)
        {
            return [];
        }

        c.Include("meter_pitots", codeBytes: 1200);
        return [$"convert_pressures(&begun, {Number(pitot.Coefficient)}, {c.RealOf(pitot.NoiseFloor)}, {density}, {kilopascals});"];
    }
}
