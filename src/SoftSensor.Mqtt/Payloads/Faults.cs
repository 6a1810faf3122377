namespace SoftSensor.Mqtt.Payloads;

/// <summary>The flags of a reading that never reaches the model.</summary>
internal static class Faults
{
    public const string UnreadableFlag = "unreadable";

    public static readonly string[] Unreadable = [UnreadableFlag];
    public static readonly string[] TooLarge = [UnreadableFlag, "too_large"];
    public static readonly string[] TooDeep = [UnreadableFlag, "too_deep"];
    public static readonly string[] BatchTooLarge = [UnreadableFlag, "batch_too_large"];
    public static readonly string[] WrongLength = [UnreadableFlag, "wrong_length"];
    public static readonly string[] TooManyAssets = ["too_many_assets"];
    public static readonly string[] SourceOffline = ["source_offline"];
    public static readonly string[] BirthMissing = ["birth_missing"];
}
