using System.Numerics;
using System.Text.Json;
using SoftSensor.Kriging;
using SoftSensor.Storage;

namespace SoftSensor.Drift;

/// <summary>
/// One output's recent residuals at one asset, and the surface that kriging puts through them: a level, and a pattern
/// over the operating points. <see cref="ResidualKriging"/> finds the weights, and this keeps and applies them.
/// </summary>
internal sealed class ResidualField
{
    /// <summary>Bounds an asset's memory and an estimate's time. It is a multiple of every vector's length.</summary>
    private const int Capacity = 64;

    /// <summary>Outliers wait in the last slots, without effect, until a later reference gives them a meaning.</summary>
    private const int MaxWaiting = 3;
    private const int MaxFitted = Capacity - MaxWaiting - 1;

    private readonly int dimensions;
    private readonly float[] coordinates;
    private readonly float[] weights = new float[Capacity];
    private readonly List<HeldResidual> held = new(Capacity);
    private double[] misfits = [];
    private double unit;
    private double slope;
    private double patternMean;
    private double anchor;
    private int waiting;

    /// <param name="dimensions">How many coordinates a point has.</param>
    /// <param name="level">What is expected before any residual is held.</param>
    public ResidualField(int dimensions, double level)
    {
        (this.dimensions, anchor, Level) = (dimensions, level, level);
        coordinates = new float[dimensions * Capacity];
    }

    /// <summary>The residual that is expected now, averaged over the operating points of the references.</summary>
    public double Level { get; private set; }

    /// <exception cref="InvalidDataException">The state is damaged.</exception>
    public static ResidualField Read(int dimensions, JsonElement state)
    {
        var field = new ResidualField(dimensions, state.Field("anchor").AsNumber());
        foreach (JsonElement row in state.Field("residuals").AsItems().Take(Capacity - 1))
        {
            double[] numbers = row.AsNumbers(HeldResidual.Numbers + dimensions);
            field.Append([.. numbers.Skip(HeldResidual.Numbers).Select(number => (float)number)], HeldResidual.From(numbers));
        }

        field.waiting = state.Field("waiting").AsInteger(Math.Max(0, field.held.Count - MaxFitted), Math.Min(MaxWaiting, field.held.Count));
        field.Solve();
        return double.IsFinite(field.Level) ? field : throw new InvalidDataException("its residuals are out of range");
    }

    /// <summary>How far the expected residual at a point lies from <see cref="Level"/>. It allocates nothing.</summary>
    public double PatternAt(ReadOnlySpan<float> point)
    {
        Vector<float> sum = Vector<float>.Zero;
        for (int first = 0; first < held.Count; first += Vector<float>.Count)
        {
            Vector<float> squares = Vector<float>.Zero;
            for (int axis = 0; axis < dimensions; axis++)
            {
                Vector<float> gap = new Vector<float>(coordinates, (axis * Capacity) + first) - new Vector<float>(point[axis]);
                squares += gap * gap;
            }

            sum += new Vector<float>(weights, first) * ResidualKriging.Correlation(squares, dimensions);
        }

        return (unit * (Vector.Sum(sum) + (slope * point[dimensions - 1]))) - patternMean;
    }

    /// <summary>Holds a residual, which has no effect until <see cref="Refit"/>.</summary>
    /// <param name="point">Its operating point.</param>
    /// <param name="value">Measured less the model's own estimate.</param>
    /// <param name="spread">The standard deviation that the model claims there.</param>
    /// <param name="surprise">Its distance from the corrected estimate, in standard deviations.</param>
    public void Hold(ReadOnlySpan<float> point, double value, double spread, double surprise)
    {
        Append(point, new HeldResidual(value, spread, ResidualKriging.NoiseFactor(surprise), StepsAgo: 0));
        waiting++;
    }

    /// <summary>Leaves the residual just held waiting, and forgets the oldest that waits if there are too many.</summary>
    public void Postpone()
    {
        if (waiting > MaxWaiting)
        {
            Remove(held.Count - waiting--, 1);
        }
    }

    /// <summary>Puts the surface through all residuals held.</summary>
    public void Refit()
    {
        // One round of reweighting for each reference is enough, because each round starts from the last.
        for (int slot = 0; slot < Math.Min(misfits.Length, held.Count - waiting); slot++)
        {
            held[slot] = held[slot] with { NoiseFactor = ResidualKriging.NoiseFactor(misfits[slot]) };
        }

        anchor += (Level - anchor) / MaxFitted;
        waiting = 0;
        Remove(0, Math.Max(0, held.Count - MaxFitted));
        Solve();
    }

    /// <summary>Follows a step to a new level, which only the newest residuals have seen. The older still show the pattern.</summary>
    public void Step(double level, int confirming, bool keepsPattern)
    {
        if (!keepsPattern)
        {
            // The level was measured from the old pattern, so it goes with it.
            Remove(0, Math.Max(0, held.Count - confirming));
            level = Order.Median(held.Select(residual => residual.Value));
        }

        for (int slot = 0; slot < held.Count; slot++)
        {
            HeldResidual residual = held[slot];
            held[slot] = slot >= held.Count - confirming
                ? residual with { NoiseFactor = 1, StepsAgo = 0 }
                : residual with { Value = residual.Value + level - Level, StepsAgo = residual.StepsAgo + 1 };
        }

        (anchor, Level, misfits) = (level, level, []);
        Refit();
    }

    /// <summary>Forgets the newest residuals, and returns to the level from before them.</summary>
    public void Retract(int count, double level)
    {
        count = Math.Min(count, held.Count);
        Remove(held.Count - count, count);
        waiting = Math.Max(0, waiting - count);
        Solve();
        double shift = level - Level;
        for (int slot = 0; slot < held.Count; slot++)
        {
            held[slot] = held[slot] with { Value = held[slot].Value + shift };
        }

        anchor += shift;
        Solve();
    }

    public void Write(Utf8JsonWriter writer)
    {
        writer.WriteStartObject();
        writer.WriteNumber("anchor", anchor);
        writer.WriteNumber("waiting", waiting);
        writer.WriteStartArray("residuals");
        for (int slot = 0; slot < held.Count; slot++)
        {
            writer.WriteStartArray();
            held[slot].Write(writer);
            for (int axis = 0; axis < dimensions; axis++)
            {
                writer.WriteNumberValue(coordinates[(axis * Capacity) + slot]);
            }

            writer.WriteEndArray();
        }

        writer.WriteEndArray();
        writer.WriteEndObject();
    }

    private void Append(ReadOnlySpan<float> point, HeldResidual residual)
    {
        for (int axis = 0; axis < dimensions; axis++)
        {
            coordinates[(axis * Capacity) + held.Count] = point[axis];
        }

        held.Add(residual);
    }

    private void Remove(int first, int count)
    {
        for (int axis = 0; axis < dimensions; axis++)
        {
            Span<float> row = coordinates.AsSpan(axis * Capacity, Capacity);
            row[(first + count)..].CopyTo(row[first..]);
        }

        held.RemoveRange(first, count);
    }

    private void Solve()
    {
        int count = held.Count - waiting;
        weights.AsSpan().Clear();
        (Level, slope, patternMean, misfits) = (anchor, 0, 0, []);
        if (count == 0)
        {
            return;
        }

        var kriging = new ResidualKriging(held[..count], anchor, coordinates, dimensions);
        kriging.Solve(weights);
        (unit, slope, patternMean, misfits) = (kriging.Unit, kriging.Slope, kriging.PatternMean, kriging.Misfits);
        Level = anchor + kriging.Level + patternMean;
    }
}

/// <summary>One residual of a <see cref="ResidualField"/>.</summary>
/// <param name="Value">Measured less the model's own estimate, moved by the steps that have come since.</param>
/// <param name="Spread">The standard deviation that the model claimed for it.</param>
/// <param name="NoiseFactor">Multiplies its variance, so that a wild value counts for little.</param>
/// <param name="StepsAgo">How many steps of the level have come since.</param>
internal readonly record struct HeldResidual(double Value, double Spread, double NoiseFactor, int StepsAgo)
{
    public const int Numbers = 4;

    public static HeldResidual From(double[] numbers) => numbers[1] > 0 && numbers[2] > 0
        ? new HeldResidual(numbers[0], numbers[1], numbers[2], (int)numbers[3])
        : throw new InvalidDataException("it has a negative spread");

    public void Write(Utf8JsonWriter writer)
    {
        foreach (double number in (ReadOnlySpan<double>)[Value, Spread, NoiseFactor, StepsAgo])
        {
            writer.WriteNumberValue(number);
        }
    }
}
