using System.CommandLine;

namespace SoftSensor.Studies.Accuracy;

internal static class AccuracyCommand
{
    public static Command Create()
    {
        var shared = new Option<string>("--shared")
        {
            Description = "The folder that holds data/ and reference/.",
            DefaultValueFactory = _ => "../shared",
            Recursive = true,
        };
        var maxRows =
            new Option<int>("--most-rows") { Description = "Skip tasks that train on more rows.", DefaultValueFactory = _ => int.MaxValue };
        var resplits = new Command(
            "resplits", "Score auto on fresh splits of the training files and on simulated functions. Choose between ideas here.");
        var seasons =
            new Command("seasons", "Score auto on blocks of 2011 that it was not trained on. Choose between ideas for large tables here.");
        var onTasks = new Option<bool>("--tasks") { Description = "Use the tasks of peer-scores.csv, and not fresh splits." };
        var compact = new Command("compact", "Score compact models against the full ones that they copy.") { onTasks };
        var command = new Command("accuracy", "Score auto on the tasks of peer-scores.csv.")
        {
            shared, maxRows, resplits, seasons, compact,
        };
        compact.SetAction(parsed => CompactStudy.Run(parsed.GetValue(onTasks)
            ? PeerStudy.Headline(parsed.GetRequiredValue(shared))
            : [.. ResplitTrials.Seasons(parsed.GetRequiredValue(shared)), .. ResplitTrials.All(parsed.GetRequiredValue(shared))]));
        command.SetAction(parsed => PeerStudy.Run(parsed.GetRequiredValue(shared), parsed.GetValue(maxRows)));
        resplits.SetAction(parsed => ResplitStudy.Run(ResplitTrials.All(parsed.GetRequiredValue(shared))));
        seasons.SetAction(parsed => ResplitStudy.Run(ResplitTrials.Seasons(parsed.GetRequiredValue(shared))));
        return command;
    }
}
