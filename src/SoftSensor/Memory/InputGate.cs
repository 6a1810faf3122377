using SoftSensor.Inputs;

namespace SoftSensor.Memory;

/// <summary>
/// Weighs a doubt about an input by what it could do to each output. An output takes on the doubts of one reading, as a wider
/// interval and no flag, for as long as they add up to little beside its own error. It belongs to one thread at a time.
/// </summary>
internal sealed class InputGate
{
    // An input that has failed may be this many of its standard deviations from the value that stands in for it.
    private const double FailedDeviations = 2;

    // The doubts may add up to this many times what is tolerated of a start. Even an idle input gets a little weight by chance.
    private const double Allowance = 2;

    private readonly InputUse[] uses;
    private readonly InputRange[] ranges;
    private readonly double[] budgets, variances, usable;
    private readonly bool[] isCharged, isExcused;
    private readonly string[] missingFlags;
    private readonly string?[] held;

    public InputGate(MemoryModel model, InputUse[] uses)
    {
        (this.uses, ranges) = (uses, model.Present.Ranges());
        budgets = [.. model.Responses.Select(BudgetOf)];
        (variances, usable) = (new double[budgets.Length], new double[uses.Length]);
        (isCharged, isExcused) = (new bool[uses.Length], new bool[uses.Length * budgets.Length]);
        (missingFlags, held) = ([.. model.Inputs.Select(input => QualityFlags.InputMissing + input.Name)], new string?[uses.Length]);
    }

    /// <summary>Whether any value of the last reading stands in for an input's own.</summary>
    public bool HoldsAny { get; private set; }

    public static double BudgetOf(MemoryOutput output) => Math.Pow(Allowance * output.WarmUp.Tolerated, 2);

    /// <summary>What the doubts of the last reading add to an output's variance.</summary>
    public double Variance(int output) => variances[output];

    /// <summary>The flag of an input for which the last reading has a value that stands in, or null.</summary>
    public string? FlagIfHeld(int input) => held[input];

    /// <summary>Takes an asset's next reading, some steps after its last, and remembers the values that are usable.</summary>
    public ReadOnlySpan<double> Admit(ReadOnlySpan<double> reading, LagMemory memory, double steps)
    {
        foreach (ref double age in memory.HeldAges.AsSpan())
        {
            age = Math.Min(age + steps, float.MaxValue);
        }

        ReadOnlySpan<double> admitted = Admit(reading, memory.Held, memory.HeldAges);
        for (int input = 0; input < reading.Length; input++)
        {
            if (held[input] is null && double.IsFinite(reading[input]) && !ranges[input].IsFarFrom(reading[input]))
            {
                (memory.Held[input], memory.HeldAges[input]) = (reading[input], 0);
            }
        }

        return admitted;
    }

    /// <summary>Takes a new reading, and gives it with the last usable value for each input that can be done without.</summary>
    /// <param name="reading">The inputs in their own units.</param>
    /// <param name="last">Each input's last usable value.</param>
    /// <param name="ages">The steps since each of those, which are infinite for one that has had none.</param>
    public ReadOnlySpan<double> Admit(ReadOnlySpan<double> reading, ReadOnlySpan<double> last, ReadOnlySpan<double> ages)
    {
        Array.Clear(variances);
        Array.Clear(isCharged);
        HoldsAny = false;

        // However little each input matters, a reading that has lost most of them is none.
        int spare = reading.Length / 2;
        for (int input = 0; input < reading.Length; input++)
        {
            InputUse use = uses[input];
            bool isUsualBlank = !double.IsFinite(reading[input]) && use.BlankSteps > 0 && ages[input] <= use.BlankSteps;
            bool isSpared = !isUsualBlank && !ranges[input].Holds(reading[input]) && CanAllBear(input) && spare-- > 0;
            (usable[input], held[input]) = (isUsualBlank || isSpared ? last[input] : reading[input], null);
            if (isUsualBlank || isSpared)
            {
                (held[input], HoldsAny) = (missingFlags[input], true);
                Charge(input, isSpared ? FailedDeviations : use.BlankChange, isWidened: true);
            }
        }

        return usable;
    }

    /// <summary>Whether an output keeps its quality although there is a flag on an input of the last reading.</summary>
    public bool Excuses(int input, int output)
    {
        if (!isCharged[input])
        {
            Charge(input, FailedDeviations, isWidened: false);
        }

        return isExcused[(input * budgets.Length) + output];
    }

    private bool CanAllBear(int input)
    {
        bool bear = true;
        for (int output = 0; output < budgets.Length; output++)
        {
            bear &= variances[output] + Math.Pow(FailedDeviations * uses[input].Effects[output], 2) <= budgets[output];
        }

        return bear;
    }

    // An input that keeps its flag widens the interval only if it is held, since a value that is used may well be right.
    private void Charge(int input, double deviations, bool isWidened)
    {
        isCharged[input] = true;
        for (int output = 0; output < budgets.Length; output++)
        {
            double sum = variances[output] + Math.Pow(deviations * uses[input].Effects[output], 2);
            bool bears = isExcused[(input * budgets.Length) + output] = sum <= budgets[output];
            variances[output] = bears || isWidened ? sum : variances[output];
        }
    }
}
