using System.CommandLine;
using SoftSensor.Calibration.Aligning;
using SoftSensor.Calibration.Tables;
using SoftSensor.Cli.Terminal;
using SoftSensor.Mqtt;
using SoftSensor.Mqtt.Link;
using SoftSensor.Mqtt.Options;
using SoftSensor.Mqtt.Settings;

namespace SoftSensor.Cli.Serving;

internal sealed class ReplayCommand : Command
{
    private readonly TableArgument table;
    private readonly LogFlags log;
    private readonly ConfigurationOptions configuration;
    private readonly Option<string> sensor = SensorChoice.Option();
    private readonly Option<string> asset = new("--asset")
    {
        Description = "Publish as this asset. Its name replaces the wildcards in the sensor's topic.",
        HelpName = "name",
        DefaultValueFactory = _ => "replay",
    };
    private readonly Option<string> topic =
        new("--topic") { Description = "Publish to this topic instead of a configured sensor's.", HelpName = "topic" };
    private readonly Option<string[]> columns = CommonOptions.Names(
        "--columns", "Send these columns. [default: those that the sensor needs, or every column of numbers]", required: false);
    private readonly Option<double> rate =
        new Option<double>("--rate") { Description = "Send N readings a second.", HelpName = "N", DefaultValueFactory = _ => 10 }
            .Within(0.001, 1e7);
    private readonly Option<bool> loop = new("--loop") { Description = "Start again after the last row, until stopped." };

    private readonly Option<double?> speed = new Option<double?>("--speed")
    {
        Description = "Follow the log's own times instead of --rate, this many times as fast.",
        HelpName = "N",
    }.Within(0.001, 1e9);

    public ReplayCommand()
        : base("replay", "Publish a table's rows over MQTT as readings, to try out a running service.")
    {
        log = new LogFlags(this, hasModel: true, takesSeveral: false);
        table = new TableArgument(this, log);
        configuration = new ConfigurationOptions(this, required: false);
        foreach (Option option in new Option[] { sensor, asset, topic, columns, rate, speed, loop })
        {
            Add(option);
        }

        this.WithExamples(
            "softsensor replay bench.csv --config softsensor.json --sensor engine --rate 100",
            "softsensor replay bench.csv --topic bench/engine --Mqtt:Host broker.example");
        SetAction(RunAsync);
    }

    private async Task<int> RunAsync(ParseResult parsed, CancellationToken cancellation)
    {
        (MqttSettings broker, string target, SensorModel? model) = Destination(parsed);
        string[]? chosen = parsed.GetValue(columns) is [_, ..] given ? given : null;
        IEnumerable<string>? inputs = chosen ?? model?.Inputs.Select(input => input.Name);
        string[] conditions = chosen is null && model is not null ? [.. model.ConditionColumns.Select(column => column.Name)] : [];
        string? timeName = log.Time(parsed) ?? model?.TimeColumn;
        TableOptions options = table.Options(parsed) with
        {
            Columns = inputs is null ? null : [.. inputs, .. conditions, RowEncoder.Id, RowEncoder.Time],
            PercentAsFraction = model?.Fitted.FormatVersion == 1,
        };

        // Chosen columns may be references, which are never filled in, and whose delay the sensor takes off itself.
        Table rows = table.ReadOne(parsed, options, chosen is null
            ? new LogOptions { Model = model }
            : new LogOptions { Time = timeName is null ? [] : [timeName], Inputs = [], Outputs = chosen });
        LogClock? clock = Clock(parsed, rows, timeName);
        var readings = new RowEncoder(rows, inputs?.Concat(conditions.Where(rows.HasColumn)), model);
        long total = parsed.GetValue(loop) && rows.RowCount > 0 ? long.MaxValue : rows.RowCount, sent = 0;

        await using BrokerClient client = await BrokerClient.ConnectAsync(broker, [], receive: null, cancellation);
        double? factor = parsed.GetValue(speed);
        var pace = new Pace(factor ?? parsed.GetValue(rate));
        using (var progress = new ProgressLine(parsed))
        using (new Timer(
            _ => progress.Report(client.Link.Status.Failure is null ? $"Sent {sent} readings" : client.Link.Status.Detail), null, 200, 200))
        {
            try
            {
                for (; sent < total; sent++)
                {
                    int row = rows.RowAt((int)(sent % rows.RowCount));
                    if (clock is null && sent > 0 && sent % rows.RowCount == 0)
                    {
                        readings.StartRun();
                    }

                    clock?.MoveTo(row);
                    pace.WaitFor(factor is null ? sent : clock!.Elapsed, cancellation);
                    bool more = sent + 1 < total && factor is null && pace.IsDue(sent + 1);
                    client.Link.Publish(target, readings.Encode(row, sent + 1, clock?.Seconds), cancellation, more);
                }
            }
            catch (OperationCanceledException) when (parsed.GetValue(loop))
            {
                // This is how a loop ends.
            }
        }

        await client.DisposeAsync();
        long taken = client.Link.Counters[LinkCount.Published];
        parsed.Output().WriteLine(
            $"Published {taken} readings to {target.Printable()} at {broker.Address} in {pace.Elapsed.TotalSeconds:0.0} s.");
        return taken >= sent
            ? ExitStatus.Success
            : throw new IOException($"The broker did not take {sent - taken} of the {sent} readings. Check its log and access rules.");
    }

    private LogClock? Clock(ParseResult parsed, Table rows, string? timeName)
    {
        if (log.Time(parsed) is not null || (timeName is not null && rows.HasColumn(timeName)))
        {
            return new LogClock(rows.Column(timeName!).ToSeconds());
        }

        if (parsed.GetValue(speed) is null)
        {
            return null;
        }

        TableColumn stamps = rows.HasColumn(RowEncoder.Time) ? rows.Column(RowEncoder.Time)
            : throw new InvalidInputException("--speed follows the log's times, so name their column with --time.");
        parsed.Warn(stamps.TimeWarnings().Select(warning => warning.Message));
        return new LogClock(stamps.ToSeconds());
    }

    private (MqttSettings Broker, string Topic, SensorModel? Model) Destination(ParseResult parsed)
    {
        if (parsed.GetValue(topic) is { } given && parsed.GetValue(sensor) is null)
        {
            MqttSettings broker = configuration.Path(parsed) is null
                ? ServiceConfiguration.LoadBroker(configuration.Overrides(parsed))
                : configuration.Load(parsed).Service.Mqtt;
            return (broker, SensorChoice.RequireTopic(topic.Name, given), null);
        }

        ServiceSettings service = configuration.Path(parsed) is null
            ? throw new InvalidInputException("Say where the readings go: give --config with the service's configuration, or --topic.")
            : configuration.Load(parsed).Service;
        MqttSensorOptions chosen = SensorChoice.Pick(service, parsed.GetValue(sensor));
        if (chosen.Inputs.Count > 0)
        {
            parsed.Warn($"Sensor {chosen.Name} has Inputs settings. "
                + "Rows are sent unchanged under the model's input names, so a Field may not find them, and a Scale is still applied.");
        }

        string target = parsed.GetValue(topic) is { } other
            ? SensorChoice.RequireTopic(topic.Name, other)
            : SensorChoice.ReadingsTopic(chosen, parsed.GetRequiredValue(asset));
        return (service.Mqtt, target, SensorModel.Load(chosen.ModelFile!));
    }
}
