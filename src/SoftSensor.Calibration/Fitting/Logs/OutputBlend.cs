using SoftSensor.Calibration.Fitting.Logs.Lagged;
using SoftSensor.Memory;
using SoftSensor.Memory.Members;

namespace SoftSensor.Calibration.Fitting.Logs;

/// <summary>One output's members, weighed by their errors on the folds held out.</summary>
internal sealed class OutputBlend
{
    // A tail holds this share of the measurements. The bounds lie so many tails beyond them, within these shares of their range.
    private const double TailShare = 0.1, TailsBeyond = 2, LeastBeyond = 0.02, MostBeyond = 0.5;

    private readonly MemberFit[] members;
    private readonly IReadOnlyDictionary<int, double>? present;

    private OutputBlend(MemberFit[] members, IReadOnlyDictionary<int, double>? present, Targets targets)
    {
        this.present = present;
        Steps = [.. present?.Keys.Order() ?? targets.Measured];
        var bounds = new Blend([], 0, Range(targets));
        double[] Errors(Func<int, double> estimate) => [.. Steps.Select(step => bounds.Range.Bounded(estimate(step)) - targets.Values[step])];
        double[][] ofPresent = present is null ? [] : [Errors(step => present[step])];
        double[] shares = MemberShares.Of([.. members.Select(member => Errors(step => member.HeldOut[step])), .. ofPresent]);
        IEnumerable<Part> parts = members.Zip(shares, (member, share) => new Part(member.Member, share, member.DeadSteps));
        this.members = [.. members.Where((_, index) => shares[index] > 0)];
        Blend = bounds with { Parts = [.. parts.Where(part => part.Share > 0)], PresentShare = shares.ElementAtOrDefault(members.Length) };
        Error = Math.Sqrt(Steps.Average(step => Math.Pow(HeldOutAt(step).Value - targets.Values[step], 2)));
    }

    public Blend Blend { get; }

    /// <summary>The steps at which every member has an estimate that was held out.</summary>
    public int[] Steps { get; }

    /// <summary>The root of the mean squared error there.</summary>
    public double Error { get; }

    /// <param name="members">The candidates with a memory. Where nothing tells them apart, the first is taken.</param>
    /// <param name="present">By step, the estimates of a model of the present alone, if any. It may have them for only some steps.</param>
    /// <param name="targets">What was measured.</param>
    public static OutputBlend Of(MemberFit[] members, IReadOnlyDictionary<int, double>? present, Targets targets) =>
        present is { Count: > 0 } && new OutputBlend(members, present, targets) is { Blend.PresentShare: > 0 } withPresent
            ? withPresent
            : new OutputBlend(members, present: null, targets);

    public Blended HeldOutAt(int step) =>
        Blend.Of([.. members.Select(member => new Opinion(member.HeldOut[step]))], present?.GetValueOrDefault(step) ?? 0);

    public string Describe(double stepSeconds) => string.Join(", ", [
        .. Blend.PresentShare > 0 ? new[] { $"{Figures.Percent(Blend.PresentShare, 0)} kriged present" } : [],
        .. members.Zip(Blend.Parts, (member, part) => $"{Figures.Percent(part.Share, 0)} {member.Name}"
            + (part.DeadSteps > 0 ? $" after a dead time of {Figures.Round(part.DeadSteps * stepSeconds, 3)} s" : "")),
    ]);

    /// <summary>
    /// A member may go beyond what was measured by as much as the measurements' tail suggests. Where the output dwells at an end,
    /// as under a thermostat or at zero, the plant is unlikely to pass it.
    /// </summary>
    private static OutputRange Range(Targets targets)
    {
        double[] measured = [.. targets.All.Where(float.IsFinite).Select(value => (double)value).Order()];
        (double least, double greatest, int tail) = (measured[0], measured[^1], (int)Math.Ceiling(TailShare * (measured.Length - 1)));
        double Beyond(double length) => Math.Clamp(TailsBeyond * length, LeastBeyond * (greatest - least), MostBeyond * (greatest - least));
        return new(least, greatest, least - Beyond(measured[tail] - least), greatest + Beyond(greatest - measured[^(tail + 1)]));
    }
}
