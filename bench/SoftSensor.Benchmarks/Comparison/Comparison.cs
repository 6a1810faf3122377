using System.Runtime.InteropServices;
using SoftSensor.Benchmarks.Workloads;
using SoftSensor.Kriging.LinearAlgebra;

namespace SoftSensor.Benchmarks.Comparison;

/// <summary>What bench/compare runs.</summary>
internal static class Comparison
{
    private static readonly OrderedDictionary<string, Action<Findings>> Sections = new()
    {
        ["flow"] = OnlineSections.Flow,
        ["emission"] = OnlineSections.Emission,
        ["formulas"] = OnlineSections.Formulas,
        ["memory"] = MemorySection.Run,
        ["start"] = StartSection.Run,
        ["predict"] = PredictSection.Run,
        ["fit"] = findings => FitSection.Run(findings, Fixtures.TrainingRows, starts: 3, Turns.UsualRounds, must: 5, reach: 15),
        ["fit-large"] = findings => FitSection.Run(findings, 2000, starts: 1, rounds: 3, must: 5, reach: 20),
        ["growth"] = GrowthSection.Run,
        ["limits"] = LimitsSection.Run,
        ["native"] = NativeSection.Run,
    };

    public static int Run(string[] chosen)
    {
        if (chosen.Except(Sections.Keys).FirstOrDefault() is { } unknown)
        {
            Console.Error.WriteLine($"There is no section '{unknown}'. Choose from: {string.Join(' ', Sections.Keys)}");
            return 2;
        }

        var findings = new Findings();
        bool finished = true;
        foreach ((string name, Action<Findings> section) in Sections.Where(section => chosen.Length == 0 || chosen.Contains(section.Key)))
        {
            Console.Error.WriteLine($"Running {name}");
            try
            {
                section(findings);
            }
            catch (InvalidOperationException failure)
            {
                // The other sections took minutes, and their results still stand.
                Console.Error.WriteLine(failure.Message);
                finished = false;
            }
        }

        Console.WriteLine($"{Processor()}, {Environment.ProcessorCount} cores, {64 * Simd.Count}-bit vectors, "
            + $"{RuntimeInformation.FrameworkDescription}; {EmissionData.Source}.");
        findings.WriteTo(Console.Out);
        return finished && findings.AllAgree ? 0 : 1;
    }

    private static string Processor() =>
        File.ReadLines("/proc/cpuinfo").FirstOrDefault(line =>
            line.StartsWith("model name", StringComparison.Ordinal))?.Split(':')[1].Trim() ?? $"{RuntimeInformation.ProcessArchitecture}";
}
