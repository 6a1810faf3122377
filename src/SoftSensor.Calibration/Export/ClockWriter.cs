namespace SoftSensor.Calibration.Export;

/// <summary>Adds <c>clock.c</c> and its state, for a model whose readings depend on those before.</summary>
internal static class ClockWriter
{
    public static void Write(CSource c)
    {
        c.Include("clock", codeBytes: 300);
        c.State.Add("double", "seconds, older_seconds", "The latest time, and that of the last reading which was older");
        c.State.Add("int", "has_time, older_count", "Whether there has been a time, and how many older readings have come in a row");
        c.LeftOut.Add(
            "Readings that are sent again are not recognised. One that is older than the last is uncertain, and the eighth " +
            "in a row sets the clock back. A memory is then uncertain until it has warmed up again.");
    }
}
