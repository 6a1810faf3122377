using SoftSensor.Kriging.LinearAlgebra;

namespace SoftSensor.Calibration.Fitting.Logs.Linear;

/// <summary>Finds an output's dead time, in steps: coarsely over all that a log can show, and then finely around the best.</summary>
internal static class DeadTimeSearch
{
    // A dead time must earn this share of the squared error, and the shortest that is nearly as good as the best is taken.
    private const double RequiredGain = 0.03, NearlyAsGood = 1.01;
    private const double Growth = 1.3;

    // The inputs' own pure delays cover this much, and an effect that comes sooner than the linear one must not be cut off.
    private const int SpareSteps = 2;
    private const int MaxSteps = 2000;

    /// <param name="longest">The longest lag that the log can show.</param>
    /// <param name="errorAfter">A model's squared error, held out, with a given dead time.</param>
    public static int Find(double longest, Func<int, double> errorAfter)
    {
        SortedList<int, double> errors = [];
        for (int[] untried = [.. Coarse(Math.Min(MaxSteps, longest))]; untried.Length > 0; untried = AroundBest(errors))
        {
            foreach ((int steps, double error) in untried.Zip(Cores.Map(untried.Length, index => errorAfter(untried[index]))))
            {
                errors[steps] = error;
            }
        }

        double least = errors.Values.Min();
        int shortest = errors.First(trial => trial.Value <= NearlyAsGood * least).Key;
        return least < (1 - RequiredGain) * errors[0] ? Math.Max(0, shortest - SpareSteps) : 0;
    }

    private static IEnumerable<int> Coarse(double longest)
    {
        for (int steps = 0; steps <= longest; steps = (int)Math.Max(steps + SpareSteps, steps * Growth))
        {
            yield return steps;
        }
    }

    /// <summary>The midpoints between the best and its neighbours, where those are further off than can be spared.</summary>
    private static int[] AroundBest(SortedList<int, double> errors)
    {
        int place = errors.IndexOfValue(errors.Values.Min()), best = errors.Keys[place];
        int[] neighbours = [errors.Keys[Math.Max(0, place - 1)], errors.Keys[Math.Min(errors.Count - 1, place + 1)]];
        return [.. neighbours.Where(other => Math.Abs(other - best) > SpareSteps).Select(other => (other + best) / 2)];
    }
}
