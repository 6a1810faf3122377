using SoftSensor.Calibration.Reports;
using SoftSensor.Kriging.LinearAlgebra;

namespace SoftSensor.Calibration.Optimising;

/// <summary>The best that one output can be, as a limit on another is tightened from not mattering to as far as it can go.</summary>
internal static class TradeOff
{
    private const int Steps = 12;

    public static Setting[] Between(SettingSearch search, Goal goal, int other, Setting unlimited)
    {
        Setting leanest = search.Best(goal with { Output = other, Sign = 1, MovesHigh = goal.ByInterval });
        double Level(Setting setting) => goal.ByInterval ? setting.Estimates[other].High : setting.Estimates[other].Value;
        Setting[] between = Cores.Map(Steps - 1, step =>
        {
            // Closer together near the tight end, where the curve bends most.
            double most = double.Lerp(Level(leanest), Level(unlimited), Math.Pow((step + 1.0) / Steps, 2));
            return search.Best(goal with { Limits = [.. goal.Limits, new Limit(other, double.NegativeInfinity, most, "")] });
        });
        Setting[] all = [.. between.Append(leanest).Append(unlimited).Where(setting => setting.IsFeasible).OrderBy(Level)];
        double Cost(Setting setting) => goal.Cost(setting.Estimates);
        return [.. all.Where((setting, index) => all.Take(index).All(tighter => Cost(setting) < Cost(tighter)))];
    }

    public static string Picture(SensorModel model, Goal goal, int other, Setting[] front) => Charts
        .Create(model.Outputs[other].Label(), model.Outputs[goal.Output].Label())
        .Band([.. front.Select(at => (at.Estimates[other].Value, at.Estimates[goal.Output].Low, at.Estimates[goal.Output].High))], 0,
            "95% interval")
        .Curve(front.Select(at => (at.Estimates[other].Value, at.Estimates[goal.Output].Value)))
        .Points(front.Select(at => (at.Estimates[other].Value, at.Estimates[goal.Output].Value)), 0, "best settings", 4)
        .ToSvg();
}
