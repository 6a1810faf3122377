namespace SoftSensor.Calibration.Export;

/// <summary>A struct of the exported header, whose size is known without a compiler.</summary>
internal sealed class CRecord
{
    private readonly List<(string Line, int Alignment, long Bytes)> fields = [];

    public bool IsEmpty => fields is [];

    public long Bytes => (fields.Sum(one => one.Bytes) + sizeof(double) - 1) / sizeof(double) * sizeof(double);

    /// <summary>The widest fields come first, so that nothing is padded between them.</summary>
    public IEnumerable<string> Lines => fields.OrderByDescending(one => one.Alignment).Select(one => one.Line);

    public static int SizeOf(string type) => type switch
    {
        "double" => sizeof(double),
        "float" or "int" or "uint32_t" => sizeof(int),
        "uint8_t" => 1,
        _ => throw new ArgumentException($"The size of '{type}' is not known.", nameof(type)),
    };

    /// <summary>Adds an array, or without a count some single values of one type.</summary>
    public void Add(string type, string names, string remark, int? count = null) => Add(
        type, count is null ? names : $"{names}[{Math.Max(1, count.Value)}]", remark,
        SizeOf(type), (long)SizeOf(type) * Math.Max(1, count ?? names.Split(',').Length));

    /// <summary>Adds a struct, or an array of them. It is padded as if it held a double.</summary>
    public void Add(string type, string name, string remark, CRecord record, int? count = null) =>
        Add(type, count is null ? name : $"{name}[{count}]", remark, sizeof(double), record.Bytes * (count ?? 1));

    private void Add(string type, string declared, string remark, int alignment, long bytes) =>
        fields.Add(($"    {type} {declared}; /* {remark} */", alignment, bytes));
}
