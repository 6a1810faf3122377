namespace SoftSensor.Mqtt.Serving.Recent;

/// <summary>A stretch of readings, by their arrival in seconds since 1970. It has the last one's own time too.</summary>
internal readonly record struct TracePoint(double End, double OwnSeconds, float Length, bool FollowsGap)
{
    public double Start => End - Length;

    public TracePoint With(TracePoint next) => new(next.End, next.OwnSeconds, (float)(next.End - Start), FollowsGap || next.FollowsGap);
}

/// <summary>One output over a <see cref="TracePoint"/>: its mean, the extremes of its intervals, and its worst quality.</summary>
/// <remarks>The count of estimates stops at 65,535 to keep it small, beyond which the mean leans towards the later ones.</remarks>
internal readonly record struct TraceCell(float Mean, float Low, float High, ushort Count, byte Worst)
{
    public static TraceCell Of(Estimate one, Quality quality) =>
        new((float)one.Value, (float)one.Low, (float)one.High, (ushort)(double.IsNaN(one.Value) ? 0 : 1), (byte)quality);

    public TraceCell With(TraceCell next)
    {
        (int count, byte worst) = (Count + next.Count, Math.Max(Worst, next.Worst));
        return Count == 0 || next.Count == 0 ? (Count == 0 ? next : this) with { Worst = worst } : new(
            Mean + ((next.Mean - Mean) * next.Count / count), Math.Min(Low, next.Low), Math.Max(High, next.High),
            (ushort)Math.Min(count, ushort.MaxValue), worst);
    }
}

/// <summary>One measured value, with its own time or NaN, and the reason if it was unpaired.</summary>
internal readonly record struct ReferenceMark(double OwnSeconds, double Arrived, ReferenceOutcome Outcome, string? Why);

/// <summary>One output's period, which starts at a time of the readings' own.</summary>
internal readonly record struct PeriodMark(double Start, double Reported, int Output, LimitVerdict Limit, Estimate Mean, double Available);
