using MathNet.Numerics.Statistics;
using SoftSensor.Calibration.Behaviour;
using SoftSensor.Kriging.LinearAlgebra;

namespace SoftSensor.Calibration.Optimising;

/// <summary>
/// Finds the best settings by differential evolution, which needs no gradient and so takes the edge of what the model knows, and
/// text inputs, as they are. It starts from the best of the calibration's own points and many random ones. The same call gives
/// the same answer.
/// </summary>
/// <param name="model">The model.</param>
/// <param name="spans">The range of each input, which for one that is held is a single value.</param>
/// <param name="effort">How many independent searches to make.</param>
/// <param name="cancellation">Stops the search.</param>
internal sealed class SettingSearch(SensorModel model, InputSpan[] spans, int effort, CancellationToken cancellation)
{
    private const int RandomStarts = 2000, MinPopulation = 24, PopulationPerInput = 8, MaxPopulation = 120, Generations = 160;
    private const int DigitsOfRange = 6, MaxDecimals = 15;
    private const double Crossover = 0.9, MinStride = 0.4, MaxStride = 0.9, EliteShare = 0.25;

    private readonly double[][] known = [.. InputSpan.CalibrationReadings(model).Append(model.TypicalReading())
        .Select(reading => spans.Zip(reading, (span, value) => span.ShareOf(value)).ToArray())];

    private readonly double[] deviations = Deviations(model, spans);

    public Setting Best(Goal goal) => Cores.Map(effort, seed => Search(goal, new Random(seed))).MinBy(setting => setting.Rank)!;

    /// <summary>Says in a sentence why a goal cannot be met, given the nearest setting that was found.</summary>
    public string WhyInfeasible(Goal goal, Setting nearest)
    {
        if (nearest.Quality != Quality.Good)
        {
            Estimator estimator = model.CreateEstimator();
            estimator.Estimate(nearest.Inputs, new Estimate[model.Outputs.Count]);
            return $"no setting here gives an estimate of good quality ({string.Join(", ", estimator.Flags)})";
        }

        foreach (Limit limit in goal.Limits)
        {
            if (Best(goal with { Limits = [limit] }) is { IsFeasible: false } alone)
            {
                Estimate estimate = alone.Estimates[limit.Output];
                return $"the limit {limit.Text} cannot be met. The nearest estimate of good quality is {Figures.Round(estimate.Value)}, "
                    + $"with an interval from {Figures.Round(estimate.Low)} to {Figures.Round(estimate.High)}";
            }
        }

        string[] conflicting = [.. goal.Limits.Where(limit => Best(goal with { Limits = [.. goal.Limits.Except([limit])] }).IsFeasible)
            .Select(limit => limit.Text)];
        IEnumerable<string> named = conflicting.Length > 1 ? conflicting : goal.Limits.Select(limit => limit.Text);
        return $"the limits {string.Join(" and ", named)} cannot be met together";
    }

    private static double[] Deviations(SensorModel model, InputSpan[] spans)
    {
        IEnumerable<double> fitted = model.Fitted.Spread!.Outputs.Select(output => output.Deviation);
        return [.. fitted, .. model.Formulas is [] ? [] : DerivedDeviations(model, spans)];
    }

    /// <summary>How much the further outputs vary over the calibration's readings, brought into the ranges.</summary>
    private static IEnumerable<double> DerivedDeviations(SensorModel model, InputSpan[] spans)
    {
        string? unknown = Array.Find(spans, span => !span.IsKnown)?.Quantity.Name;
        Require.That(unknown is null, $"Only a formula uses '{unknown}', so its range is unknown. Give it a value or a range LOW..HIGH.");
        Estimator estimator = model.CreateEstimator();
        Estimate[][] tried = Array.ConvertAll(InputSpan.CalibrationReadings(model), reading =>
        {
            var estimates = new Estimate[model.Outputs.Count];
            estimator.Estimate([.. spans.Zip(reading, (span, value) => span.At(span.ShareOf(value)))], estimates);
            return estimates;
        });
        double Deviation(int output) => tried.Select(row => row[output].Value).Where(double.IsFinite).StandardDeviation();
        return Enumerable.Range(0, model.Outputs.Count).Skip(model.Fitted.Outputs.Count).Select(Deviation).Select(one => one > 0 ? one : 1);
    }

    private Setting Search(Goal goal, Random random)
    {
        Estimator estimator = model.CreateEstimator();
        int free = spans.Count(span => span.Least < span.Greatest);
        int size = Math.Clamp(PopulationPerInput * free, MinPopulation, MaxPopulation);
        IEnumerable<double[]> scattered = Enumerable.Range(0, RandomStarts).Select(_ => spans.Select(_ => random.NextDouble()).ToArray());
        Member[] members =
            [.. known.Concat(scattered).Select(shares => Try(estimator, goal, shares)).OrderBy(member => member.Setting.Rank).Take(size)];
        for (int generation = 0; generation < Generations && free > 0; generation++)
        {
            cancellation.ThrowIfCancellationRequested();
            for (int index = 0; index < size; index++)
            {
                Member trial = Try(estimator, goal, Mutate(members, index, random));
                members[index] = trial.Setting.Rank.CompareTo(members[index].Setting.Rank) <= 0 ? trial : members[index];
            }

            Array.Sort(members, (first, second) => first.Setting.Rank.CompareTo(second.Setting.Rank));
        }

        return members[0].Setting;
    }

    /// <summary>Moves a member towards one of the best, and by the difference between two others.</summary>
    private static double[] Mutate(Member[] members, int index, Random random)
    {
        double[] own = members[index].Shares, elite = members[random.Next((int)(EliteShare * members.Length))].Shares;
        double[] first = members[random.Next(members.Length)].Shares, second = members[random.Next(members.Length)].Shares;
        double stride = double.Lerp(MinStride, MaxStride, random.NextDouble());
        return [.. own.Select((share, at) =>
            random.NextDouble() > Crossover ? share : Math.Clamp(share + (stride * (elite[at] - share + first[at] - second[at])), 0, 1))];
    }

    /// <summary>Rounded before it is tried, so that a setting can be typed in as printed and gives the printed estimates.</summary>
    private static double ValueAt(InputSpan span, double share)
    {
        if (span.Least == span.Greatest)
        {
            return span.Least;
        }

        double decimals = Math.Max(0, DigitsOfRange - Math.Ceiling(Math.Log10(span.Greatest - span.Least)));
        double value = decimals > MaxDecimals ? span.At(share) : Math.Round(span.At(share), (int)decimals);
        return Math.Clamp(value, span.Least, span.Greatest) + 0.0;
    }

    private Member Try(Estimator estimator, Goal goal, double[] shares)
    {
        double[] inputs = [.. spans.Zip(shares, ValueAt)];
        var estimates = new Estimate[deviations.Length];
        Quality quality = estimator.Estimate(inputs, estimates);

        // The interval widens with the distance from the data, so its width leads back to where the model is good.
        double excess = quality == Quality.Good
            ? goal.Limits.Sum(limit => limit.Excess(estimates[limit.Output], goal.ByInterval) / deviations[limit.Output])
            : estimates[goal.Output].High - estimates[goal.Output].Low;
        return new Member(shares, new Setting(inputs, quality, estimates, excess, goal.Cost(estimates)));
    }

    private sealed record Member(double[] Shares, Setting Setting);
}
