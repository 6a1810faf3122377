using System.Buffers;
using System.Text.Json;
using SoftSensor.Calibration.Tables;
using SoftSensor.Cli.Terminal;
using SoftSensor.Mqtt.Serving.Pipeline;

namespace SoftSensor.Cli.Serving;

/// <summary>A table's rows as flat JSON readings.</summary>
internal sealed class RowEncoder
{
    public const string Id = "id", Time = "ts";

    private readonly List<(string Name, double[] Values)> numbers = [];
    private readonly List<(string Name, TableColumn Column)> labels = [];
    private readonly ArrayBufferWriter<byte> buffer = new();

    // Only a sensor is told which run a reading is of. Other consumers get the table's columns alone.
    private long? run;

    /// <param name="table">The rows.</param>
    /// <param name="required">The columns to send, which must be numbers. Null sends every column that holds numbers.</param>
    /// <param name="model">The model that will read them, whose text inputs are sent as text.</param>
    public RowEncoder(Table table, IEnumerable<string>? required, SensorModel? model)
    {
        run = model is null ? null : DateTimeOffset.UtcNow.ToUnixTimeMilliseconds();
        labels.AddRange(new[] { Id, Time }.Where(table.HasColumn).Select(name => (name, table.Column(name))));
        foreach (string name in (required ?? table.ColumnNames).Where(
            name => name.Length > 0 && name.ToLowerInvariant() is not (Id or Time)))
        {
            Quantity? known = model?.Inputs.Concat(model.ConditionColumns)
                .FirstOrDefault(input => input.Name.Equals(name, StringComparison.OrdinalIgnoreCase));
            TableColumn column = known is null ? table.Column(name) : table.ColumnFor(known);

            if (known?.Levels is not null)
            {
                labels.Add((name, column));
                continue;
            }

            // A column with a single number in it is a column of numbers, so that a typing slip is reported and not skipped.
            if (required is not null || Enumerable.Range(0, table.RowCount).Any(row => CellText.IsNumber(column.Text(row))))
            {
                numbers.Add((name, column.ToNumbers()));
            }
        }

        if (numbers.Count == 0)
        {
            throw new InvalidInputException($"{table.Source} has no column of numbers to send.");
        }
    }

    /// <summary>Begins another run, for a lap of a loop that has the times of the last.</summary>
    public void StartRun() => run += 1;

    /// <summary>Valid until the next call. A missing number is null.</summary>
    /// <param name="row">The table's row, from 0.</param>
    /// <param name="id">The reading's id, unless the table has a column of them.</param>
    /// <param name="seconds">The row's time, in place of any column ts.</param>
    public ReadOnlySpan<byte> Encode(int row, long id, double? seconds)
    {
        buffer.ResetWrittenCount();
        using (var writer = new Utf8JsonWriter(buffer))
        {
            writer.WriteStartObject();
            if (run is { } number && (seconds is not null || labels.Exists(label => label.Name == Time)))
            {
                writer.WriteNumber(ReadingIntake.ReplayField, number);
            }

            if (labels is not [(Id, _), ..])
            {
                writer.WriteNumber(Id, id);
            }

            if (seconds is { } known && double.IsFinite(known))
            {
                writer.WriteNumber(Time, known);
            }

            foreach ((string name, TableColumn column) in labels.Where(label => seconds is null || label.Name != Time))
            {
                WriteLabel(writer, name, column.Text(row));
            }

            foreach ((string name, double[] values) in numbers)
            {
                writer.WriteFigure(name, values[row]);
            }

            writer.WriteEndObject();
        }

        return buffer.WrittenSpan;
    }

    // A decimal keeps every digit of a time in nanoseconds, and anything that it would respell stays text.
    private static void WriteLabel(Utf8JsonWriter writer, string name, string text)
    {
        if (decimal.TryParse(text, System.Globalization.CultureInfo.InvariantCulture, out decimal number)
            && FormattableString.Invariant($"{number}") == text)
        {
            writer.WriteNumber(name, number);
        }
        else if (text.Length > 0)
        {
            writer.WriteString(name, text);
        }
    }
}
