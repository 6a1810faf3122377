using System.Text.Json;
using SoftSensor.Storage;

namespace SoftSensor.Memory;

/// <summary>
/// The flags of readings that are still in an asset's memory: one for each input and one for the clock, each with the stretch of
/// readings that had it. Times are in the model's usual steps.
/// </summary>
internal sealed class LastingFlags(int inputCount)
{
    /// <summary>What makes an input's value doubtful, and yet lets it enter the memory. A later one is the closer cause.</summary>
    private static readonly string[] OfInputs =
        [QualityFlags.OutOfRange, QualityFlags.InputSuspect, QualityFlags.InputReplaced, QualityFlags.InputUncertain];

    private readonly (string? Flag, double Length, double Age)[] stretches = new (string?, double, double)[inputCount + 1];

    /// <summary>The flags that last, each with its place.</summary>
    public static Dictionary<string, int> Places(IReadOnlyList<Quantity> inputs) => new(
        [
            .. inputs.SelectMany((input, place) => OfInputs.Select(prefix => KeyValuePair.Create(prefix + input.Name, place))),
            new(QualityFlags.ClockSuspect, inputs.Count),
        ],
        StringComparer.Ordinal);

    public bool IsEmpty { get; private set; } = true;

    public void Clear()
    {
        Array.Clear(stretches);
        IsEmpty = true;
    }

    public void Advance(double steps)
    {
        for (int place = 0; !IsEmpty && place < stretches.Length; place++)
        {
            stretches[place].Age += steps;
        }
    }

    /// <summary>Notes a flag of the newest reading, some steps after the last. It extends a stretch that still lasts.</summary>
    public void Add(int place, string flag, double steps)
    {
        (string? held, double length, double age) = stretches[place];
        (stretches[place], IsEmpty) = ((flag, held is null ? steps : length + age, 0), false);
    }

    /// <summary>Raises each flag for the outputs in which its stretch has not faded, and forgets the others.</summary>
    public void Raise(Estimator estimator, ReadOnlySpan<MemoryOutput> outputs)
    {
        IsEmpty = true;
        for (int place = 0; place < stretches.Length; place++)
        {
            ref (string? Flag, double Length, double Age) stretch = ref stretches[place];
            bool lasts = false;
            for (int output = 0; stretch.Flag is not null && output < outputs.Length; output++)
            {
                if (stretch.Age < outputs[output].WarmUp.StepsToFade(stretch.Length) && !estimator.Excuses(place, output))
                {
                    estimator.RaiseFor(output, stretch.Flag);
                    lasts = true;
                }
            }

            (stretch.Flag, IsEmpty) = (lasts ? stretch.Flag : null, IsEmpty && !lasts);
        }
    }

    public void Write(Utf8JsonWriter writer) => writer.WriteObjects("flags", stretches.Where(one => one.Flag is not null), stretch =>
    {
        writer.WriteString("flag", stretch.Flag);
        writer.WriteNumbers("lengthAndAge", [stretch.Length, stretch.Age]);
    });

    /// <exception cref="InvalidDataException">The state is damaged.</exception>
    public void Read(JsonElement state, Dictionary<string, int> places)
    {
        Clear();
        foreach (JsonElement saved in state.OptionalField("flags")?.AsItems().ToArray() ?? [])
        {
            (string flag, double[] times) = (saved.Field("flag").AsText(), saved.Field("lengthAndAge").AsNumbers(2));
            int place = places.TryGetValue(flag, out int known) ? known : throw new InvalidDataException($"it has the flag '{flag}'");
            (stretches[place], IsEmpty) = ((flag, times[0], times[1]), false);
        }
    }
}
