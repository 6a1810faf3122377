using System.Text;
using SoftSensor.Signals;

namespace SoftSensor.Calibration.Tables;

/// <summary>A column in which a source judges its values. Its cells mean what they would in a message.</summary>
internal sealed class QualityColumn
{
    // OPC Classic has no codes from 128 up to its good one. A column with many there is a quantity, such as a flow Q.
    private const double OpcGood = 192, OpcUnused = 128, MaxShareUnused = 0.1;

    private readonly RowTally bad = new(), uncertain = new();
    private readonly QualityKey key;
    private readonly double? usualCode;
    private readonly bool heedsStatuses;

    /// <param name="name">The column's name.</param>
    /// <param name="sample">Its first cells.</param>
    public QualityColumn(string name, string[] sample)
    {
        string usual = sample.Where(cell => !CellText.IsMissing(cell)).CountBy(cell => cell).DefaultIfEmpty(new("", 0))
            .MaxBy(kind => kind.Value).Key;
        usualCode = CellText.Parse(usual, '.');

        // Among OKs, Open and Off are an instrument's complaints. Among other words they are a valve's position.
        heedsStatuses = usual is "" || usualCode is not null || IsVerdict(usual);

        // Historians' own codes, in which 0 is good, stand under the same names as OPC Classic's. A whole column shows which.
        bool isOpcClassic = sample.Any(cell => CellText.Parse(cell, '.') == OpcGood)
            && sample.Count(cell => CellText.Parse(cell, '.') is >= OpcUnused and < OpcGood) < MaxShareUnused * sample.Length;
        bool isTruth = bool.TryParse(usual, out bool truth) ? truth
            : usualCode == 1 && sample.All(cell => CellText.Parse(cell, '.') is null or 0 or 1);
        key = KeyOf(name) switch
        {
            QualityKey.Truth or QualityKey.Questionable => KeyOf(name),
            _ when isOpcClassic => QualityKey.Code,
            QualityKey.Plain when isTruth || IsVerdict(usual) => QualityKey.Plain,
            QualityKey.Siemens when usualCode is 2 or 3 => QualityKey.Siemens,
            _ => QualityKey.Status,
        };
    }

    /// <summary>The kind of quality that a column of this name holds. A header is looser than a key, as in Data Quality.</summary>
    public static QualityKey KeyOf(string name)
    {
        string bare = name.Replace(" ", "", StringComparison.Ordinal).ToLowerInvariant();
        bare = (bare.StartsWith("data", StringComparison.Ordinal) ? bare["data".Length..] : bare) switch
        {
            "qual" or "validity" or "qualität" or "qualitaet" or "güte" => "quality",
            "qualité" or "qualite" or "calidad" or "qualità" => "quality",
            "flag" or "statut" or "estado" or "stato" => "status",
            "gültig" or "valide" or "válido" => "valid",
            var english => english,
        };
        QualityKey key = SignalQuality.KeyOf(Encoding.UTF8.GetBytes(bare));
        return key is QualityKey.Http or QualityKey.Success ? QualityKey.None : key;
    }

    /// <summary>Whether the cell is a word such as Good or Bad, which means the same under any name.</summary>
    public static bool IsVerdict(string cell) => SignalQuality.Of(QualityKey.Plain, cell, isOfOneValue: false) is not null;

    /// <summary>Whether a column's first cells are qualities under any name: mostly such words, or OPC Classic's good.</summary>
    public static bool AreQualities(string[] sample) =>
        sample.Count(cell => IsVerdict(cell) || CellText.Parse(cell, '.') == OpcGood) * 2 > sample.Length;

    public void Count(SignalState state, int line) => (state == SignalState.Bad ? bad : uncertain).Add(line, default);

    /// <summary>What to say, after the file's name, of the values or rows that were counted.</summary>
    public IEnumerable<string> Remarks(string name, string things) =>
        from kind in new (RowTally Rows, string Word, string Fate)[]
        {
            (bad, "bad", "count as missing"),
            (uncertain, "uncertain", "are left out of a fit, and make an estimate uncertain"),
        }
        where kind.Rows.Count > 0
        select $"column '{name}' marks {kind.Rows.Count} {things} as {kind.Word}, the first on line {kind.Rows.FirstLine}. "
            + $"They {kind.Fate}, unless you give TableOptions.IgnoreQuality.";

    /// <param name="cell">The column's cell.</param>
    /// <param name="isOfOneValue">Whether it stands beside one value. Beside many, "fault" may be about the machine.</param>
    public SignalState? Judge(ReadOnlySpan<char> cell, bool isOfOneValue = true) => CellText.IsMissing(cell) ? null
        : SignalQuality.Of(key, cell, isOfOneValue) ?? (isOfOneValue && heedsStatuses && CellText.IsStatus(cell) ? SignalState.Bad : null);

    /// <summary>Whether the cell is another number than the usual one, and good only for want of knowing better.</summary>
    public bool IsUnknownCode(ReadOnlySpan<char> cell) => key == QualityKey.Status
        && CellText.Parse(cell, '.') is { } code && code != (usualCode ?? 0) && Judge(cell) != SignalState.Uncertain;
}
