using SoftSensor.Signals;

namespace SoftSensor.Formulas;

/// <summary>Applies a <see cref="FormulaSet"/> before and after its fitted model.</summary>
internal sealed class FormulaEstimator : Estimator
{
    private readonly Formula[] ofReading, ofOutputs;

    /// <summary>The place that each of the fitted reading's values is a copy of, or -1; and those that are no copy.</summary>
    private readonly int[] origins, derived;

    private readonly (int Input, double Least, double Most, string Flag)[] ranges;
    private readonly Estimator fitted;
    private readonly double[] values, reading;
    private readonly Estimate[] uncorrected;
    private readonly SignalState[] states;
    private readonly string[] missingFlags;
    private readonly string[] undefinedFlags;
    private readonly int firstOutput, fittedInputs, fittedOutputs;

    public FormulaEstimator(SensorModel model, FormulaSet formulas, Estimator fitted)
        : base(model, fitted.MaxFlags + (2 * model.Inputs.Count) + formulas.All.Length)
    {
        (this.fitted, ofReading, ofOutputs) = (fitted, formulas.CompileReading(), formulas.CompileOutputs());
        origins = [.. ofReading.Select(formula => formula.IsCopy ? formula.Places[0] : -1)];
        derived = [.. Enumerable.Range(0, origins.Length).Where(input => origins[input] < 0)];
        (fittedInputs, fittedOutputs) = (fitted.Model.Inputs.Count, fitted.Model.Outputs.Count);
        firstOutput = model.Inputs.Count + model.ConditionColumns.Count;
        (values, uncorrected) = (new double[firstOutput], new Estimate[fittedOutputs]);
        (reading, states) = (new double[ofReading.Length], new SignalState[ofReading.Length]);
        missingFlags = [.. model.Inputs.Select(input => QualityFlags.InputMissing + input.Name)];
        undefinedFlags = [.. fitted.Model.Inputs.Concat(model.Outputs).Select(quantity => QualityFlags.Undefined + quantity.Name)];
        ranges = [.. formulas.SourceRanges()
            .Select(range => (range.Input, range.Least, range.Most, QualityFlags.OutOfRange + model.Inputs[range.Input].Name))];
    }

    /// <summary>Makes the fitted model's reading, with its condition columns. It is valid until the next.</summary>
    public ReadOnlySpan<double> Translate(ReadOnlySpan<double> inputs, ReadOnlySpan<double> columns)
    {
        inputs.CopyTo(values);
        for (int column = 0; inputs.Length + column < values.Length; column++)
        {
            values[inputs.Length + column] = column < columns.Length ? columns[column] : double.NaN;
        }

        for (int input = 0; input < reading.Length; input++)
        {
            reading[input] = origins[input] is >= 0 and int place ? values[place] : ofReading[input].Apply(values, []).Value;
        }

        return reading;
    }

    /// <summary>Marks the fitted inputs that rest on an uncertain value, so that a memory keeps the doubt while it matters.</summary>
    public ReadOnlySpan<SignalState> Translate(ReadOnlySpan<SignalState> given)
    {
        if (!given.Contains(SignalState.Uncertain))
        {
            return [];
        }

        for (int input = 0; input < states.Length; input++)
        {
            states[input] = SignalState.Good;
            foreach (int place in ofReading[input].Places)
            {
                states[input] = place < given.Length && given[place] == SignalState.Uncertain ? given[place] : states[input];
            }
        }

        return states;
    }

    /// <summary>Takes over the fitted model's result for the reading that was last translated, and adds the further outputs.</summary>
    /// <param name="estimates">One for each output, of which the fitted ones are filled in.</param>
    /// <param name="corrections">What references have added to each, in the same way, or nothing.</param>
    public Quality Conclude(Span<Estimate> estimates, Span<double> corrections)
    {
        RaiseAllOf(fitted);
        Common = fitted.Common;
        foreach (int input in derived)
        {
            // A memory may have gone on without it, and then there is nothing to explain.
            if (double.IsNaN(reading[input]) && Quality != Quality.Good)
            {
                Explain(ofReading[input], undefinedFlags[input]);
            }
        }

        foreach ((int input, double least, double most, string flag) in ranges)
        {
            RaiseForInput(input, values[input] < least || values[input] > most ? flag : null);
        }

        for (int output = fittedOutputs; output < estimates.Length; output++)
        {
            Formula formula = ofOutputs[output - fittedOutputs];
            estimates[output] = Common == Quality.Bad ? SoftSensor.Estimate.None : formula.Apply(values, estimates);
            foreach (int place in formula.Places)
            {
                Lower(output, place < firstOutput ? Quality.Good : OwnQuality(place - firstOutput));
            }

            if (Common != Quality.Bad && double.IsNaN(estimates[output].Value))
            {
                Explain(formula, undefinedFlags[fittedInputs + output]);
                Lower(output, Quality.Bad);
            }
        }

        if (!corrections.IsEmpty && corrections.ContainsAnyExcept(0))
        {
            FollowCorrections(estimates, corrections);
        }

        return Quality;
    }

    internal override bool Excuses(int input, int output)
    {
        if (output >= fittedOutputs)
        {
            foreach (int place in ofOutputs[output - fittedOutputs].Places)
            {
                if (place == input || (place >= firstOutput && !Excuses(input, place - firstOutput)))
                {
                    return false;
                }
            }

            return true;
        }

        for (int own = 0; own < reading.Length; own++)
        {
            if (ofReading[own].Places.Contains(input) && !fitted.Excuses(own, output))
            {
                return false;
            }
        }

        return true;
    }

    private protected override Quality Evaluate(ReadOnlySpan<double> inputs, Span<Estimate> estimates)
    {
        fitted.Estimate(Translate(inputs, []), estimates[..fittedOutputs]);
        Conclude(estimates, []);
        return Common;
    }

    /// <summary>Names why a formula has no result: the inputs that it lacks, or else itself.</summary>
    private void Explain(Formula formula, string undefined)
    {
        bool lacksInput = false;
        foreach (int place in formula.Places)
        {
            bool isMissing = place < missingFlags.Length && !double.IsFinite(values[place]);
            RaiseOnce(isMissing ? missingFlags[place] : null);
            lacksInput |= isMissing;
        }

        RaiseOnce(lacksInput ? null : undefined);
    }

    private void FollowCorrections(ReadOnlySpan<Estimate> estimates, Span<double> corrections)
    {
        for (int output = 0; output < fittedOutputs; output++)
        {
            uncorrected[output] = IntervalArithmetic.Exact(estimates[output].Value - corrections[output]);
        }

        for (int output = fittedOutputs; output < estimates.Length; output++)
        {
            corrections[output] = estimates[output].Value - ofOutputs[output - fittedOutputs].Apply(values, uncorrected).Value;
        }
    }
}
