using SoftSensor.Inputs;

namespace SoftSensor.Regression;

/// <summary>Applies a <see cref="RegressionModel"/>.</summary>
internal sealed class RegressionEstimator : Estimator
{
    private const int BatchRows = 240;

    // An input that is out of range, and this many standard deviations from what the others allow, is as absurd as one far outside.
    private const double MaxDistanceOutside = 25;

    private readonly LevelEncoding encoding;
    private readonly Scaling[] scalings;
    private readonly OutputModel[] outputs;
    private readonly CompiledOutput.Reader[] readers;
    private readonly InputChecker checker;
    private readonly bool replaces;
    private readonly double[] point, scratch, drawn, distances;
    private readonly MemberPredictions[] members;
    private readonly DrawSpread[] spreads;
    private (double[] Points, MemberPredictions[][] ByOutput)? batch;

    /// <param name="model">The model.</param>
    /// <param name="replaces">Whether failed inputs are estimated from the others.</param>
    public RegressionEstimator(RegressionModel model, bool replaces)
        : base(model, 1 + InputChecker.MaxFlags(model.Inputs.Count))
    {
        (encoding, this.replaces) = (model.Encoding, replaces);
        scalings = [.. model.Columns.Select(column => column.Scaling)];
        outputs = [.. model.Compiled.Select(output => output.Stored)];
        readers = [.. model.Compiled.Select(output => new CompiledOutput.Reader(output))];
        checker = new InputChecker(model.Inputs, model.Ranges(), model.Relations);
        point = new double[Math.Max(scalings.Length, model.Compiled.Max(output => output.Dimension))];
        SelectOutputVariable(point);
        scratch = new double[scalings.Length];
        drawn = new double[model.Inputs.Count];
        distances = new double[outputs.Length];
        members = new MemberPredictions[outputs.Length];
        spreads = new DrawSpread[outputs.Length];
    }

    /// <summary>What was made of the last reading's inputs.</summary>
    public InputChecker Checker => checker;

    /// <summary>Estimates as a part of another model, which checks the conditions itself.</summary>
    public Quality EstimateUnconditioned(ReadOnlySpan<double> inputs, Span<Estimate> estimates)
    {
        ClearFlags();
        return Evaluate(inputs, estimates);
    }

    /// <summary>How far the last reading was beyond an output's domain.</summary>
    public double DistanceOutside(int output) => distances[output];

    internal override void EstimateMany(ReadOnlySpan<double> inputs, EstimateReceiver receive)
    {
        int width = drawn.Length, rows = inputs.Length / width, batchRows = Math.Min(BatchRows, rows);
        if (!(batch?.Points.Length >= batchRows * point.Length))
        {
            batch = (new double[batchRows * point.Length], [.. outputs.Select(_ => new MemberPredictions[batchRows])]);
            SelectOutputVariable(batch.Value.Points);
        }

        (double[] points, MemberPredictions[][] byOutput) = batch!.Value;
        var estimates = new Estimate[outputs.Length];
        for (int first = 0; first < rows; first += batchRows)
        {
            int count = Math.Min(batchRows, rows - first);
            PredictMany(inputs.Slice(first * width, count * width), points, byOutput);
            for (int row = 0; row < count; row++)
            {
                for (int output = 0; output < outputs.Length; output++)
                {
                    members[output] = byOutput[output][row];
                }

                ClearFlags();
                ReadOnlySpan<double> reading = inputs.Slice((first + row) * width, width);
                Quality quality = checker.Check(reading, replaces);
                quality = quality == Quality.Bad || checker.HasReplaced
                    ? EstimateChecked(quality, reading, estimates)
                    : Conclude(quality, points.AsSpan(row * point.Length, scalings.Length), estimates);
                receive(first + row, Finish(quality, reading, estimates), estimates, Flags);
            }
        }
    }

    private protected override Quality Evaluate(ReadOnlySpan<double> inputs, Span<Estimate> estimates) =>
        EstimateChecked(checker.Check(inputs, replaces), inputs, estimates);

    private Quality EstimateChecked(Quality quality, ReadOnlySpan<double> reading, Span<Estimate> estimates)
    {
        if (quality == Quality.Bad)
        {
            RaiseForAll(checker.IsOutOfRange ? QualityFlags.Extrapolation : null);
            RaiseInputFlags();
            return quality;
        }

        Predict(checker.HasReplaced ? checker.Replaced : reading);
        quality = Conclude(quality, point.AsSpan(0, scalings.Length), estimates);
        if (checker.HasReplaced)
        {
            PoolDraws(estimates);
        }

        return quality;
    }

    // Cokriging asks for a variable by an indicator after the inputs, which scaling never overwrites.
    private void SelectOutputVariable(double[] points)
    {
        for (int at = scalings.Length; point.Length > scalings.Length && at < points.Length; at += point.Length)
        {
            points[at] = 1;
        }
    }

    private void Predict(ReadOnlySpan<double> reading)
    {
        Scale(reading, point);
        for (int output = 0; output < readers.Length; output++)
        {
            members[output] = readers[output].At(point);
        }
    }

    private void PredictMany(ReadOnlySpan<double> readings, double[] points, MemberPredictions[][] byOutput)
    {
        int count = readings.Length / drawn.Length;
        for (int row = 0; row < count; row++)
        {
            Scale(readings.Slice(row * drawn.Length, drawn.Length), points.AsSpan(row * point.Length));
        }

        for (int output = 0; output < readers.Length; output++)
        {
            readers[output].AtMany(points.AsSpan(0, count * point.Length), byOutput[output].AsSpan(0, count));
        }
    }

    // A batch keeps rows with a missing input in their places, so those need some finite point.
    private void Scale(ReadOnlySpan<double> reading, Span<double> scaled)
    {
        for (int coordinate = 0; coordinate < scalings.Length; coordinate++)
        {
            double value = encoding.At(reading, coordinate);
            scaled[coordinate] = double.IsFinite(value) ? scalings[coordinate].Apply(value) : 0;
        }
    }

    private Quality Conclude(Quality quality, ReadOnlySpan<double> scaled, Span<Estimate> estimates)
    {
        bool isAbsurd = false;
        for (int index = 0; index < outputs.Length; index++)
        {
            OutputModel output = outputs[index];
            bool isShared = index > 0 && output.Domain == outputs[index - 1].Domain;
            double distance = distances[index] = isShared ? distances[index - 1] : output.Domain.DistanceOutside(scaled, scratch);
            bool isOutside = checker.IsOutOfRange || distance > 0 || members[index].Variance > output.VarianceLimit;
            RaiseFor(index, isOutside ? QualityFlags.Extrapolation : null);
            isAbsurd |= distance > MaxDistanceOutside;
            estimates[index] = output.Combiner.Estimate(members[index], distance);
        }

        RaiseInputFlags();
        return isAbsurd && checker.IsOutOfSizedRange ? Quality.Bad : quality;
    }

    /// <summary>Replaces each estimate by the pool of those that the replaced inputs leave possible.</summary>
    private void PoolDraws(Span<Estimate> estimates)
    {
        Array.Clear(spreads);
        for (int draw = 0; draw < InputRelations.DrawCount; draw++)
        {
            checker.Draw(draw, drawn);
            Predict(drawn);
            for (int index = 0; index < outputs.Length; index++)
            {
                spreads[index].Add(outputs[index].Combiner.Estimate(members[index], distances[index]));
            }
        }

        for (int index = 0; index < outputs.Length; index++)
        {
            estimates[index] = spreads[index].Pooled(outputs[index].Combiner.IsNonNegative);
        }
    }

    private void RaiseInputFlags()
    {
        foreach (string flag in checker.Flags)
        {
            Raise(flag);
        }
    }
}
