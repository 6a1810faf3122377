namespace SoftSensor.Mqtt.Formats;

/// <summary>The flags of a reading that never reaches the model.</summary>
internal static class Faults
{
    public static readonly string[] Unreadable = [QualityFlags.Unreadable];
    public static readonly string[] TooLarge = [QualityFlags.Unreadable, QualityFlags.TooLarge];
    public static readonly string[] TooDeep = [QualityFlags.Unreadable, QualityFlags.TooDeep];
    public static readonly string[] BatchTooLarge = [QualityFlags.Unreadable, QualityFlags.BatchTooLarge];
    public static readonly string[] WrongLength = [QualityFlags.Unreadable, QualityFlags.WrongLength];
    public static readonly string[] TooManyAssets = [QualityFlags.TooManyAssets];
    public static readonly string[] SourceOffline = [QualityFlags.SourceOffline];
    public static readonly string[] BirthMissing = [QualityFlags.BirthMissing];
}
