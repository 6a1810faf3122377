namespace SoftSensor.Calibration.Fitting.Logs;

internal static class Tune
{
    public static double Get(string name, double usual) => Environment.GetEnvironmentVariable("T_" + name) is { } text ? double.Parse(text) : usual;

    public static long[] T = new long[4], N = new long[4];
    public static long Add(int i, long t0) { long t = System.Diagnostics.Stopwatch.GetTimestamp(); T[i] += t - t0; N[i]++; return t; }
    public static void Log(string text)
    {
        if (Get("LOG", 0) > 0) Console.Error.WriteLine(text + (Get("LOG", 0) > 1 ? string.Join(" ", T.Select((t, i) => $" {t / 1e6 / Math.Max(1, N[i]):F1}x{N[i]}")) : "") + $" cpu {System.Diagnostics.Process.GetCurrentProcess().TotalProcessorTime.TotalSeconds:F1}");
    }
}
