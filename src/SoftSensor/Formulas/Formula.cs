namespace SoftSensor.Formulas;

/// <summary>A formula compiled against a list of values. It allocates nothing, and belongs to one thread at a time.</summary>
internal sealed class Formula
{
    /// <summary>Each estimate that is used more than once takes five runs for each of the others'.</summary>
    private const int MaxFollowed = 3;

    /// <summary>The slope at an end of an interval is read over this share of the way to the value.</summary>
    private const double SlopeShare = 1.0 / 64;

    // Where an estimate cancels, as in y * z / y, rounding alone moves the result up and down by less than this share of it.
    private const double RoundingShare = 1e-13;

    /// <summary>The values at <see cref="Places"/>, and then each number and each operation's result.</summary>
    private readonly Estimate[] slots;

    /// <summary>The slots of the names that are used more than once.</summary>
    private readonly int[] repeated;

    /// <summary>The operations that rest on no such name, and those that do.</summary>
    private readonly Instruction[] once, again;

    private readonly IReadOnlyList<string> names;
    private readonly int result;

    /// <param name="steps">The formula.</param>
    /// <param name="names">The name at each place. It must hold all that the formula uses.</param>
    public Formula(IReadOnlyList<Step> steps, IReadOnlyList<string> names)
    {
        (Steps, this.names) = (steps, names);
        int[] uses = [.. steps.Where(step => step.Operation == Operation.Name).Select(PlaceOf)];
        Places = [.. uses.Distinct()];
        repeated = [.. uses.CountBy(place => place).Where(count => count.Value > 1).Select(count => Places.IndexOf(count.Key))];
        slots = new Estimate[Places.Length + steps.Count];
        (Stack<int> stack, List<Instruction> all, HashSet<int> moving) = ([], [], [.. repeated]);
        foreach ((int index, Step step) in steps.Index())
        {
            int slot = step.Operation == Operation.Name ? Places.IndexOf(PlaceOf(step)) : Places.Length + index;
            slots[slot] = IntervalArithmetic.Exact(step.Number);
            if (step.Operation >= Operation.Negate)
            {
                int second = stack.Pop(), first = step.Operation < Operation.Add ? second : stack.Pop();
                all.Add(new Instruction(step.Operation, first, second, slot));
                moving.UnionWith(moving.Overlaps([first, second]) ? [slot] : []);
            }

            stack.Push(slot);
        }

        (again, result) = ([.. all.Where(one => moving.Contains(one.To))], stack.Pop());
        once = [.. all.Except(again)];
    }

    public IReadOnlyList<Step> Steps { get; }

    /// <summary>The places that it reads.</summary>
    public int[] Places { get; }

    /// <summary>Those of them that it reads more than once.</summary>
    public IEnumerable<int> RepeatedPlaces => repeated.Select(slot => Places[slot]);

    /// <summary>Whether it is a name and no more.</summary>
    public bool IsCopy => result < Places.Length;

    public int PlaceOf(Step step) => names.Index().First(known => known.Item.Equals(step.Name, StringComparison.OrdinalIgnoreCase)).Index;

    /// <summary>The result, or none if it or its interval is not finite.</summary>
    /// <param name="values">The values at the first places. One that is not finite is missing.</param>
    /// <param name="estimates">Those at the places that follow.</param>
    public Estimate Apply(ReadOnlySpan<double> values, ReadOnlySpan<Estimate> estimates)
    {
        for (int slot = 0; slot < Places.Length; slot++)
        {
            int place = Places[slot];
            slots[slot] = place >= values.Length ? estimates[place - values.Length]
                : IntervalArithmetic.Exact(double.IsFinite(values[place]) ? values[place] : double.NaN);
        }

        Run(once);
        (double value, double low, double high) = repeated is [] ? slots[result] : Follow(repeated, MaxFollowed);
        bool isFinite = double.IsFinite(value + low + high);
        return isFinite ? new(value, double.MinNative(low, value), double.MaxNative(high, value)) : Estimate.None;
    }

    private static bool GoesOneWay(double a, double b, double c, double d, double e)
    {
        double slack = RoundingShare * Math.Abs(c);
        return (a - b <= slack && b - c <= slack && c - d <= slack && d - e <= slack)
            || (b - a <= slack && c - b <= slack && d - c <= slack && e - d <= slack);
    }

    /// <summary>
    /// Interval arithmetic takes each use of a name apart, so that y / (1 + y) comes out far too wide. Where the result rises or
    /// falls with such an estimate, its two ends are therefore put through in its place.
    /// </summary>
    private Estimate Follow(ReadOnlySpan<int> names, int allowed)
    {
        while (names is [int first, ..] && !(slots[first].Low < slots[first].High))
        {
            names = names[1..];
        }

        if (names.IsEmpty || allowed == 0)
        {
            Run(again);
            return slots[result];
        }

        Estimate whole = slots[names[0]];
        Estimate low = At(names, allowed, whole.Low), middle = At(names, allowed, whole.Value), high = At(names, allowed, whole.High);
        Estimate nearLow = At(names, allowed, double.Lerp(whole.Low, whole.Value, SlopeShare));
        Estimate nearHigh = At(names, allowed, double.Lerp(whole.High, whole.Value, SlopeShare));
        slots[names[0]] = whole;
        return GoesOneWay(low.Low, nearLow.Low, middle.Low, nearHigh.Low, high.Low)
            && GoesOneWay(low.High, nearLow.High, middle.High, nearHigh.High, high.High)
            ? new(middle.Value, double.MinNative(low.Low, high.Low), double.MaxNative(low.High, high.High))
            : Follow(names[1..], allowed - 1);
    }

    private Estimate At(ReadOnlySpan<int> names, int allowed, double point)
    {
        slots[names[0]] = IntervalArithmetic.Exact(point);
        return Follow(names[1..], allowed - 1);
    }

    private void Run(Instruction[] instructions)
    {
        Estimate[] all = slots;
        foreach ((Operation operation, int first, int second, int to) in instructions)
        {
            ref Estimate x = ref all[first], y = ref all[second];
            double value = IntervalArithmetic.Value(operation, x.Value, y.Value);
            bool isExact = x.Low == x.High && y.Low == y.High && operation != Operation.Reach;
            (double low, double high) = isExact ? (value, value) : IntervalArithmetic.Ends(operation, x, y);
            all[to] = new Estimate(value, low, high);
        }
    }

    /// <summary>An operation on two slots, or on the same one twice if it takes one value.</summary>
    private readonly record struct Instruction(Operation Operation, int First, int Second, int To);
}
