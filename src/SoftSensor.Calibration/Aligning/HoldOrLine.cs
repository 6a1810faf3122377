using SoftSensor.Calibration.Tables;

namespace SoftSensor.Calibration.Aligning;

/// <summary>
/// Asks the outputs whether inputs were held between their samples or moved along lines. An input alone cannot tell, since the
/// corners of a ramp and the levels of a set point look alike.
/// </summary>
internal static class HoldOrLine
{
    // One way is borne out if it leaves less than this share of what the other leaves unexplained.
    private const double Clearly = 0.8;

    // Holding delays a ramp by half a step, and must not win only because the plant is slow too.
    private static readonly double[] LagsInSteps = [0, 0.1, 0.25, 0.5];

    /// <summary>For each input, the way that the outputs bear out, or null if they cannot tell.</summary>
    /// <param name="witnesses">The outputs.</param>
    /// <param name="step">The usual seconds between samples of the inputs in question.</param>
    /// <param name="inputs">Each input's value in every row, when held and along lines. One that is settled has the same twice.</param>
    public static Between?[] Of(Witness[] witnesses, double step, IEnumerable<(double[] Held, double[] Lined)> inputs)
    {
        double[][][] Seen(double[] column) =>
            [.. witnesses.Select(one => LagsInSteps.Select(lag => one.Earlier(column, lag * step)).ToArray())];
        (double[][][] Held, double[][][] Lined)[] seen = [.. inputs.Select(input => (Seen(input.Held), Seen(input.Lined)))];
        var found = new Between?[seen.Length];
        foreach ((int at, Witness witness) in witnesses.Index())
        {
            double Unexplained(int[] used, Predicate<int> isLine) => Enumerable.Range(0, LagsInSteps.Length)
                .Min(lag => witness.Unexplained(used.Select(input => (isLine(input) ? seen[input].Lined : seen[input].Held)[at][lag])));
            Between? Better(int[] used, Func<int, bool, bool> isLine) =>
                (Unexplained(used, input => isLine(input, true)) / Unexplained(used, input => isLine(input, false))) switch
                {
                    < Clearly => Between.Line,
                    > 1 / Clearly => Between.Hold,
                    _ => null,
                };

            int[] telling = [.. Enumerable.Range(0, seen.Length)
                .OrderBy(input => Math.Min(Unexplained([input], _ => true), Unexplained([input], _ => false))).Take(Witness.MaxInputs)];

            // One historian mostly treats its tags alike, so a tag that shows nothing itself goes with the others.
            Between? ofAll = Better(telling, (_, way) => way);
            for (int input = 0; input < found.Length; input++)
            {
                found[input] ??= !telling.Contains(input) ? ofAll
                    : Better(telling, (other, way) => other == input ? way : (found[other] ?? ofAll) == Between.Line) ?? ofAll;
            }
        }

        return found;
    }
}
