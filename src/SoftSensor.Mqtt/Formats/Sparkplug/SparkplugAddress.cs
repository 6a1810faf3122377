namespace SoftSensor.Mqtt.Formats.Sparkplug;

/// <summary>An edge node, or one of its devices, as a setting names it. The parts may be wildcards or placeholders.</summary>
internal sealed record SparkplugAddress(string Group, string Node, string? Device)
{
    public const string Prefix = "spBv1.0/";

    public static bool IsSparkplug(string? topic) => topic?.StartsWith(Prefix, StringComparison.Ordinal) == true;

    /// <exception cref="FormatException">The topic is not that of a node's or a device's data.</exception>
    public static SparkplugAddress Parse(string topic)
    {
        string[] levels = topic.Split('/');
        return (levels.Any(level => level is "" or "#") ? [] : levels) switch
        {
            [_, var group, "NDATA", var node] => new SparkplugAddress(group, node, null),
            [_, var group, "DDATA", var node, var device] => new SparkplugAddress(group, node, device),
            _ => throw new FormatException(
                $"a Sparkplug topic must be {Prefix}GROUP/DDATA/NODE/DEVICE or {Prefix}GROUP/NDATA/NODE. Births and deaths follow from it"),
        };
    }

    /// <summary>The topic of one type of message, such as NBIRTH or DDATA.</summary>
    public string Topic(string type) => type[0] == 'D' ? $"{Prefix}{Group}/{type}/{Node}/{Device}" : $"{Prefix}{Group}/{type}/{Node}";
}
