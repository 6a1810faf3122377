using SoftSensor.Kriging;

namespace SoftSensor.Drift;

/// <summary>What the references say of the time after the newest: the kinds' forecasts, mixed into one table over its age.</summary>
internal sealed class Outlook
{
    private const int Count = 28;

    /// <summary>The table's ages lie close at first, and their gaps double in every few entries.</summary>
    private const double FirstAges = 0.25, EntriesToDouble = 3;

    /// <summary>Once references have stopped for about so long, what is left is their level and pattern, and the model's interval.</summary>
    private const double AgeToForget = 12;

    /// <summary>A single reference shows no pace, so the present is taken to be halfway to the next.</summary>
    private const double AgeOfSingle = 0.5;

    /// <summary>Weather and shifts repeat daily, so references that all come at one hour vouch only for about so many around it.</summary>
    private const double HoursVouchedFor = 2;
    private const int HoursInDay = 24, SecondsInHour = 3600;

    private readonly float[] trustByHour = new float[HoursInDay];
    private readonly double[] offsets = new double[Count], means = new double[Count], squares = new double[Count];
    private readonly double newestSeconds, spacingSeconds;

    /// <param name="residuals">The residuals, of which the last has a time.</param>
    public Outlook(List<HeldResidual> residuals)
    {
        double[] times = [.. residuals.Select(residual => residual.Seconds).Where(double.IsFinite).Distinct().Order()];
        newestSeconds = times[^1];
        spacingSeconds = times.Length > 1 ? Order.Median(times.Zip(times[1..], (one, next) => next - one)) : double.PositiveInfinity;
        int[] hoursSeen = [.. times.Select(HourOf).Distinct()];
        for (int hour = 0; hour < HoursInDay; hour++)
        {
            double nearest = hoursSeen.Min(seen => Math.Abs(Math.IEEERemainder(seen - hour, HoursInDay)));
            trustByHour[hour] = (float)DriftKind.Correlation(Math.Max(0, nearest - 1) / HoursVouchedFor);
        }

        Ages = new double[residuals.Count];
        for (int slot = Ages.Length - 1; slot >= 0; slot--)
        {
            double age = (newestSeconds - residuals[slot].Seconds) / spacingSeconds;
            Ages[slot] = age < float.MaxValue ? age : slot + 1 < Ages.Length ? Ages[slot + 1] + 1 : 0;
        }
    }

    /// <summary>Each residual's age, in the usual time between them. One without a time is that much older than the next.</summary>
    public double[] Ages { get; }

    /// <summary>The variance that an operating point far from all references adds.</summary>
    public double PatternVariance { get; private set; }

    /// <summary>Mixes in one kind.</summary>
    /// <param name="share">Its share of the likelihood.</param>
    /// <param name="forecast">What it expects.</param>
    /// <param name="unit">The unit of that.</param>
    /// <param name="scale">The factor on its variances.</param>
    public void Add(double share, Forecast forecast, double unit, double scale)
    {
        PatternVariance += share * unit * unit * scale * forecast.Kind.Pattern;
        for (int entry = 0; entry < Count; entry++)
        {
            (double offset, double whole, double variance) = forecast.At(FirstAges * (Math.Pow(2, entry / EntriesToDouble) - 1));
            offsets[entry] += share * unit * offset;
            means[entry] += share * unit * whole;
            squares[entry] += share * unit * unit * ((scale * variance) + (whole * whole));
        }
    }

    /// <summary>Reads the table at a time, which may be NaN. It allocates nothing.</summary>
    public Foresight At(double seconds)
    {
        bool isSingle = double.IsInfinity(spacingSeconds);
        double age = isSingle ? AgeOfSingle : Math.Abs(seconds - newestSeconds) / spacingSeconds;
        double place = EntriesToDouble * Math.Log2(1 + (age / FirstAges));
        if (!(place < Count - 1))
        {
            return new Foresight(0, Variance(Count - 1), 0);
        }

        (int entry, double trust) = ((int)place, DriftKind.Correlation(age / AgeToForget));
        return new Foresight(
            trust * double.Lerp(offsets[entry], offsets[entry + 1], place - entry),
            double.Lerp(Variance(entry), Variance(entry + 1), place - entry),
            isSingle ? 0 : trust * trustByHour[HourOf(seconds)]);
    }

    private static int HourOf(double seconds) => (((int)(Math.Floor(seconds / SecondsInHour) % HoursInDay)) + HoursInDay) % HoursInDay;

    private double Variance(int entry) => squares[entry] - (means[entry] * means[entry]);
}

/// <summary>What the references say of one time and operating point.</summary>
/// <param name="Offset">How far the expected residual lies from the level.</param>
/// <param name="Variance">The variance of a new measurement around that, or 0 without a clock.</param>
/// <param name="Trust">From 0 to 1, how far that variance may replace a larger one that the model claims.</param>
internal readonly record struct Foresight(double Offset, double Variance, double Trust);
