using System.Text;
using System.Text.RegularExpressions;
using SoftSensor.Storage;

namespace SoftSensor.Calibration.Export;

/// <summary>
/// An exported C file while it is put together: its sizes, the parts of the folder <c>C</c> that it needs, its constants, and the code
/// that joins them. In our own C, <c>name_</c> and <c>NAME_</c> stand for the name that the user chose.
/// </summary>
internal sealed partial class CSource(string name, bool isSingle)
{
    public const string Null = "NULL";

    private const int LineWidth = 120;

    private readonly StringBuilder sizes = new(), parts = new(), constants = new(), glue = new();
    private readonly HashSet<string> included = [], names = [];
    private readonly Dictionary<(string Type, string Body), string> known = [];

    public string Name => name;

    public bool IsSingle => isSingle;

    /// <summary>The type of <c>real</c>, in which the long loops work.</summary>
    public string Real => isSingle ? "float" : "double";

    /// <summary>The caller's state.</summary>
    public CRecord State { get; } = new();

    /// <summary>A struct of which the state holds several, if it needs one.</summary>
    public CRecord Past { get; } = new();

    /// <summary>The checks of <c>predict</c> that this C leaves out or does more simply, and what it does instead.</summary>
    public List<string> LeftOut { get; } = [];

    /// <summary>The bytes of constants and, on a Cortex-M4, of code.</summary>
    public long FlashBytes { get; private set; }

    /// <summary>A bound on the stack. It need not be close.</summary>
    public int StackBytes { get; set; }

    /// <summary>The most <c>real</c>s that any one step needs of the state's scratch space.</summary>
    public int Scratch { get; set => field = Math.Max(field, value); }

    public static string Part(string file)
    {
        using Stream stream = typeof(CSource).Assembly.GetManifestResourceStream($"export/{file}")
            ?? throw new InvalidOperationException($"There is no C for '{file}'.");
        using var reader = new StreamReader(stream);
        return reader.ReadToEnd();
    }

    /// <summary>Puts the user's name into C of our own. Users' text must never pass through here.</summary>
    public static string Named(string code, string name) =>
        Placeholder().Replace(code, match => (match.Value == "NAME_" ? name.ToUpperInvariant() : name) + "_");

    public string Named(string code) => Named(code, name);

    public void Define(string macro, int value) => sizes.Append("#define ").Append(macro).Append(' ').Append(value).Append('\n');

    /// <summary>Adds a part, once, and returns whether it is new.</summary>
    /// <param name="part">Its file in the folder <c>C</c>, without the extension.</param>
    /// <param name="codeBytes">What it compiles to for a Cortex-M4, with what only it takes from the mathematics library.</param>
    public bool Include(string part, int codeBytes)
    {
        if (!included.Add(part))
        {
            return false;
        }

        parts.Append('\n').Append(Named(Part(part + ".c")));
        FlashBytes += codeBytes;
        return true;
    }

    /// <summary>Starts a group of constants with a comment, which may hold users' text.</summary>
    public void Heading(string text) => constants.Append("\n/* ---- ").Append(CText.Remark(text)).Append(" ---- */\n");

    /// <summary>Adds code of our own after the constants.</summary>
    public void Code(string code) => glue.Append('\n').Append(Named(code)).Append('\n');

    /// <summary>Declares an array of <c>real</c> or of a type that <see cref="CRecord"/> knows, and gives its name or NULL.</summary>
    public string Array(string type, string wanted, IEnumerable<double> values)
    {
        string stored = type == "real" ? Real : type;
        string[] items = [.. values.Select(value => CText.Number(value, stored == "float"))];
        return List(type, wanted, items, (long)items.Length * CRecord.SizeOf(stored));
    }

    /// <summary>Declares an array of items that are C already.</summary>
    public string List(string type, string wanted, IReadOnlyList<string> items, long bytes) =>
        items is [] ? Null : Declare(type, wanted, $"[{items.Count}] = {{\n{Wrapped(items, "    ")}\n}}", bytes);

    /// <summary>Declares a struct, and gives its address. A field is a number, or a text of C such as an array's name.</summary>
    public string Struct(string type, string wanted, params (string Field, object Value)[] fields) =>
        "&" + Declare(type, wanted, $" = {{\n{Wrapped(Designated(fields), "    ")}\n}}", BytesOf(fields));

    /// <summary>Declares an array of structs, and gives its name, or NULL if it is empty.</summary>
    public string Structs(string type, string wanted, IEnumerable<(string Field, object Value)[]> items)
    {
        (string, object)[][] all = [.. items];
        IEnumerable<string> lines = all.Select(fields => $"    {{{Wrapped(Designated(fields), "     ").TrimStart()}}}");
        return all is [] ? Null : Declare(type, wanted, $"[{all.Length}] = {{\n{string.Join(",\n", lines)}\n}}", all.Sum(BytesOf));
    }

    /// <summary>A field of the type <c>real</c>.</summary>
    public string RealOf(double value) => CText.Number(value, isSingle);

    public override string ToString() => $"{sizes}{parts}{constants}{glue}";

    private static string[] Designated((string Field, object Value)[] fields) =>
    [
        .. fields.Select(one => $".{one.Field} = " + one.Value switch
        {
            string text => text,
            int count => $"{count}",
            bool holds => holds ? "1" : "0",
            _ => CText.Number((double)one.Value),
        }),
    ];

    private static long BytesOf((string, object Value)[] fields) => fields.Sum(one => one.Value is double ? sizeof(double) : sizeof(int));

    private static string Wrapped(IReadOnlyList<string> items, string indent)
    {
        var text = new StringBuilder(indent);
        for (int index = 0, lineStart = 0; index < items.Count; index++)
        {
            bool breaks = text.Length - lineStart + items[index].Length + ", ,".Length > LineWidth;
            lineStart = index > 0 && breaks ? text.Length + ",\n".Length : lineStart;
            text.Append(index == 0 ? "" : breaks ? ",\n" + indent : ", ").Append(items[index]);
        }

        return text.ToString();
    }

    // Models share much, such as their points, and what is equal is stored once.
    private string Declare(string type, string wanted, string body, long bytes)
    {
        if (!known.TryGetValue((type, body), out string? given))
        {
            given = Enumerable.Range(1, int.MaxValue).Select(count => count == 1 ? wanted : $"{wanted}_{count}").First(names.Add);
            constants.Append("\nstatic const ").Append(type).Append(' ').Append(given).Append(body).Append(";\n");
            (known[(type, body)], FlashBytes) = (given, FlashBytes + bytes);
        }

        return given;
    }

    [GeneratedRegex(@"\b(name|NAME)_")]
    private static partial Regex Placeholder();
}
