namespace SoftSensor;

/// <summary>How far an estimate can be trusted. Later values are worse.</summary>
public enum Quality
{
    /// <summary>All inputs are valid and inside what the model knows.</summary>
    Good,

    /// <summary>Usable with care; the flags say why, and the interval reflects it.</summary>
    Uncertain,

    /// <summary>There is no estimate; the flags say why.</summary>
    Bad,
}
