using SoftSensor.Calibration.Tables;

namespace SoftSensor.Calibration.Tests.Recordings;

/// <summary>A damaged file gives a table or a refusal. The cap on bytes read and allocated bounds both its time and its memory.</summary>
[Trait("Category", "Slow")]
public class DamagedRecordingTests
{
    private const int Trials = 600;
    private const long MaxBytes = 32 << 20;

    private static readonly EnumerationOptions Anycase = new() { MatchCasing = MatchCasing.CaseInsensitive, RecurseSubdirectories = true };

    public static TheoryData<string> Forms => [.. MadeRecordings.Forms];

    [Theory]
    [MemberData(nameof(Forms))]
    public void A_made_recording_survives_any_damage(string form) => Mutate(MadeRecordings.Of(form), Trials);

    [Theory]
    [InlineData("vendor/Vector_PartialConversionValueRange2TextRational.mf4")]
    [InlineData("vendor/Vector_Text2TextConversion.mf4")]
    [InlineData("vendor/Vector_CANOpenDate.mf4")]
    [InlineData("vendor/NI_RealTypes.mdf")]
    [InlineData("asammdf/test_batch.mf4")]
    [InlineData("peak/asammdf_dimensional_demo.mf4")]
    public void Another_writers_recording_survives_any_damage(string file) =>
        Mutate(File.ReadAllBytes(Repository.Shared($"data/recordings/{file}")), Trials);

    [Fact]
    public void A_list_that_leads_back_to_itself_is_refused()
    {
        var file = new Mdf4Builder();
        long group = file.DataGroup(0, 0, 0);
        byte[] bytes = file.Finish(group);
        BitConverter.GetBytes(group).CopyTo(bytes, group + 24);
        Assert.Contains(
            "form a loop", Assert.Throws<InvalidInputException>(() => Table.Read(new MemoryStream(bytes), "r.mf4", null)).Message);
    }

    [Fact]
    public void A_count_beyond_the_data_gives_what_is_there_with_a_warning()
    {
        var file = new Mdf4Builder();
        long group = file.Group(0, file.Time(file.Channel(0, "x", Mdf4Builder.Float, 64, 64)), long.MaxValue, 16);
        Table table =
            Table.Read(new MemoryStream(file.Finish(file.DataGroup(0, group, file.Data(Mdf4Builder.Bytes(0.0, 7.0, 1.0))))), "r.mf4", null);
        Assert.Equal([7], table.Column("x").ToNumbers());
        Assert.Contains("cut short", Assert.Single(table.Notes));
    }

    [Fact]
    public void No_recording_loses_samples_in_silence_wherever_it_is_cut()
    {
        const int cuts = 40;
        IEnumerable<(string, byte[])> recordings = Directory.GetFiles(Repository.Shared("data/recordings"), "*.m??", Anycase)
            .Select(path => (path, File.ReadAllBytes(path))).Concat(MadeRecordings.Forms.Select(form => (form, MadeRecordings.Of(form))));
        List<string> silent = [];
        foreach ((string name, byte[] bytes) in recordings.Where(one => one.Item2.Length < 100_000))
        {
            string whole = CellsUnlessWarned(bytes);
            silent.AddRange(Enumerable.Range(1, cuts).SelectMany(cut => new[] { bytes.Length * cut / (cuts + 1), bytes.Length - cut })
                .Where(length => CellsUnlessWarned(bytes[..length]) is { } cells && cells != whole).Select(length => $"{name} {length}"));
        }

        Assert.Equal("", string.Join(", ", silent));
    }

    private static string CellsUnlessWarned(byte[] bytes)
    {
        try
        {
            Table table = Table.Read(new MemoryStream(bytes), "r.mf4", null);
            return table.Notes.Any(note => note.Contains("cut short", StringComparison.Ordinal)) ? null : string.Join(',', table
                .ColumnsNamed(table.NamesLike("**")).SelectMany(column => Enumerable.Range(0, table.RowCount).Select(column.Text)));
        }
        catch (InvalidInputException)
        {
            return null;
        }
    }

    private static void Mutate(byte[] original, int trials)
    {
        var random = new Random(14);
        bool hasLongLinks = original[8] == '4';
        int[] blocks = [.. Enumerable.Range(64, original.Length - 66).Where(at => hasLongLinks
            ? original.AsSpan(at) is [(byte)'#', (byte)'#', ..]
            : original.AsSpan(at) is [(byte)'C' or (byte)'D', (byte)'N' or (byte)'G' or (byte)'C', ..])];
        int tables = 0;
        for (int trial = 0; trial < trials; trial++)
        {
            byte[] bytes = trial % 4 == 0 ? original[..random.Next(8, original.Length)] : [.. original];
            for (int change = trial % 4 == 0 ? 0 : random.Next(1, 4); change > 0; change--)
            {
                int step = hasLongLinks ? 8 : 4;
                int at = Math.Min(bytes.Length - 8, random.GetItems(blocks, 1)[0] + (step * random.Next(1, 16)));
                (at, byte[] damage) = (trial % 4) switch
                {
                    1 => (at + random.Next(8), [(byte)random.Next(256)]),
                    2 => (at, BitConverter.GetBytes((long)random.GetItems(blocks, 1)[0])[..step]),
                    _ => (at, BitConverter.GetBytes(
                        random.GetItems([-1, long.MaxValue, long.MinValue, int.MaxValue, 1L << 40, 0], 1)[0])[..step]),
                };
                damage.CopyTo(bytes, at);
            }

            tables += IsRead(bytes) ? 1 : 0;
        }

        Assert.InRange(tables, trials / 20, trials - (trials / 20));
    }

    private static bool IsRead(byte[] bytes)
    {
        long before = GC.GetAllocatedBytesForCurrentThread();
        try
        {
            Table table = Table.Read(new CappedStream(bytes), "r.mf4", null);
            Assert.All(table.ColumnsNamed(table.NamesLike("**")), column =>
                Assert.Equal(table.RowCount, column.IsText ? column.ToLevelIndices([]).Length : column.ToNumbers().Length));
            Assert.All(table.Notes, note => Assert.StartsWith("r.mf4", note));
            return true;
        }
        catch (InvalidInputException refusal)
        {
            Assert.StartsWith("r.mf4", refusal.Message);
            return false;
        }
        finally
        {
            Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, MaxBytes);
        }
    }

    private sealed class CappedStream(byte[] bytes) : MemoryStream(bytes)
    {
        private long total;

        public override int Read(byte[] buffer, int offset, int count)
        {
            Assert.InRange(total += Math.Max(count, 64), 0, MaxBytes);
            return base.Read(buffer, offset, count);
        }
    }
}
