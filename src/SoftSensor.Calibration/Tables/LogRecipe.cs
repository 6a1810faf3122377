using System.Text.Json;
using System.Text.Json.Serialization;

namespace SoftSensor.Calibration.Tables;

/// <summary>How a log was aligned. A model keeps it, so that later logs are read alike even where they measure no output.</summary>
/// <param name="OtherTimes">The names of the columns of times, after the first.</param>
/// <param name="Between">What the user chose for all inputs.</param>
/// <param name="Found">What the data showed for each.</param>
internal sealed record LogRecipe(string[] OtherTimes, Between? Between, Dictionary<string, Between> Found)
{
    /// <summary>The model's header has these, since a running sensor needs them too.</summary>
    [JsonIgnore]
    public Dictionary<string, double> Delays { get; init; } = [];

    [JsonIgnore]
    public bool IsEmpty => OtherTimes is [] && Between is null && Found.Count == 0;

    public static LogRecipe? Of(SensorModel? model) => model?.Header.Recipe is { } fit && fit.TryGetProperty("log", out JsonElement log)
        ? log.Deserialize(LogRecipeJson.Default.LogRecipe)
        : null;

    /// <summary>The delays under the names that a model has for their columns.</summary>
    public Dictionary<string, double> DelaysOf(IEnumerable<string> names) => names.SelectMany(name => Delays
            .Where(delay => delay.Value != 0 && (new Heading(name).AnswersTo(delay.Key) || new Heading(delay.Key).AnswersTo(name)))
            .Take(1).Select(delay => KeyValuePair.Create(name, delay.Value)))
        .ToDictionary();
}

[JsonSourceGenerationOptions(JsonSerializerDefaults.Web, UseStringEnumConverter = true)]
[JsonSerializable(typeof(LogRecipe))]
internal sealed partial class LogRecipeJson : JsonSerializerContext;
