using SoftSensor.Mqtt.Formats;
using SoftSensor.Mqtt.Link.Messages;

namespace SoftSensor.Mqtt.Serving.Assets;

/// <summary>A sensor's assets, up to a limit. One thread changes it; any may read <see cref="All"/>.</summary>
internal sealed class AssetTable(ResolvedSettings plan, TopicTemplate estimates, SensorContext context)
{
    public const int LongestName = 512;

    private static readonly TimeSpan Abandoned = TimeSpan.FromHours(1);
    private static readonly TimeSpan BetweenSweeps = TimeSpan.FromMinutes(1);

    private readonly Dictionary<string, Asset>.AlternateLookup<ReadOnlySpan<char>> byName =
        new Dictionary<string, Asset>(StringComparer.Ordinal).GetAlternateLookup<ReadOnlySpan<char>>();

    private volatile AppendOnlyList listed = new([], 0);
    private char[] name = [];
    private long? lastSweep;

    public SensorContext Context => context;

    /// <summary>Is told of each abandoned asset that is dropped to make room.</summary>
    public Action<Asset>? Forgotten { get; set; }

    /// <summary>The listed assets, oldest first.</summary>
    public ArraySegment<Asset> All => listed.Assets;

    /// <summary>Whether the filter matches. The asset is null if the message is not to be served, which has then been counted.</summary>
    public bool Match(TopicFilter filter, in InboundMessage message, out Asset? asset, bool isReading = true)
    {
        asset = null;
        Buffers.Reserve(ref name, message.Topic.Length + 1);
        if (!filter.Match(message.Topic, name, out int length))
        {
            return false;
        }

        if (message.Retained)
        {
            context.Counts.Add(SensorCount.RetainedIgnored);
            context.Log.RetainedIgnored(context.Name, message.Topic);
            return true;
        }

        asset = byName.TryGetValue(name.AsSpan(0, length), out Asset? known) ? known : Create(new string(name, 0, length));
        long now = context.Clock.GetTimestamp();
        asset?.LastHeard = now;
        if (isReading)
        {
            context.Activity.Heard(now);
        }

        return true;
    }

    private Asset? Create(string assetName)
    {
        if (estimates.Fill(assetName) is not { } topic)
        {
            context.Counts.Add(SensorCount.Unroutable);
            context.Log.Unroutable(context.Name, assetName, estimates.Text);
            return null;
        }

        var asset = new Asset(assetName, topic, plan.Inputs.Length, plan.Outputs.Length)
        {
            IsListed = assetName.Length <= LongestName && HasRoom(),
        };
        if (asset.IsListed)
        {
            byName.Dictionary.Add(assetName, asset);
            listed = listed.With(asset);
        }
        else
        {
            context.Counts.Add(SensorCount.AssetsRefused);
            string setting = plan.MaxAssets < plan.Settings.MaxAssets ? "MaxHistoryMegabytes" : "MaxAssets";
            context.Log.TooManyAssets(context.Name, plan.MaxAssets, LongestName, setting);
        }

        return asset;
    }

    private bool HasRoom()
    {
        if (All.Count >= plan.MaxAssets && (lastSweep is null || context.Clock.GetElapsedTime(lastSweep.Value) >= BetweenSweeps))
        {
            ForgetAbandoned();
        }

        return All.Count < plan.MaxAssets;
    }

    private void ForgetAbandoned()
    {
        long now = context.Clock.GetTimestamp();
        lastSweep = now;
        ILookup<bool, Asset> abandoned = All.ToLookup(asset => context.Clock.GetElapsedTime(asset.LastHeard, now) >= Abandoned);
        foreach (Asset asset in abandoned[true])
        {
            asset.IsListed = false;
            byName.Dictionary.Remove(asset.Name);
            Forgotten?.Invoke(asset);
        }

        listed = new AppendOnlyList([.. abandoned[false]], byName.Dictionary.Count);
    }

    /// <summary>A list that only grows, so that a reader's view of it never changes.</summary>
    private sealed class AppendOnlyList(Asset[] slots, int count)
    {
        public ArraySegment<Asset> Assets => new(slots, 0, count);

        public AppendOnlyList With(Asset asset)
        {
            Asset[] grown = slots;
            Buffers.Reserve(ref grown, count + 1);
            grown[count] = asset;
            return new AppendOnlyList(grown, count + 1);
        }
    }
}
