namespace SoftSensor.Calibration.Fitting.Data;

internal static class Thinning
{
    /// <summary>Evenly spaced items, or all if they are few enough.</summary>
    public static T[] Thin<T>(this IEnumerable<T> items, int most) => items.ToArray() is var all && all.Length <= most
        ? all
        : [.. Enumerable.Range(0, most).Select(index => all[(long)index * all.Length / most])];
}
