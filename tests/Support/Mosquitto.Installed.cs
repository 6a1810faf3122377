namespace SoftSensor.Testing;

// Apart from the rest, which the studies also use and which knows nothing of xunit.
internal sealed partial class Mosquitto
{
    /// <summary>A broker that is not running yet. The calling test is skipped where Mosquitto is not installed.</summary>
    public static Mosquitto Create() => new(Installed.Program("mosquitto"));

    /// <inheritdoc cref="RunAsync"/>
    public static async Task<Mosquitto> StartAsync(params string[] settings)
    {
        Mosquitto broker = Create();
        await broker.RunAsync(settings);
        return broker;
    }
}
