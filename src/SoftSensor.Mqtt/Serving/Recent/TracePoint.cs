namespace SoftSensor.Mqtt.Serving.Recent;

/// <summary>A stretch of an asset's readings, by their arrival in seconds since 1970.</summary>
/// <param name="End">When its last reading arrived.</param>
/// <param name="OwnSeconds">That reading's own time, by which references and periods are placed.</param>
/// <param name="Length">The seconds since its first reading arrived.</param>
/// <param name="FollowsGap">Whether readings were missing before it, or within it.</param>
internal readonly record struct TracePoint(double End, double OwnSeconds, float Length, bool FollowsGap)
{
    public double Start => End - Length;

    public TracePoint With(TracePoint later) => later with { Length = (float)(later.End - Start), FollowsGap = FollowsGap || later.FollowsGap };
}

/// <summary>One output over a <see cref="TracePoint"/>: its mean, the extremes of its intervals, and its worst quality.</summary>
internal readonly record struct TraceCell(float Mean, float Low, float High, ushort Count, byte Worst)
{
    public static TraceCell Of(Estimate estimate, Quality quality) =>
        new((float)estimate.Value, (float)estimate.Low, (float)estimate.High, (ushort)(double.IsNaN(estimate.Value) ? 0 : 1), (byte)quality);

    public TraceCell With(TraceCell later)
    {
        (int count, byte worst) = (Count + later.Count, Math.Max(Worst, later.Worst));
        return Count == 0 || later.Count == 0 ? (Count == 0 ? later : this) with { Worst = worst } : new(
            Mean + ((later.Mean - Mean) * later.Count / count), Math.Min(Low, later.Low), Math.Max(High, later.High),
            (ushort)Math.Min(count, ushort.MaxValue), worst);
    }
}

/// <summary>One measured value, placed among the arrivals of the readings.</summary>
internal readonly record struct ReferenceMark(double Seconds, int Output, ReferenceVerdict Verdict, double Measured, double Expected, string? Why);

/// <summary>One output's period, which starts at a time of the readings' own and is placed among their arrivals.</summary>
internal readonly record struct PeriodMark(double OwnStart, double From, double To, int Output, Estimate Mean, float Available, float Good);
