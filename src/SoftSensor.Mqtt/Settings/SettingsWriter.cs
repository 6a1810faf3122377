using System.Globalization;

namespace SoftSensor.Mqtt.Settings;

/// <summary>Spells typed options as configuration, so that code and files pass the same checks and get the same messages.</summary>
internal sealed class SettingsWriter(Dictionary<string, string?> settings, string prefix = "")
{
    /// <summary>An option that is null writes nothing, and so keeps the configuration's value or the default.</summary>
    public void Add(string key, object? value)
    {
        if (value is not null)
        {
            settings[prefix + key] = Convert.ToString(value is TimeSpan span ? span.TotalSeconds : value, CultureInfo.InvariantCulture);
        }
    }

    /// <summary>Configuration cannot hold an empty list, so that is spelt "none".</summary>
    public void AddList<T>(string key, IReadOnlyList<T>? values)
    {
        Add(key, values is [] ? "none" : null);
        foreach ((int index, T value) in (values ?? []).Index())
        {
            Add($"{key}:{index}", value);
        }
    }

    public SettingsWriter Section(string key) => new(settings, $"{prefix}{key}:");

    /// <exception cref="InvalidInputException">A name cannot be a key, or an entry is null.</exception>
    public void AddEntries<T>(string key, IDictionary<string, T> entries, Action<T, SettingsWriter> write)
    {
        foreach ((string name, T entry) in entries)
        {
            if (string.IsNullOrWhiteSpace(name) || name.Contains(':'))
            {
                throw new InvalidInputException(
                    $"The setting {prefix}{key} has the name '{name}'. A name cannot be empty or hold a colon.");
            }

            write(entry ?? throw new InvalidInputException($"The setting {prefix}{key}:{name} is null."), Section(key).Section(name));
        }
    }
}
