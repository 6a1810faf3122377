using SoftSensor.Mqtt.Options;

namespace SoftSensor.Mqtt.Serving.Pipeline;

/// <summary>Settings of a sensor that are allowed, but probably not what was meant.</summary>
internal static class SettingWarnings
{
    public static IEnumerable<string> Of(ResolvedSettings plan, SensorTopics topics, SensorContext context)
    {
        MqttSensorOptions settings = plan.Settings;
        if (!topics.Estimates.NamesEveryCapture)
        {
            yield return settings.About("Estimates", $"is '{settings.Estimates}', so the assets of '{topics.Routes[0].Filter.Text}' share "
                + "a topic, and their estimates cannot be told apart. Put {1} in it, and so on for each wildcard.");
        }

        IEnumerable<(string Key, string? Text)> filters = topics.Routes.Select(route => (route.Key, (string?)route.Filter.Text));
        foreach ((string key, string? filter) in filters.Append(("References", settings.References)))
        {
            if (filter?.Contains('*') == true)
            {
                yield return settings.About(key,
                    $"is '{filter}', but * is no wildcard in MQTT and matches only itself. Write + for one level, or # for the rest.");
            }
        }

        if (settings.Totals is true && context.StateDirectory is null)
        {
            yield return settings.About("Totals", "starts from zero at each restart. Set StateDirectory to keep the totals.");
        }

        if (plan.MaxAssets < settings.MaxAssets && topics.Routes[0].Filter.CaptureCount > 0)
        {
            yield return settings.About("History", $"takes {plan.HistoryBytes} bytes for each asset, so only {plan.MaxAssets} assets "
                + $"fit in MaxHistoryMegabytes ({settings.MaxHistoryMegabytes ?? ResolvedSettings.MegabytesWithHistory}). "
                + "Raise that, or set MaxAssets to no more.");
        }
    }
}
