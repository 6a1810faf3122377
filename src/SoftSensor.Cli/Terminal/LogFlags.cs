using System.CommandLine;
using System.Globalization;
using SoftSensor.Calibration.Aligning;
using SoftSensor.Calibration.Tables;

namespace SoftSensor.Cli.Terminal;

/// <summary>The options that make a table a log, wherever a command takes one.</summary>
internal sealed class LogFlags
{
    public const string Title = "Logs (tables that have a column of times)";
    private const string ByModel = " [default: as when the model was fitted]";

    private readonly Option<string[]> time = Flag.Of<string[]>(
        "--time", "Read the table as a log, with its times in this column. Repeat it if the files use different names.", "column");

    private readonly Option<string> run =
        Flag.Of<string>("--run", "Split the log into separate recordings, one for each value of this column.", "column");

    private readonly Option<bool> join =
        Flag.Of<bool>("--join", "Join files that cover the same period by their times. Without this, each is a separate recording.");

    private readonly Option<string[]> delay = Flag.Of<string[]>(
        "--delay", "Move a column or a joined file earlier by this many seconds, to undo a delay. Repeat for more.", "COLUMN=SECONDS");

    private readonly Option<string> between = Flag.Of<string>(
        "--between",
        "Fill in an input between its samples by holding the last one, along a line, or not at all. [default: what suits the data]",
        "hold|line|none");

    private readonly Option<bool> trustClock =
        Flag.Of<bool>("--trust-clock", "Use the times as they are written, even if they are coarse, stand still or repeat an hour.");

    /// <param name="command">The command that gets the options.</param>
    /// <param name="hasModel">Whether it applies a model, which remembers how its own log was read.</param>
    /// <param name="takesSeveral">Whether it takes several files. A list of them would take in a service's settings too.</param>
    public LogFlags(Command command, bool hasModel, bool takesSeveral = true)
    {
        TakesSeveral = takesSeveral;
        between.AcceptOnlyFromAmong("hold", "line", "none");
        Array.ForEach<Option>(hasModel ? [time, run, delay] : [], option => option.Description += ByModel);
        command.AddGroup(Title, [time, run, .. takesSeveral ? new[] { join } : [], delay, between, trustClock]);
    }

    public bool TakesSeveral { get; }

    /// <summary>The name by which the aligned table has its times.</summary>
    public string? Time(ParseResult parsed) => parsed.GetValue(time)?.FirstOrDefault();

    public string? Run(ParseResult parsed) => parsed.GetValue(run);

    public bool Joins(ParseResult parsed) => TakesSeveral && parsed.GetValue(join);

    public bool TrustsClock(ParseResult parsed) => parsed.GetValue(trustClock);

    /// <summary>Adds what the flags say to what the command knows.</summary>
    public LogOptions Options(ParseResult parsed, LogOptions known) => known with
    {
        Time = parsed.GetValue(time) is [_, ..] given ? given : known.Model is null ? known.Time : [],
        Run = Run(parsed),
        Delay = (parsed.GetValue(delay) ?? []).Reverse().Select(Delay).DistinctBy(one => one.Key).ToDictionary(),
        Between = parsed.GetValue(between) is { } way ? Enum.Parse<Between>(way, ignoreCase: true) : null,
        TrustClock = TrustsClock(parsed),
    };

    private KeyValuePair<string, double> Delay(string text) => text.LastIndexOf('=') is > 0 and int sign
        && double.TryParse(text.AsSpan(sign + 1), NumberStyles.Float, CultureInfo.InvariantCulture, out double seconds)
        ? new(text[..sign].Trim(), seconds)
        : throw new InvalidInputException($"{delay.Name} takes COLUMN=SECONDS, such as NOx=12.5, not '{text}'.");
}
