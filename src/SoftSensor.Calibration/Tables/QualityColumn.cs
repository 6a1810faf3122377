using System.Text;
using SoftSensor.Signals;

namespace SoftSensor.Calibration.Tables;

/// <summary>A column in which a source judges its values. Its cells mean what they would in a message.</summary>
internal sealed class QualityColumn
{
    private const double OpcGood = 192;

    private readonly QualityKey key;

    /// <param name="name">The column's name.</param>
    /// <param name="sample">Its first cells.</param>
    public QualityColumn(string name, string[] sample)
    {
        // Historians' own codes, in which 0 is good, stand under the same names as OPC Classic's. A whole column shows which.
        bool isOpcClassic = sample.Any(cell => CellText.Parse(cell, '.') == OpcGood);
        key = KeyOf(name) switch
        {
            QualityKey.Plain or QualityKey.Status or QualityKey.Code or QualityKey.Siemens when isOpcClassic => QualityKey.Code,
            QualityKey.Plain or QualityKey.Status or QualityKey.Code or QualityKey.Siemens => QualityKey.Status,
            var other => other,
        };
    }

    /// <summary>The kind of quality that a column of this name holds. A header is looser than a key, as in Data Quality.</summary>
    public static QualityKey KeyOf(string name)
    {
        string bare = name.Replace(" ", "", StringComparison.Ordinal).ToLowerInvariant();
        bare = bare.StartsWith("data", StringComparison.Ordinal) ? bare["data".Length..] : bare;
        QualityKey key = bare is "qualität" or "validity" ? QualityKey.Plain : SignalQuality.KeyOf(Encoding.UTF8.GetBytes(bare));
        return key is QualityKey.Http or QualityKey.Success ? QualityKey.None : key;
    }

    public SignalState? Judge(ReadOnlySpan<char> cell) =>
        SignalQuality.Of(key, cell, isOfOneValue: true) ?? (CellText.IsStatus(cell) ? SignalState.Bad : null);
}
