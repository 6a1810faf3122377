using SoftSensor.Mqtt.Serving.Assets;
using SoftSensor.Mqtt.Serving.Pipeline;
using SoftSensor.Mqtt.Serving.Recent;

namespace SoftSensor.Cli.Live;

/// <summary>How an asset stands, from what an operator should look at first to what needs no look.</summary>
internal enum Standing
{
    Bad,
    Over,
    Silent,
    Old,
    Uncertain,
    References,
    Near,
    Good,
}

/// <summary>A line of the list. It has no asset if that is in the saved state, and has not been heard since the start.</summary>
internal readonly record struct FleetRow(string Name, Standing Standing, DateTimeOffset Time, Asset? Asset);

/// <summary>One pass over a whole fleet: its counts, and the worst of the assets that match a search and a cause.</summary>
internal sealed class FleetSurvey
{
    /// <summary>Keeps a poll small, however large the fleet.</summary>
    public const int MaxRows = 100;

    public static readonly string[] StandingNames = [.. Enum.GetNames<Standing>().Select(name => name.ToLowerInvariant())];

    private readonly SensorPipeline sensor;

    /// <summary>The cause is a flag or a standing's name. Without a connection, no estimate is current.</summary>
    public FleetSurvey(SensorPipeline sensor, (string Search, string Cause, string? Asset) wanted, DateTimeOffset now, bool isConnected)
    {
        (this.sensor, Stages) = (sensor, sensor.Stages);
        List<FleetRow>[] byStanding = [.. StandingNames.Select(_ => new List<FleetRow>())];
        IEnumerable<FleetRow> heard =
            from asset in Stages.Assets.All
            where asset is { Latest.Exists: true, Pulse: not null }
            let age = asset.Pulse!.AgeAt(now)
            select new FleetRow(asset.Name, StandingOf(asset, age, isConnected), now.AddSeconds(-age), asset);
        IEnumerable<KeyValuePair<string, DateTimeOffset>>? unheard = sensor.Context.Past?.Unheard;
        foreach (FleetRow row in heard.Concat(unheard?.Select(one => new FleetRow(one.Key, Standing.Silent, one.Value, null)) ?? []))
        {
            string standing = StandingNames[(int)row.Standing];
            bool hasCause = wanted.Cause is "" || wanted.Cause == standing;
            bool isFound = Has(row.Name, wanted.Search) || Has(standing, wanted.Search);
            foreach (string flag in row.Standing == Standing.Silent ? [] : row.Asset!.Latest.Flags)
            {
                Flags[flag] = Flags.GetValueOrDefault(flag) + 1;
                (hasCause, isFound) = (hasCause || flag == wanted.Cause, isFound || Has(flag, wanted.Search));
            }

            Counts[(int)row.Standing]++;
            MatchCount += hasCause && isFound ? 1 : 0;
            Chosen = row.Name == wanted.Asset ? row : Chosen;
            if (hasCause && isFound && byStanding[(int)row.Standing] is { Count: < MaxRows } list)
            {
                list.Add(row);
            }
        }

        Rows = [.. byStanding.SelectMany(list => list).Take(MaxRows)];
        Chosen ??= wanted.Asset is null && Rows.Count > 0 ? Rows[0] : null;
    }

    /// <summary>Those that the rows belong to, even if a new model has replaced them since.</summary>
    public PipelineStages Stages { get; }

    /// <summary>The assets of each standing.</summary>
    public int[] Counts { get; } = new int[StandingNames.Length];

    /// <summary>The assets that have each flag, without the silent ones.</summary>
    public Dictionary<string, int> Flags { get; } = [];

    public int MatchCount { get; }

    public IReadOnlyList<FleetRow> Rows { get; }

    /// <summary>The asset asked for, or if none was, the worst that matches.</summary>
    public FleetRow? Chosen { get; }

    private static bool Has(string text, string search) => text.Contains(search, StringComparison.OrdinalIgnoreCase);

    private Standing StandingOf(Asset asset, double age, bool isConnected)
    {
        (double overdue, LimitVerdict limit) = (asset.Pulse!.GapLimit, WorstLimit(asset));
        return age > (sensor.Settings.Silence?.TotalSeconds ?? double.MaxNumber(Pulse.UsualSilenceSeconds, overdue)) ? Standing.Silent
            : !isConnected || age > overdue ? Standing.Old
            : asset.Latest.Quality == Quality.Bad ? Standing.Bad
            : limit == LimitVerdict.Over ? Standing.Over
            : asset.Latest.Quality == Quality.Uncertain ? Standing.Uncertain
            : sensor.Context.ReferenceTroubles.ContainsKey(asset.Name) ? Standing.References
            : limit == LimitVerdict.Near ? Standing.Near
            : Standing.Good;
    }

    /// <summary>Of the latest estimates, and of the last period's means.</summary>
    private LimitVerdict WorstLimit(Asset asset)
    {
        LimitVerdict worst = asset.PeriodVerdict;
        for (int output = 0; output < asset.Latest.Estimates.Length; output++)
        {
            worst = (LimitVerdict)Math.Max((int)worst, (int)Stages.Fleet.Limits.Judge(output, asset.Latest.Estimates[output]));
        }

        return worst;
    }
}
