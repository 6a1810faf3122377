using System.Text.Json;
using SoftSensor.Storage;

namespace SoftSensor.Tracking;

/// <summary>What some seconds of estimates add up to, for each output. A single reading is held as one second of itself.</summary>
internal sealed class PeriodSums(int outputCount)
{
    private const int Value = 0, Low = 1, High = 2, Available = 3, Good = 4, Width = 5;

    /// <summary>Steps of a tenth of a second do not add up to exactly an hour, and a full period should say 1.</summary>
    private const int ShareDecimals = 6;

    private readonly double[] sums = new double[outputCount * Width];

    /// <summary>A period's number, or a reading's time. NaN while it holds nothing.</summary>
    public double Place { get; private set; } = double.NaN;

    /// <summary>How much time it has counted, with an estimate or without.</summary>
    public double Seconds { get; set; }

    public void Clear(double place)
    {
        (Place, Seconds) = (place, 0);
        Array.Clear(sums);
    }

    public void Hold(double time, ReadOnlySpan<Estimate> estimates, ReadOnlySpan<Quality> qualities)
    {
        Clear(time);
        for (int output = 0; output < outputCount; output++)
        {
            if (estimates[output] is (not double.NaN and var value, var low, var high))
            {
                ReadOnlySpan<double> own = [value, low, high, 1, qualities[output] == Quality.Good ? 1 : 0];
                own.CopyTo(sums.AsSpan(output * Width));
            }
        }
    }

    public void Add(PeriodSums reading, double seconds)
    {
        Seconds += seconds;
        for (int at = 0; at < sums.Length; at++)
        {
            sums[at] = Math.Clamp(sums[at] + (seconds * reading.sums[at]), double.MinValue, double.MaxValue);
        }
    }

    public PeriodFigures Figures(int output, double length)
    {
        ReadOnlySpan<double> own = sums.AsSpan(output * Width, Width);
        double counted = own[Available];

        // A clock that is set back passes some of a period twice.
        double Share(double seconds) => Math.Round(seconds / Math.Max(length, Seconds), ShareDecimals);
        return new(
            counted > 0 ? new(own[Value] / counted, own[Low] / counted, own[High] / counted) : Estimate.None,
            new(own[Value], own[Low], own[High]),
            Share(counted),
            Share(own[Good]));
    }

    public void Exchange(Action<Span<double>> exchange)
    {
        Span<double> numbers = [Place, Seconds];
        exchange(numbers);
        exchange(sums);
        (Place, Seconds) = (numbers[0], numbers[1]);
    }

    public void Write(Utf8JsonWriter writer)
    {
        if (!double.IsNaN(Place))
        {
            writer.WriteNumbers("placeAndSeconds", [Place, Seconds]);
            writer.WriteNumbers("sums", sums);
        }
    }

    /// <param name="state">What <see cref="Write"/> wrote.</param>
    /// <param name="saved">The outputs that it had then.</param>
    /// <param name="outputs">The outputs now. One that is new starts with nothing.</param>
    public void Read(JsonElement state, List<Quantity> saved, IReadOnlyList<Quantity> outputs)
    {
        Clear(double.NaN);
        if (state.OptionalField("placeAndSeconds")?.AsNumbers(2) is [double place, double seconds])
        {
            (Place, Seconds) = (place, seconds);
            double[] stored = state.Field("sums").AsNumbers(saved.Count * Width);
            foreach ((int output, int then) in outputs.Select(output => saved.IndexOf(output)).Index().Where(pair => pair.Item >= 0))
            {
                stored.AsSpan(then * Width, Width).CopyTo(sums.AsSpan(output * Width));
            }
        }
    }
}
