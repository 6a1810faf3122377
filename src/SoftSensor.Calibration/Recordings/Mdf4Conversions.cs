namespace SoftSensor.Calibration.Recordings;

/// <summary>Reads the CC blocks of MDF 4, which channels may share and which may refer to one another.</summary>
internal sealed class Mdf4Conversions(MdfFile file)
{
    private const int MaxNesting = 8, FirstReference = 4, FirstValue = 24;
    private readonly Dictionary<(long, bool), Conversion> known = [];
    private readonly Dictionary<long, string?> units = new() { [0] = null };

    public string? UnitOf(long address) =>
        units.TryGetValue(address, out string? unit) ? unit : units[address] = new Mdf4Block(file, address, "CC").TextAt(1);

    public Conversion At(long address, bool isWhole, int depth = 0)
    {
        MdfFile.Check(depth < MaxNesting, "its conversions form a loop");
        return address == 0 ? Conversion.Identity
            : known.TryGetValue((address, isWhole), out Conversion? conversion) ? conversion
            : known[(address, isWhole)] = Read(new Mdf4Block(file, address, "CC"), isWhole, depth);
    }

    private Conversion Read(Mdf4Block block, bool isWhole, int depth)
    {
        int type = block.Byte(0), count = block.Short(6);
        double[] values = [.. Enumerable.Range(0, count).Select(index => block.Real(FirstValue + (8 * index)))];
        MdfFile.Check(count >= type switch { 1 => 2, 2 => 6, 6 or 9 => 1, _ => 0 }, "a conversion lacks its parameters");
        return type switch
        {
            // Type 11 names the bits of a word of flags, whose number says the same.
            0 or 11 => Conversion.Identity,
            1 => Conversion.Linear(values[0], values[1]),
            2 => Conversion.Rational(values),
            3 => new(Formula.Parse(Text(0))),
            4 => Conversion.Table(values, share => share),
            5 => Conversion.Table(values, share => share > 0.5 ? 1 : 0),
            6 when Ranges(3) is var find => new(raw => values[Math.Min((3 * find(raw)) + 2, count - 1)]),
            7 => Conversion.Choice(Ranges(1), Choices(count)),
            8 => Conversion.Choice(Ranges(2), Choices(count / 2)),
            9 when Keys(count - 1, 1) is var keys =>
                Conversion.Identity with { FromText = text => values[keys.IndexOf(text) is >= 0 and int index ? index : count - 1] },
            10 => Translation(block.Short(4) / 2),
            _ => throw new NotSupportedException($"a conversion of type {type}"),
        };

        string Text(int reference) => block.TextAt(FirstReference + reference) ?? "";

        List<string> Keys(int length, int step) => [.. Enumerable.Range(0, length).Select(index => Text(index * step))];

        Func<double, int> Ranges(int step) => Conversion.RangeFinder(
            [.. Enumerable.Range(0, count / step).Select(row => (values[row * step], values[(row * step) + Math.Min(1, step - 1)]))],
                isWhole);

        (string?, Conversion?)[] Choices(int length) => [.. Enumerable.Range(0, length + 1).Select(reference =>
            block.Link(FirstReference + reference) is var link && link != 0 && Mdf4Block.Header(file, link).Kind == "CC"
                ? (null, At(link, isWhole, depth + 1))
                : Conversion.WordOrFormula(block.TextAt(FirstReference + reference)))];

        Conversion Translation(int length)
        {
            (List<string> keys, string? otherwise) = (Keys(length, 2), block.TextAt(FirstReference + (2 * length)));
            string?[] words = [.. Enumerable.Range(0, length).Select(index => block.TextAt(FirstReference + (2 * index) + 1))];
            return Conversion.Identity with { Translate = text => (keys.IndexOf(text) is >= 0 and int at ? words[at] : otherwise) ?? text };
        }
    }
}
