namespace SoftSensor.Inputs;

/// <summary>
/// Judges a reading before any model sees it: names the inputs that are missing, out of range or at odds with the others, and
/// on request estimates those from the rest. It allocates nothing, and belongs to one thread at a time.
/// </summary>
internal sealed class InputChecker
{
    // Inputs that explain a contradiction within odds of 20 to 1 cannot be told apart, so all of them are suspect.
    private static readonly double IndistinctEvidence = 2 * Math.Log(20);

    private readonly InputRange[] ranges;
    private readonly int[] levelCounts;
    private readonly RelationSolver? solver;
    private readonly bool hasLimits;
    private readonly Finding[] findings;
    private readonly string[][] flagTexts;
    private readonly string[] flags;
    private readonly double[] replaced, evidence;
    private int flagCount;

    /// <param name="inputs">The model's inputs.</param>
    /// <param name="ranges">One for each of them.</param>
    /// <param name="relations">How they move together, or null for a model that does not know.</param>
    public InputChecker(IReadOnlyList<Quantity> inputs, IEnumerable<InputRange> ranges, InputRelations? relations)
    {
        this.ranges = [.. ranges];
        levelCounts = [.. inputs.Select(input => input.Levels?.Count ?? 0)];
        solver = relations is null ? null : new RelationSolver(relations);
        hasLimits = solver?.HasLimits == true;
        flagTexts = [.. inputs.Select(input => Array.ConvertAll(Named, named => named.Prefix + input.Name))];
        flags = new string[MaxFlags(inputs.Count)];
        findings = new Finding[inputs.Count];
        replaced = new double[inputs.Count];
        evidence = new double[inputs.Count];
    }

    [Flags]
    private enum Finding
    {
        None = 0,
        Missing = 1,
        UnknownLevel = 2,
        OutOfRange = 4,
        Far = 8,
        Suspect = 16,
        Replaced = 32,
    }

    /// <summary>Why the last reading is not good. The model adds <c>extrapolation</c>, in front, if <see cref="IsOutOfRange"/>.</summary>
    public ReadOnlySpan<string> Flags => flags.AsSpan(0, flagCount);

    /// <summary>Whether an input that was not replaced is out of range.</summary>
    public bool IsOutOfRange { get; private set; }

    /// <summary>The same, leaving out inputs that were always 0, for which any other value is endlessly far.</summary>
    public bool IsOutOfSizedRange { get; private set; }

    /// <summary>Whether inputs were replaced. The model then takes <see cref="Replaced"/>, and spans its interval over the draws.</summary>
    public bool HasReplaced { get; private set; }

    /// <summary>The last reading with its replacements, if it has any.</summary>
    public ReadOnlySpan<double> Replaced => replaced;

    private static (Finding Finding, string Prefix)[] Named { get; } =
    [
        (Finding.Missing, QualityFlags.InputMissing), (Finding.UnknownLevel, QualityFlags.UnknownLevel),
        (Finding.OutOfRange, QualityFlags.OutOfRange), (Finding.Suspect, QualityFlags.InputSuspect),
        (Finding.Replaced, QualityFlags.InputReplaced),
    ];

    // Instruments fail one or two at a time. When more disagree, it is the process that has left its calibration.
    private int MaxFaults => Math.Max(1, findings.Length / 4);

    private int MaxReplaced => findings.Length / 2;

    /// <summary>The most flags that one reading can raise: an input may be out of range, suspect and replaced.</summary>
    public static int MaxFlags(int inputCount) => 3 * inputCount;

    /// <summary>Judges a reading, and returns the best quality that its estimate can have.</summary>
    /// <param name="reading">The inputs in their own units.</param>
    /// <param name="replace">Whether to estimate failed inputs from the others.</param>
    public Quality Check(ReadOnlySpan<double> reading, bool replace)
    {
        (flagCount, IsOutOfRange, IsOutOfSizedRange, HasReplaced) = (0, false, false, false);
        Finding all = Finding.None;
        for (int input = 0; input < findings.Length; input++)
        {
            double value = reading[input];
            all |= findings[input] = ranges[input].Holds(value) && levelCounts[input] == 0 ? Finding.None : Inspect(input, value);
        }

        return all == Finding.None && (!hasLimits || solver!.Agrees(reading)) ? Quality.Good : Investigate(reading, all, replace);
    }

    /// <summary>Writes one of <see cref="InputRelations.DrawCount"/> equally likely readings that the replaced one stands for.</summary>
    public void Draw(int draw, Span<double> reading)
    {
        replaced.CopyTo(reading);
        Fill(reading, draw);
    }

    private Finding Inspect(int input, double value) =>
        !double.IsFinite(value) ? Finding.Missing
        : levelCounts[input] == 0 ? Finding.OutOfRange | (ranges[input].IsFarFrom(value) ? Finding.Far : Finding.None)
        : double.IsInteger(value) && value >= 0 && value < levelCounts[input] ? Finding.None
        : Finding.UnknownLevel;

    private Quality Investigate(ReadOnlySpan<double> reading, Finding all, bool replace)
    {
        bool hasFailed = (all & (Finding.Missing | Finding.Far)) != 0, isUnknown = (all & Finding.UnknownLevel) != 0;
        if (solver is not null && !isUnknown && (replace || !hasFailed))
        {
            bool isExplained = SetFaultsAside(reading);
            if (replace && hasFailed && !isExplained)
            {
                // What has failed must still be replaced, even though the rest disagree among themselves.
                isExplained = SetFailuresAside(reading) <= MaxFaults;
            }

            if (replace && isExplained && solver.AsideCount is > 0 and var count && count <= MaxReplaced)
            {
                Replace(reading);
            }
        }

        RaiseFlags();
        return isUnknown || (hasFailed && !HasReplaced) ? Quality.Bad : flagCount > 0 ? Quality.Uncertain : Quality.Good;
    }

    /// <summary>Sets aside the inputs that are missing or far out, and returns the count of the latter.</summary>
    private int SetFailuresAside(ReadOnlySpan<double> reading)
    {
        int far = 0;
        solver!.Start(reading);
        for (int input = 0; input < findings.Length; input++)
        {
            far += Has(input, Finding.Far) ? 1 : 0;
            if (Has(input, Finding.Missing | Finding.Far))
            {
                solver.SetAside(input);
            }
        }

        return far;
    }

    /// <summary>Sets aside what has failed, then the suspects. Returns whether a few faults explain the whole reading.</summary>
    private bool SetFaultsAside(ReadOnlySpan<double> reading)
    {
        for (int faults = SetFailuresAside(reading); faults <= MaxFaults; faults++)
        {
            double strongest = 0;
            for (int input = 0; input < evidence.Length; input++)
            {
                strongest = Math.Max(strongest, evidence[input] = solver!.Evidence(input));
            }

            if (strongest == 0 || faults == MaxFaults)
            {
                return strongest == 0 && solver!.AsideCount <= MaxReplaced;
            }

            for (int input = 0; input < evidence.Length; input++)
            {
                if (evidence[input] > Math.Max(0, strongest - IndistinctEvidence))
                {
                    findings[input] |= Finding.Suspect;
                    solver!.SetAside(input);
                }
            }
        }

        return false;
    }

    private void Replace(ReadOnlySpan<double> reading)
    {
        HasReplaced = true;
        for (int input = 0; input < findings.Length; input++)
        {
            findings[input] = solver!.IsAside(input) ? (findings[input] & ~Finding.Missing) | Finding.Replaced : findings[input];
        }

        reading[..replaced.Length].CopyTo(replaced);
        Fill(replaced, draw: null);
    }

    private void Fill(Span<double> reading, int? draw)
    {
        solver!.Fill(reading, draw);
        for (int input = 0; input < findings.Length; input++)
        {
            if (Has(input, Finding.Replaced))
            {
                reading[input] = levelCounts[input] > 0
                    ? Math.Clamp(Math.Round(reading[input]), 0, levelCounts[input] - 1)
                    : Math.Max(ranges[input].Lower, Math.Min(reading[input], ranges[input].Upper));
            }
        }
    }

    private void RaiseFlags()
    {
        for (int input = 0; input < findings.Length; input++)
        {
            bool isOut = Has(input, Finding.OutOfRange) && !Has(input, Finding.Replaced);
            IsOutOfRange |= isOut;
            IsOutOfSizedRange |= isOut && ranges[input].HasSize;
            for (int kind = 0; kind < Named.Length; kind++)
            {
                if (Has(input, Named[kind].Finding))
                {
                    flags[flagCount++] = flagTexts[input][kind];
                }
            }
        }
    }

    private bool Has(int input, Finding any) => (findings[input] & any) != 0;
}
