using System.Globalization;
using Parquet;
using Parquet.Schema;
using SoftSensor.Calibration.Workbooks;

namespace SoftSensor.Calibration.Containers;

/// <summary>Reads Parquet as rows of text, one group of rows at a time.</summary>
internal sealed class ParquetFile
{
    // A few bytes can stand for any count of equal values.
    private const long MaxGroupValues = 200_000_000, MaxGroupBytes = 2L << 30;

    private readonly ParquetRowGroupReader[] groups;
    private readonly string source;
    private readonly DataField[] fields;

    public ParquetFile(Stream stream, string source, int maxRows)
    {
        this.source = source;
        (fields, groups) = Explained(async () =>
        {
            ParquetReader reader = await ParquetReader.CreateAsync(stream, leaveStreamOpen: true);
            return (reader.Schema.DataFields, reader.RowGroups.ToArray());
        });
        Names = Array.ConvertAll(fields, field => string.Join('.', field.Path.ToList()));
        Require.That(
            groups.Sum(group => Math.Max(0.0, group.RowCount)) <= maxRows, $"{source} passes the limit of {maxRows} rows. Split it.");
    }

    public string[] Names { get; }

    public string? Remark => Names.Where((_, column) => ReaderOf(fields[column]) is null).ToArray() is [_, ..] unread
        ? $"has lists or bytes in the column(s) {string.Join(", ", unread)}. They count as missing."
        : null;

    /// <summary>The columns of floating-point numbers, which are a wide file's bulk.</summary>
    public int[] Measurements =>
        [.. Enumerable.Range(0, fields.Length).Where(at => fields[at].ClrType == typeof(double) || fields[at].ClrType == typeof(float))];

    /// <summary>PAR1 could also be the name of a text table's first column.</summary>
    public static bool IsOne(ReadOnlySpan<byte> start) => start.StartsWith("PAR1"u8) && start.Contains((byte)0);

    /// <summary>The cells are valid until the next row. Lines count as if a header stood above the rows.</summary>
    /// <param name="skipped">The columns whose cells are left empty.</param>
    public IEnumerable<(int Line, string[] Cells)> Rows(int[] skipped)
    {
        (int line, string[] cells) = (1, Array.ConvertAll(fields, _ => ""));
        int[] wanted = [.. Enumerable.Range(0, fields.Length).Except(skipped).Where(column => ReaderOf(fields[column]) is not null)];
        foreach (ParquetRowGroupReader group in groups.Where(group => group.RowCount > 0))
        {
            Require.That(
                group.RowCount * wanted.Length <= MaxGroupValues
                    && wanted.Sum(column => (double?)group.GetMetadata(fields[column])?.MetaData?.TotalUncompressedSize) <= MaxGroupBytes,
                $"{source} has a group of rows that unpacks to more than the limit of {MaxGroupValues} values or "
                    + $"{MaxGroupBytes >> 30} GB. Write it with smaller groups.");
            Func<int, string>[] columns = Array.ConvertAll(wanted, column => Explained(() => ReaderOf(fields[column])!(group)));
            for (int row = 0; row < group.RowCount; row++)
            {
                for (int at = 0; at < wanted.Length; at++)
                {
                    cells[wanted[at]] = columns[at](row);
                }

                yield return (++line, cells);
            }
        }
    }

    // Each type is named, so that NativeAOT compiles its reader. The library's untyped way needs reflection.
    private static Func<ParquetRowGroupReader, Task<Func<int, string>>>? ReaderOf(DataField field) => Type.GetTypeCode(field.ClrType) switch
    {
        _ when field.MaxRepetitionLevel > 0 => null,
        TypeCode.Int32 when field is TimeDataField => Of<int>(field, count => Clock(TimeSpan.FromMilliseconds(count))),
        TypeCode.Int64 when field is TimeDataField time =>
            Of<long>(field, count => Clock(TimeSpan.FromMicroseconds(time.Precision == TimeUnitPrecision.Nanos ? count / 1000 : count))),
        TypeCode.Double => Number<double>(field),
        TypeCode.Single => Number<float>(field),
        TypeCode.Decimal => Number<decimal>(field),
        TypeCode.SByte => Number<sbyte>(field),
        TypeCode.Byte => Number<byte>(field),
        TypeCode.Int16 => Number<short>(field),
        TypeCode.UInt16 => Number<ushort>(field),
        TypeCode.Int32 => Number<int>(field),
        TypeCode.UInt32 => Number<uint>(field),
        TypeCode.Int64 => Number<long>(field),
        TypeCode.UInt64 => Number<ulong>(field),
        TypeCode.Boolean => Of<bool>(field, truth => truth.ToString()),
        TypeCode.DateTime => Of<DateTime>(field, time => time.ToString("yyyy-MM-dd'T'HH:mm:ss.FFFFFFF", CultureInfo.InvariantCulture)
            + (field is DateTimeDataField { IsAdjustedToUTC: true } ? "Z" : "")),
        _ when field.ClrType == typeof(ReadOnlyMemory<char>) => Of<ReadOnlyMemory<char>>(field, text => text.ToString()),
        _ => null,
    };

    private static string Clock(TimeSpan time) => time.ToString("c", CultureInfo.InvariantCulture);

    private static Func<ParquetRowGroupReader, Task<Func<int, string>>> Number<T>(DataField field)
        where T : struct, IFormattable =>
        Of<T>(field, number => CellFormat.Unambiguous(number.ToString(null, CultureInfo.InvariantCulture)));

    private static Func<ParquetRowGroupReader, Task<Func<int, string>>> Of<T>(DataField field, Func<T, string> spell)
        where T : struct => async group =>
    {
        (var values, int[] places) = (new T[group.RowCount], new int[group.RowCount]);
        await group.ReadRawAsync<T>(field, values, field.MaxDefinitionLevel > 0 ? places.AsMemory() : default(Memory<int>?), null);

        // Nulls take no place among the values. Each row's level of definition says whether it has one.
        for (int row = 0, next = 0; row < places.Length; row++)
        {
            places[row] = places[row] == field.MaxDefinitionLevel ? next++ : -1;
        }

        return row => places[row] < 0 ? "" : spell(values[places[row]]);
    };

    private T Explained<T>(Func<Task<T>> read)
    {
        try
        {
            // Waiting on the caller's own context could block the library's continuations.
            return Task.Run(read).GetAwaiter().GetResult();
        }
        catch (Exception error)
        {
            // The library reports damage through many unrelated exception types.
            throw new InvalidInputException(
                $"{source} cannot be read as Parquet: it is damaged, cut short or of a form that is not supported. Save it as CSV.", error);
        }
    }
}
