using System.Text.Json;

namespace SoftSensor.Mqtt.Formats.Json;

/// <summary>Reads signals' values out of JSON, with whatever their source says of them.</summary>
internal sealed class JsonSignals(SignalSet set)
{
    public static readonly byte[][] ValueKeys = Words.Of("v", "value", "val", "vb", "vs", "Body");
    public static readonly byte[][] TimeKeys = Words.Of("t", "ts", "timestamp", "time", "SourceTimestamp");
    public static readonly byte[][] UnitKeys = Words.Of("u", "unit", "units", "engUnit", "bu");

    private readonly Dictionary<int, QualityKeys> ownQuality = set.All.Where(signal => signal.QualityKey is not null)
        .ToDictionary(signal => signal.Index, signal => new QualityKeys(signal.QualityKey, set.Payload.GoodQuality));

    public SignalSet Set => set;

    public QualityKeys Quality { get; } = new(set.Payload.Quality, set.Payload.GoodQuality);

    public (Signal Signal, FieldPath Path)[] Paths { get; } =
        [.. set.All.Where(signal => FieldPath.IsPath(signal.Field)).Select(signal => (signal, new FieldPath(signal.Field)))];

    /// <summary>Whether some signal has a quality key of its own, which may stand beside a bare value.</summary>
    public bool HasOwnQualityKeys => ownQuality.Count > 0;

    /// <summary>The value inside any wrappers, such as OPC UA's <c>{"Value":{"Type":11,"Body":1500}}</c>.</summary>
    public static JsonNode Unwrap(JsonNode node) => node.IsObject && node.ChildAmong(ValueKeys) is { } inner ? Unwrap(inner) : node;

    /// <summary>The time that a wrapper gives its value.</summary>
    public static JsonNode? TimeOf(JsonNode node) =>
        !node.IsObject ? null : node.ChildAmong(TimeKeys) ?? (node.ChildAmong(ValueKeys) is { } inner ? TimeOf(inner) : null);

    /// <summary>Reads a bare value, or one wrapped with its quality as in <c>{"v":1500,"q":true}</c>.</summary>
    public SignalValue Read(Signal signal, JsonNode node, double baseValue = 0) => node.Type switch
    {
        JsonTokenType.Number when signal.Hex is null => signal.FromNumber(NumberText.ParseJson(node.Raw.Span) + baseValue),
        JsonTokenType.Number or JsonTokenType.String => signal.FromText(node.Text),
        JsonTokenType.True or JsonTokenType.False => signal.FromBoolean(node.Type == JsonTokenType.True),
        JsonTokenType.StartObject => Judge(
            node.ChildAmong(ValueKeys) is { } inner ? Read(signal, inner, baseValue) : SignalValue.Without(SignalState.Missing),
            signal,
            node,
            isOneValue: true),
        _ => SignalValue.Without(SignalState.Missing),
    };

    /// <summary>Applies the quality and the unit that stand beside a value.</summary>
    public SignalValue Judge(SignalValue sample, Signal signal, JsonNode holder, bool isOneValue)
    {
        sample = sample.Judged(ownQuality.GetValueOrDefault(signal.Index, Quality).Within(holder, isOneValue));
        return isOneValue && signal.Unit is not null && holder.ChildAmong(UnitKeys) is { IsString: true } unit
            ? sample.Judged(signal.JudgeUnit(unit.Text))
            : sample;
    }

    public bool AreAnyIn(JsonNode item)
    {
        foreach (JsonNode child in item)
        {
            if (Set.Find(child.Key, out _) is not null)
            {
                return true;
            }
        }

        return false;
    }
}
