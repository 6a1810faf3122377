using SoftSensor.Calibration.Reports;
using SoftSensor.Calibration.Tables;

namespace SoftSensor.Calibration.Fitting.Faults;

/// <summary>Where a user finds a fault.</summary>
/// <param name="Row">Its first row. Row 1 is the first row of data, and the count runs on through several tables.</param>
/// <param name="LastRow">Its last row.</param>
/// <param name="File">The table that holds them.</param>
/// <param name="Line">The line of that file on which the first row starts.</param>
/// <param name="Time">The first row's time, as the file has it.</param>
/// <param name="LastTime">The last row's.</param>
internal sealed record FaultPlace(int Row, int LastRow, string File, int Line, string Time, string LastTime)
{
    public string Rows => Row == LastRow ? $"{Row}" : $"{Row}-{LastRow}";

    /// <summary>Whether the log has its newest row first.</summary>
    public bool IsReversed { get; init; }

    public string Times => Row == LastRow ? Time : IsReversed ? $"{LastTime} to {Time}" : $"{Time} to {LastTime}";

    public static FaultPlace Of(Fault fault, OutputScreen screen, string timeColumn)
    {
        Samples samples = screen.Samples;
        int[] ends = [samples.Row(fault.First), samples.Row(fault.Last)];
        (int first, int last) = (ends.Min(), ends.Max());
        (Table table, int row) = samples.Log.Columns.Source.Locate(first);
        string TimeOf(int end) => TimeAxis.CellOf(table, timeColumn, row + end - first, samples.Log.SecondsAt(end));
        (string file, int line) = table.OriginOf(screen.Output.Name, row);
        return new(first + 1, last + 1, file, line, TimeOf(first), TimeOf(last)) { IsReversed = ends[0] > ends[1] };
    }

    public override string ToString() => $"{(Row == LastRow ? "row" : "rows")} {Rows} ({Path.GetFileName(File)} line {Line}, time {Times})";
}
