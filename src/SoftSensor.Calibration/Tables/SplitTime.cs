using System.Runtime.InteropServices;
using SoftSensor.Signals;

namespace SoftSensor.Calibration.Tables;

/// <summary>Makes one time of a column of dates and a column of times of day, which were asked for as <c>Date,Time</c>.</summary>
internal sealed class SplitTime
{
    private readonly List<char> text = [];
    private readonly int clockDigits;
    private int dateLength;

    private SplitTime(string name, int one, int other, List<RawRow> sample)
    {
        (Name, Parts) = (name, sample is [var row, ..] && TimeText.Parse(row[one]) is { HasDate: false } ? [other, one] : [one, other]);
        clockDigits = sample.Select(sampled => sampled[Parts[1]].Length).DefaultIfEmpty().Max();
    }

    public string Name { get; }

    /// <summary>The column of dates, and then the other.</summary>
    public int[] Parts { get; }

    /// <summary>Null unless a name that no column has is those of two.</summary>
    public static SplitTime? Find(Headings headings, IReadOnlyList<string> asked, List<RawRow> sample) => asked
        .Select(name => name.Split(',', StringSplitOptions.TrimEntries) is [string date, string clock] && headings.Matches(name) is []
            && headings.Matches(date) is [int one] && headings.Matches(clock) is [int other]
                ? new SplitTime(name, one, other, sample)
                : null)
        .FirstOrDefault(found => found is not null);

    /// <summary>Valid until the next call. A date that is written only when it changes holds for the rows below it.</summary>
    public ReadOnlySpan<char> Join(ReadOnlySpan<char> date, ReadOnlySpan<char> clock)
    {
        if (CellText.IsMissing(date))
        {
            dateLength = date.IsEmpty ? dateLength : 0;
        }
        else
        {
            // A workbook's date comes with its midnight.
            text.Clear();
            text.AddRange(date[..(date.Contains(':') ? ClockStart(date) : date.Length)].TrimEnd("T "));
            text.Add(' ');
            dateLength = text.Count;
        }

        // A clock in digits, as 93000 or the hour 9, has lost its leading zeros.
        CollectionsMarshal.SetCount(text, dateLength);
        int digits = clock.ContainsAnyExcept(TimeText.Digits) ? 0 : Math.Max(clockDigits, clock.Length);
        text.AddRange("000000".AsSpan(0, Math.Clamp(digits + (digits % 2) - clock.Length, 0, "000000".Length)));
        text.AddRange(clock[ClockStart(clock)..]);
        return dateLength == 0 || CellText.IsMissing(clock) ? default : CollectionsMarshal.AsSpan(text);
    }

    private static int ClockStart(ReadOnlySpan<char> cell) => cell[..Math.Max(0, cell.IndexOf(':'))].TrimEnd("0123456789").Length;
}
