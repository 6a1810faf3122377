namespace SoftSensor.Mqtt.Serving.Records;

/// <summary>Queues what a sensor sees, within a bound and without allocating, and writes it on a thread of its own.</summary>
internal sealed class Recorder(RecordFolder folder, SensorContext context) : IDisposable
{
    public const int MaxRows = 1 << 16;
    private const int MaxValues = 1 << 20;
    private const double Year9999 = 2.53e11;

    private readonly List<(SensorModel Model, string Asset, Range Values)> rows = new(MaxRows);
    private readonly List<double> values = new(MaxValues);
    private readonly PeriodicTimer timer = new(TimeSpan.FromSeconds(1));
    private Task? writing;

    /// <summary>Why the last rows could not be written, if so.</summary>
    public string? Trouble { get; private set; }

    public void Start() => writing ??= Task.Run(async () =>
    {
        while (await timer.WaitForNextTickAsync().ConfigureAwait(false))
        {
            Flush();
        }
    });

    /// <summary>Takes a reading with its estimates, or a reference with any inputs that it holds.</summary>
    public void Add(
        SensorModel model, string asset, (double Own, DateTimeOffset Arrived) time, ReadOnlySpan<double> inputs,
        ReadOnlySpan<Estimate> estimates, ReadOnlySpan<ReferenceOutcome> references)
    {
        (int measuredAt, int outputs) = (1 + model.Inputs.Count + model.ConditionColumns.Count, model.Outputs.Count);
        Span<double> row = stackalloc double[measuredAt + (2 * outputs)];
        row.Fill(double.NaN);
        row[0] = time.Own is >= 0 and < Year9999 ? time.Own : Formats.SourceTime.Seconds(time.Arrived);
        inputs.CopyTo(row[1..]);
        for (int output = 0; output < estimates.Length; output++)
        {
            row[measuredAt + outputs + output] = estimates[output].Value;
        }

        foreach ((int output, ReferenceVerdict verdict, double measured, _) in references)
        {
            row[measuredAt + output] = verdict is ReferenceVerdict.Stuck or ReferenceVerdict.Implausible ? double.NaN : measured;
        }

        lock (rows)
        {
            if (rows.Count == MaxRows || values.Count + row.Length > MaxValues)
            {
                context.Counts.AddFromAnyThread(SensorCount.RecordsDropped, 1);
            }
            else if (references.IsEmpty || row.Slice(measuredAt, outputs).ContainsAnyExcept(double.NaN))
            {
                rows.Add((model, asset, values.Count..(values.Count + row.Length)));
                values.AddRange(row);
            }
        }
    }

    public void Dispose()
    {
        timer.Dispose();
        writing?.Wait();
        Flush();
    }

    private void Flush()
    {
        (SensorModel Model, string Asset, Range Values)[] taken;
        double[] numbers;
        lock (rows)
        {
            (taken, numbers) = ([.. rows], [.. values]);
            rows.Clear();
            values.Clear();
        }

        try
        {
            if (taken.Length > 0)
            {
                folder.Write(taken.GroupBy(row => (row.Model, row.Asset), row => numbers[row.Values]));
                Trouble = null;
            }
        }
        catch (Exception error)
        {
            // Whatever the disk holds or does, the next rows get another try.
            Trouble = error.Message;
            context.Counts.AddFromAnyThread(SensorCount.RecordsDropped, taken.Length);
            context.Log.RecordNotSaved(context.Name, error.Message);
        }
    }
}
