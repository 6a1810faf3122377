namespace SoftSensor.Benchmarks.Comparison;

/// <summary>A program that times itself, and prints that as "time" among its results.</summary>
internal sealed class Peer(string program, params IEnumerable<string> arguments)
{
    /// <summary>What it printed when it last ran.</summary>
    public Dictionary<string, double[]> Answer { get; private set; } = [];

    /// <summary>Runs it once more.</summary>
    public double Time() => (Answer = Programs.Ask(program, arguments))["time"][0];
}
