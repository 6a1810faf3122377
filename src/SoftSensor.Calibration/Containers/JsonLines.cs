using System.Text.Json;
using System.Text.RegularExpressions;
using SoftSensor.Calibration.Workbooks;

namespace SoftSensor.Calibration.Containers;

/// <summary>Reads one JSON object to a line as rows, with a column for each key. Nested keys are joined by points.</summary>
internal sealed partial class JsonLines
{
    private readonly Stream stream;
    private readonly OrderedDictionary<string, int> columns = [];
    private readonly List<int> unreadable = [];

    /// <summary>Goes through the file once for its keys, since a laboratory's value may first come on any line.</summary>
    public JsonLines(Stream stream, string source, int maxColumns)
    {
        this.stream = stream;
        foreach ((int line, List<(string Key, string Cell)>? values) in Lines())
        {
            unreadable.AddRange(values is null ? [line] : []);
            values?.ForEach(value => columns.TryAdd(value.Key, columns.Count));
            if (columns.Count > maxColumns)
            {
                throw new InvalidInputException($"{source} passes the limit of {maxColumns} keys at line {line}. Split it.");
            }
        }

        Require.That(columns.Count > 0, $"{source} starts like JSON Lines, but no line of it is a JSON object with values. Correct it.");
    }

    public string[] Names => [.. columns.Keys];

    public string? Remark => unreadable is [int first, ..]
        ? $"has {unreadable.Count} line(s) that are not JSON objects, the first on line {first}. They were left out."
        : null;

    /// <summary>One object above rows of another kind is only a logger's preamble.</summary>
    public static bool IsOne(string start) => ObjectsOnLines().IsMatch(start);

    public IEnumerable<(int Line, string[] Cells)> Rows()
    {
        foreach ((int line, List<(string Key, string Cell)>? values) in Lines().Where(line => line.Values is not null))
        {
            string[] cells = [.. Enumerable.Repeat("", columns.Count)];

            // A file that is still being written may have gained a key.
            foreach ((string key, string cell) in values!.Where(value => columns.ContainsKey(value.Key)))
            {
                cells[columns[key]] = cell;
            }

            yield return (line, cells);
        }
    }

    private static List<(string Key, string Cell)>? Parse(string line)
    {
        try
        {
            // Python writes NaN and Infinity, which JSON does not have.
            using var document = JsonDocument.Parse(NotFinite().Replace(line, "null"));
            return document.RootElement.ValueKind == JsonValueKind.Object ? [.. Flattened("", document.RootElement)] : null;
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            return null;
        }
    }

    private static IEnumerable<(string Key, string Cell)> Flattened(string key, JsonElement value) => value.ValueKind switch
    {
        JsonValueKind.Object => value.EnumerateObject().SelectMany(one => Flattened(key is "" ? one.Name : $"{key}.{one.Name}", one.Value)),
        JsonValueKind.Array => value.EnumerateArray().SelectMany((item, index) => Flattened($"{key}.{index}", item)),
        JsonValueKind.Number => [(key, CellFormat.Unambiguous(value.GetRawText()))],
        _ => [(key, value.ToString())],
    };

    [GeneratedRegex(@"\A\s*((#|//)[^\n]*\n\s*)*\{[ \t]*""[^\n]*(\n\s*\{|\s*\z)")]
    private static partial Regex ObjectsOnLines();

    [GeneratedRegex(@"(NaN|-?Infinity)(?<=[:,\[]\s*\1)(?=\s*[,}\]])")]
    private static partial Regex NotFinite();

    private IEnumerable<(int Line, List<(string Key, string Cell)>? Values)> Lines()
    {
        stream.Position = 0;
        using var reader = new StreamReader(stream, leaveOpen: true);
        for (int line = 1; reader.ReadLine() is { } text; line++)
        {
            if (!string.IsNullOrWhiteSpace(text))
            {
                yield return (line, Parse(text));
            }
        }
    }
}
