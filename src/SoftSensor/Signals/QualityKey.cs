namespace SoftSensor.Signals;

/// <summary>The kinds of key, or of column, under which sources give a quality.</summary>
public enum QualityKey
{
    /// <summary>It holds no quality.</summary>
    None,

    /// <summary><c>q</c> or <c>quality</c>: a word, or OPC Classic's byte. Beside one value, all else is bad.</summary>
    Plain,

    /// <summary><c>status</c> or <c>StatusCode</c>: a word, or OPC UA's code.</summary>
    Status,

    /// <summary><c>qualityCode</c>: a word, or the code of either OPC.</summary>
    Code,

    /// <summary><c>valid</c>, <c>isGood</c> and their like: true or false.</summary>
    Truth,

    /// <summary>Siemens Industrial Edge's <c>qc</c>.</summary>
    Siemens,

    /// <summary>ifm's <c>code</c>.</summary>
    Http,

    /// <summary>Kepware's <c>s</c>, which in SenML is a sum.</summary>
    Success,

    /// <summary>PI's <c>Questionable</c>.</summary>
    Questionable,

    /// <summary>The <c>Status</c> of an OPC UA data set, whose 16 bits are the high half of a status code.</summary>
    ShortStatus,
}
