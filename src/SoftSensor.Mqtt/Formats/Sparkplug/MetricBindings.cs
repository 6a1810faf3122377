namespace SoftSensor.Mqtt.Formats.Sparkplug;

/// <summary>Which of an asset's metrics are the model's inputs, and the aliases and types that its birth gave them.</summary>
internal sealed class MetricBindings(SignalSet signals)
{
    private readonly Binding?[] bindings = new Binding?[signals.Count];

    /// <summary>False while only data has been seen, from which named metrics can still be used.</summary>
    public bool IsBorn { get; init; }

    /// <summary>Takes a metric for an input, unless another's name matches more closely.</summary>
    public void Learn(in Metric metric)
    {
        if (metric.Name.IsEmpty || signals.FindTag(metric.Name, out int rank) is not { } signal)
        {
            return;
        }

        var offered = new Binding(Buffers.Fingerprint(metric.Name), metric.Alias, metric.Type, rank);
        ref Binding? held = ref bindings[signal.Index];
        held = held is not { } earlier || rank < earlier.Rank ? offered
            : rank == earlier.Rank && offered.Name != earlier.Name ? earlier with { IsAmbiguous = true }
            : earlier;
    }

    /// <summary>Reads a metric if it is an input.</summary>
    public bool TryRead(in Metric metric, out int input, out SignalValue sample)
    {
        input = metric.Name.IsEmpty ? IndexOf(metric.Alias) : signals.FindTag(metric.Name, out _)?.Index ?? -1;
        if (input < 0 || bindings[input] is not { } binding || (!metric.Name.IsEmpty && binding.Name != Buffers.Fingerprint(metric.Name)))
        {
            sample = SignalValue.Absent;
            return false;
        }

        sample = binding.IsAmbiguous ? SignalValue.Without(SignalState.Ambiguous)
            : metric.Read(signals[input], binding.Type).Judged(metric.Quality());
        return true;
    }

    private int IndexOf(ulong? alias)
    {
        for (int input = 0; alias is not null && input < bindings.Length; input++)
        {
            if (bindings[input]?.Alias == alias)
            {
                return input;
            }
        }

        return -1;
    }

    private readonly record struct Binding(int Name, ulong? Alias, DataType Type, int Rank, bool IsAmbiguous = false);
}
