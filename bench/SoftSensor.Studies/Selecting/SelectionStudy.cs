using System.CommandLine;
using SoftSensor.Calibration.Fitting.Data;
using SoftSensor.Calibration.Fitting.Selecting;
using SoftSensor.Calibration.Tests.Fitting.Selecting;

namespace SoftSensor.Studies.Selecting;

/// <summary>Counts the real inputs that selection loses and the idle ones that it keeps, on simulated plants.</summary>
internal static class SelectionStudy
{
    // The method was developed on the first few seeds.
    private const int FirstSeed = 100, Seeds = 5;

    public static Command Create()
    {
        var command = new Command("selection", "Selects the inputs of simulated wide plants.");
        command.SetAction(_ => Run());
        return command;
    }

    private static void Run()
    {
        Console.WriteLine("| Plant | Real | Idle | Real lost | Idle kept |");
        foreach (WidePlant plant in WidePlant.All)
        {
            string[] kept = [.. Enumerable.Range(FirstSeed, Seeds)
                .SelectMany(seed => InputSelection.Apply(new TableStack([plant.Simulate(seed)]), plant.Options, [], default).Inputs)];
            int real = kept.Count(plant.Tags[..plant.Real].Contains);
            (double lost, double idle) = (((double)(Seeds * plant.Real) - real) / Seeds, (double)(kept.Length - real) / Seeds);
            Console.WriteLine($"| {plant.Name} | {plant.Real} | {plant.Idle} | {lost:0.#} | {idle:0.#} |");
        }
    }
}
