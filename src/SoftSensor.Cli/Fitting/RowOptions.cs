using System.CommandLine;
using SoftSensor.Cli.Terminal;

namespace SoftSensor.Cli.Fitting;

/// <summary>The options that choose a table's rows.</summary>
internal static class RowOptions
{
    public static Option<string[]> Where() =>
        new("--where") { Description = "Use only rows with COLUMN=VALUE or COLUMN=LOW..HIGH. May be repeated.", HelpName = "condition" };

    public static Option<string[]> Exclude()
    {
        Option<string[]> exclude = CommonOptions.Names("--exclude", "Rows to leave out; 1 is the first row of data.", required: false);
        exclude.HelpName = "3,20-25";
        return exclude;
    }
}
