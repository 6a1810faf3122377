using System.Diagnostics;
using SoftSensor.Benchmarks.Workloads;

namespace SoftSensor.Benchmarks.Comparison;

/// <summary>The whole `predict` command on a long file.</summary>
internal static class PredictSection
{
    private const long LargeBytes = 250_000_000;
    private const int Rows = 1_000_000;
    private static readonly TimeSpan LookEvery = TimeSpan.FromMilliseconds(20);

    public static void Run(Findings findings)
    {
        string model = Fixtures.Scratch("predict.json"), table = Fixtures.Scratch("long.csv"), answers = Fixtures.Scratch("answers.csv");
        Fixtures.Auto.Model.Save(model);
        EmissionData.Test().WriteTable(table);
        string[] lines = File.ReadAllLines(table), arguments = ["predict", model, table, "--out", answers, "--force"];

        WriteRows(Rows);
        double[][] times = Turns.Take(() => Timing.Once(() => Programs.Run(Programs.Tool, arguments)) / Rows, Fixtures.Auto.TimeOfOne);
        findings.TimeOver("`predict` on a million rows, for each row, against one estimate", times[0], times[1], 0.9, 0.6);

        WriteRows((int)(Rows * LargeBytes / new FileInfo(table).Length));
        findings.AtMost("`predict` on a file of 250 MB: peak resident memory", PeakBytes(arguments) / 1e6, "MB", 150, 80);
        Array.ForEach([table, answers], File.Delete);

        void WriteRows(int count) =>
            File.WriteAllLines(table, Enumerable.Range(0, count).Select(row => lines[1 + (row % (lines.Length - 1))]).Prepend(lines[0]));
    }

    private static long PeakBytes(string[] arguments)
    {
        using Process process = Programs.Start(Programs.Tool, arguments);
        long peak = 0;
        while (!process.WaitForExit(LookEvery))
        {
            process.Refresh();
            peak = Math.Max(peak, process.HasExited ? 0 : process.PeakWorkingSet64);
        }

        return process.ExitCode == 0 ? peak : throw new InvalidOperationException(process.StandardError.ReadToEnd());
    }
}
