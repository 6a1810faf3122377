using System.Globalization;
using System.Text.Json;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.Diagnostics.HealthChecks;
using SoftSensor.Calibration.Reports;
using SoftSensor.Cli.Terminal;
using SoftSensor.Flow;
using SoftSensor.Mqtt.Assets;
using SoftSensor.Mqtt.Hosting;
using SoftSensor.Mqtt.Serving.Pipeline;
using SoftSensor.Storage;

namespace SoftSensor.Cli.Live;

/// <summary>What the live page shows, as JSON. It reads copies, and the estimating thread never waits for it.</summary>
internal sealed class LiveState(SensorService service, string? note, Func<AssetSnapshot, double[]?>? truthOf)
{
    private const int MaxFlagsCounted = 12;

    private readonly Lock oneAtATime = new();

    /// <summary>For each sensor the query may hold <c>search.SENSOR</c>, and likewise a <c>cause</c>, an <c>asset</c> and <c>since</c>.</summary>
    public byte[] Overview(IQueryCollection query)
    {
        // However many browsers ask, they take one core at most.
        lock (oneAtATime)
        {
            (DateTimeOffset now, HealthCheckResult health) = (service.Link.Clock.GetUtcNow(), SensorHealthCheck.Check(service));
            bool isConnected = health.Status != HealthStatus.Unhealthy;
            return JsonText.Object(writer =>
            {
                writer.WriteNumber("now", now.ToUnixTimeMilliseconds());
                writer.WriteString("note", note);
                writer.WriteBoolean("connected", isConnected);
                writer.WriteString("link", isConnected ? service.Link.Status.Detail : health.Description);
                writer.WriteObjects("troubles", SensorHealthCheck.Troubles(service), trouble =>
                {
                    writer.WriteString("cause", trouble.Cause);
                    writer.WriteString("detail", trouble.Detail);
                });
                writer.WriteObjects("sensors", service.Pipelines, sensor =>
                {
                    string? Asked(string key) => query[$"{key}.{sensor.Name}"];
                    var fleet = new FleetSurvey(sensor, (Asked("search")?.Trim() ?? "", Asked("cause") ?? "", Asked("asset")), now, isConnected);
                    _ = double.TryParse(Asked("since"), CultureInfo.InvariantCulture, out double since);
                    WriteSensor(writer, sensor, fleet, since);
                });
            });
        }
    }

    private static void WriteFlag(Utf8JsonWriter writer, string flag, SensorModel model)
    {
        FlagAdvice? advice = FlagGuide.For(flag, ofMeter: model is FlowModel);
        writer.WriteString("flag", flag);
        writer.WriteString("cause", advice?.Cause);
        writer.WriteString("remedy", advice?.Remedy);
    }

    private static void WriteRow(Utf8JsonWriter writer, FleetRow row)
    {
        writer.WriteString("name", row.Name);
        writer.WriteNumber("time", row.Time.ToUnixTimeMilliseconds());
        writer.WriteString("standing", FleetSurvey.StandingNames[(int)row.Standing]);
        writer.WriteFigure("value", row.Asset?.Latest.Estimates[0].Value ?? double.NaN);
        writer.WriteBoolean("heard", row.Asset is not null);
    }

    private void WriteSensor(Utf8JsonWriter writer, SensorPipeline sensor, FleetSurvey fleet, double since)
    {
        SensorModel model = fleet.Stages.Model;
        writer.WriteString("name", sensor.Name);
        writer.WriteObjects("inputs", model.Inputs, writer.WriteQuantity);
        writer.WriteObjects("outputs", model.Outputs, output => OutputJson.Describe(writer, output, fleet.Stages.Options));
        writer.WriteNumber("matchCount", fleet.MatchCount);
        writer.WriteObject("counts", () => FleetSurvey.StandingNames.Zip(fleet.Counts).ToList()
            .ForEach(standing => writer.WriteNumber(standing.First, standing.Second)));
        writer.WriteObjects("flags", fleet.Flags.OrderByDescending(flag => flag.Value).Take(MaxFlagsCounted), flag =>
        {
            WriteFlag(writer, flag.Key, model);
            writer.WriteNumber("count", flag.Value);
        });
        writer.WriteObjects("assets", fleet.Rows, row => WriteRow(writer, row));
        if (fleet.Chosen is { } chosen)
        {
            writer.WriteObject("chosen", () => WriteChosen(writer, sensor, fleet.Stages, chosen, since));
        }
    }

    private void WriteChosen(Utf8JsonWriter writer, SensorPipeline sensor, PipelineStages stages, FleetRow row, double since)
    {
        WriteRow(writer, row);
        if (row.Asset?.Latest.Read(row.Name, stages.Model) is not { } asset)
        {
            return;
        }

        writer.WriteNumber("count", asset.Count);
        writer.WriteString("quality", asset.Quality.Name());
        writer.WriteObjects("flags", asset.Flags, flag => WriteFlag(writer, flag, asset.Model));
        if (asset.Flags is [] && row.Asset.Trace?.LastFlag is (string earlier, double seconds))
        {
            writer.WriteObject("earlier", () => WriteFlag(writer, earlier, asset.Model));
            writer.WriteNumber("earlierSeconds", seconds);
        }

        writer.WriteString("referenceTrouble", sensor.Context.ReferenceTroubles.GetValueOrDefault(row.Name)?.Detail);
        writer.WriteFigures("inputs", asset.Inputs);
        writer.WriteFigures("truth", truthOf?.Invoke(asset));
        writer.WriteNumber("uncountedSeconds", asset.UncountedSeconds);
        OutputJson.Write(writer, asset, row.Asset.Trace, stages.Limits, since);
        SectionJson.Write(writer, asset);
    }
}
