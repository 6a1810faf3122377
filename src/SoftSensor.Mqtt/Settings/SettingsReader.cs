using System.Globalization;
using System.Net;
using System.Runtime.CompilerServices;
using Microsoft.Extensions.Configuration;
using SoftSensor.Mqtt.Formats;

namespace SoftSensor.Mqtt.Settings;

/// <summary>
/// Reads one section of the configuration strictly. It remembers which keys were asked for, so that
/// <see cref="RefuseUnknownKeys"/> can name the rest. Each method takes the value given in code, which overrides the
/// configuration's and passes the same checks, and its key is by default the name of the property that it initializes.
/// A value that cannot be used is an <see cref="InvalidInputException"/> that names its setting.
/// </summary>
/// <param name="section">The configuration, or a section of it.</param>
/// <param name="folder">The folder that relative paths start from.</param>
internal sealed class SettingsReader(IConfiguration section, string folder)
{
    private const double MaxSeconds = 366 * 24 * 3600;
    private const string OneValue = "must be a single value.";

    private readonly HashSet<string> known = new(StringComparer.OrdinalIgnoreCase), givenInCode = [];
    private readonly Dictionary<string, SettingsReader> opened = new(StringComparer.OrdinalIgnoreCase);

    public static SettingsReader Empty => new(new ConfigurationBuilder().Build(), Directory.GetCurrentDirectory());

    /// <summary>The section's own key, such as a sensor's name.</summary>
    public string Name => (section as IConfigurationSection)?.Key ?? "";

    /// <summary>The section's full name, such as <c>Sensors:pipe</c>.</summary>
    public string Path => (section as IConfigurationSection)?.Path ?? "";

    /// <summary>The section's own text, where a setting may be either a single value or an object.</summary>
    public string? Value => (section as IConfigurationSection)?.Value is { Length: > 0 } value ? value : null;

    private IEnumerable<string> Keys => section.GetChildren().Select(child => child.Key);

    public bool Exists => Value is not null || Keys.Any();

    /// <summary>The full name of every setting asked for so far, here and below.</summary>
    public IEnumerable<string> KnownPaths => known.Select(PathOf).Concat(opened.Values.SelectMany(child => child.KnownPaths));

    /// <summary>Whether the key is written with nothing in it, as <c>{}</c> or <c>null</c>.</summary>
    public bool IsHollow(string key) =>
        section.GetChildren().Any(child => child.Key.Equals(key, StringComparison.OrdinalIgnoreCase) && !child.Exists());

    /// <summary>An empty text counts as absent, so that an override can unset a setting.</summary>
    public string? Text(string? inCode, string? otherwise = null, [CallerMemberName] string key = "")
    {
        string? configured = Configured(key, inCode);
        return (inCode ?? configured) is { Length: > 0 } text ? text : otherwise;
    }

    /// <summary>A single value or a list of them; empty if absent.</summary>
    public IReadOnlyList<string> Texts(IReadOnlyList<string>? inCode, [CallerMemberName] string key = "")
    {
        SettingsReader list = SectionOrValue(key);
        IReadOnlyList<SettingsReader> items = list.Value is null ? list.Entries() : [list];
        return inCode is { Count: > 0 }
            ? [.. inCode.OfType<string>().Select((text, index) => text is "" ? throw list.Invalid($"{index}", OneValue) : text)]
            : [.. items.Select(item => item.Value ?? throw item.Invalid(OneValue))];
    }

    /// <summary>A single number or a list of them. Configuration cannot hold an empty list, so that is spelt "none".</summary>
    public IReadOnlyList<double>? Numbers(IReadOnlyList<double>? inCode, double[]? otherwise = null, [CallerMemberName] string key = "")
    {
        IReadOnlyList<string> texts = Texts(null, key);
        return inCode is not null ? [.. inCode.Select(number => Checked(key, number, null, double.MinValue, double.MaxValue))]
            : texts is [] ? otherwise
            : texts is [var word] && PayloadFormat.IsNone(word) ? []
            : [.. texts.Select(text => Checked(key, null, text, double.MinValue, double.MaxValue))];
    }

    public int? Integer(double? inCode, int min, int max, int? otherwise = null, [CallerMemberName] string key = "") =>
        Configured(key, inCode) is var text && inCode is null && text is null ? otherwise
        : (int)Checked(key, inCode, text, min, max, isWhole: true);

    public double? Number(
        double? inCode, double min = double.MinValue, double max = double.MaxValue, double? otherwise = null,
        [CallerMemberName] string key = "") =>
        Configured(key, inCode) is var text && inCode is null && text is null ? otherwise : Checked(key, inCode, text, min, max);

    /// <summary>A duration, whose key ends in "Seconds".</summary>
    public TimeSpan? Seconds(
        TimeSpan? inCode, double min = 0.001, double max = MaxSeconds, double? otherwise = null, [CallerMemberName] string key = "") =>
        Number(inCode?.TotalSeconds, min, max, otherwise, key + "Seconds") is { } seconds ? TimeSpan.FromSeconds(seconds) : null;

    /// <summary>False if absent.</summary>
    public bool Switch(bool? inCode, [CallerMemberName] string key = "") =>
        Configured(key, inCode) is not { } text || inCode is not null ? inCode is true
        : bool.TryParse(text, out bool value) ? value
        : throw Invalid(key, $"is '{text}', but must be true or false.");

    /// <summary>One of <paramref name="choices"/>, in their spelling whatever the setting's letter case.</summary>
    public string? Choice(string? inCode, string[] choices, [CallerMemberName] string key = "") =>
        Text(inCode, key: key) is not { } text ? null
        : choices.FirstOrDefault(choice => choice.Equals(text, StringComparison.OrdinalIgnoreCase))
            ?? throw Invalid(key, $"is '{text}', but must be one of {string.Join(", ", choices)}.{Spelling.Hint(text, choices)}");

    /// <summary>A full path, resolved from the configuration file's folder.</summary>
    public string? FilePath(string? inCode, [CallerMemberName] string key = "") => Text(inCode, key: key) is not { } text ? null
        : text.Contains('\0') ? throw Invalid(key, "is not a usable path.")
        : System.IO.Path.GetFullPath(text, folder);

    /// <summary>The <c>Address</c> to listen on, which is loopback if absent.</summary>
    public IPAddress ListenAddress(IPAddress? inCode) => Text(inCode?.ToString(), key: "Address") switch
    {
        null or "localhost" => IPAddress.Loopback,
        var text when text.AsSpan().ContainsAny('.', ':') && IPAddress.TryParse(text, out IPAddress? address) => address,
        var text => throw Invalid("Address", $"is '{text}', but must be an IP address of this machine, or 0.0.0.0 for all of them."),
    };

    /// <summary>Reads each entry whose name the user chooses, such as a sensor, from the configuration and from code together.</summary>
    public Dictionary<string, T> Named<T>(
        IDictionary<string, T>? inCode, Func<SettingsReader, T?, T> read, [CallerMemberName] string key = "")
        where T : class
    {
        SettingsReader entries = Section(key);
        inCode ??= new Dictionary<string, T>();
        foreach ((string name, T entry) in inCode)
        {
            bool isKey = !string.IsNullOrWhiteSpace(name) && !name.Contains(':');
            if (!isKey || entry is null)
            {
                throw isKey ? entries.Invalid(name, "is null.")
                    : entries.Invalid($"has the name '{name}'. A name cannot be empty or hold a colon.");
            }
        }

        return inCode.Keys.Union(entries.Keys, StringComparer.OrdinalIgnoreCase).Order(ConfigurationKeyComparer.Instance).ToDictionary(
            name => name,
            name => read(entries.SectionOrValue(name), inCode.TryGetValue(name, out T? entry) ? entry : null),
            StringComparer.OrdinalIgnoreCase);
    }

    /// <summary>An object of settings, which reads as empty if absent.</summary>
    public SettingsReader Section(string key) => SectionOrValue(key).AsObject();

    public SettingsReader AsObject() => Value is null ? this : throw Invalid("must be an object of settings, not a single value.");

    /// <summary>A setting that may be a single value (see <see cref="Value"/>) or an object.</summary>
    public SettingsReader SectionOrValue(string key)
    {
        known.Add(key);
        return opened.GetValueOrDefault(key) ?? (opened[key] = new SettingsReader(section.GetSection(key), folder));
    }

    /// <summary>The entries of a section whose keys the user chooses, such as the sensors.</summary>
    public IReadOnlyList<SettingsReader> Entries() => [.. Keys.Select(SectionOrValue)];

    /// <summary>Accepts a key, and all below it, that someone else reads.</summary>
    public void Ignore(string key) => known.Add(key);

    /// <summary>Makes keys unknown that were read, but do not apply in this section.</summary>
    public void Exclude(params string[] keys) => known.ExceptWith(keys);

    /// <summary>The error for a setting. <paramref name="complaint"/> continues the sentence, as in "must be positive.".</summary>
    public InvalidInputException Invalid(string key, string complaint) => new($"The setting {PathOf(key)} {complaint}");

    /// <summary>The error for this section as a whole.</summary>
    public InvalidInputException Invalid(string complaint) => new($"The setting {Path} {complaint}");

    /// <summary>The error for an absent setting. <paramref name="purpose"/> completes "Give ...".</summary>
    public InvalidInputException Missing(string key, string purpose) =>
        UnknownKeys().FirstOrDefault(other => Spelling.Hint(other, [key]).Length > 0) is { } misspelt
            ? Unknown(misspelt)
            : Invalid(key, $"is missing. Give {purpose}.");

    /// <summary>Refuses any key that was not asked for, here and in every section opened from here.</summary>
    public void RefuseUnknownKeys()
    {
        if (UnknownKeys().FirstOrDefault() is { } key)
        {
            throw Unknown(key);
        }

        foreach (SettingsReader child in opened.Values)
        {
            child.RefuseUnknownKeys();
        }
    }

    private string? Configured(string key, object? inCode)
    {
        known.Add(key);
        givenInCode.UnionWith(inCode is null ? [] : [key]);
        var setting = new SettingsReader(section.GetSection(key), folder);
        return setting.Keys.Any() ? throw Invalid(key, "must be a single value, not a list or an object.") : setting.Value;
    }

    private IEnumerable<string> UnknownKeys() => Keys.Concat(givenInCode).Where(key => !known.Contains(key));

    private InvalidInputException Unknown(string key) => Invalid(key, Spelling.Hint(key, known) is { Length: > 0 } hint
        ? $"is unknown.{hint}"
        : $"is unknown. Remove it{(known.Count == 0 ? "" : $", or use one of {string.Join(", ", known.Order(StringComparer.Ordinal))}")}.");

    private string PathOf(string key) => Path.Length == 0 ? key : $"{Path}:{key}";

    private double Checked(string key, double? inCode, string? text, double min, double max, bool isWhole = false)
    {
        NumberStyles style = isWhole ? NumberStyles.Integer : NumberStyles.Float;
        double value = inCode ?? (double.TryParse(text, style, CultureInfo.InvariantCulture, out double parsed) ? parsed : double.NaN);
        string range = min == double.MinValue ? "" : string.Create(CultureInfo.InvariantCulture, $" from {min} to {max}");
        return value >= min && value <= max && (!isWhole || double.IsInteger(value)) ? value : throw Invalid(
            key, $"is '{inCode?.ToString(CultureInfo.InvariantCulture) ?? text}', but must be a {(isWhole ? "whole " : "")}number{range}.");
    }
}
