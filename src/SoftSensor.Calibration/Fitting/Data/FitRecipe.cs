using System.Text.Json;
using System.Text.Json.Serialization;
using SoftSensor.Calibration.Tables;

namespace SoftSensor.Calibration.Fitting.Data;

/// <summary>What a model file keeps so that it can be fitted again: the options that its header lacks, and its rows.</summary>
internal sealed record FitRecipe(
    int Seed, bool Select, bool KeepFaults, string[] Dropped, string[] Signed, string[] NonNegative, KrigingOptions? Kriging, SeenRows Rows)
{
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public LogRecipe? Log { get; init; }

    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public bool Compact { get; init; }

    public static FitRecipe? Of(SensorModel model) => model.Header.Recipe?.Deserialize(RecipeJson.Default.FitRecipe);

    public static JsonElement ToJson(FitOptions fit, SeenRows rows, LogRecipe? log) => JsonSerializer.SerializeToElement(
        new(fit.Seed, fit.Select, fit.KeepFaults, [.. fit.Dropped], [.. fit.Signed], [.. fit.NonNegative], fit.ChosenKriging, rows)
        {
            Log = log is { IsEmpty: false } ? log : null,
            Compact = fit.Compact,
        },
        RecipeJson.Default.FitRecipe);
}

[JsonSourceGenerationOptions(JsonSerializerDefaults.Web, IncludeFields = true, UseStringEnumConverter = true)]
[JsonSerializable(typeof(FitRecipe))]
internal sealed partial class RecipeJson : JsonSerializerContext;
