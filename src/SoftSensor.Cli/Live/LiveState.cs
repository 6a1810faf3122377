using System.Globalization;
using System.Text.Json;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.Diagnostics.HealthChecks;
using SoftSensor.Calibration.Reports;
using SoftSensor.Cli.Terminal;
using SoftSensor.Flow;
using SoftSensor.Mqtt.Assets;
using SoftSensor.Mqtt.Hosting;
using SoftSensor.Mqtt.Serving;
using SoftSensor.Mqtt.Serving.Pipeline;
using SoftSensor.Storage;

namespace SoftSensor.Cli.Live;

/// <summary>What the live page shows, as JSON. It reads copies, and the estimating thread never waits for it.</summary>
internal sealed class LiveState(SensorService service, string? note, Func<AssetSnapshot, double[]?>? truthOf)
{
    private const int MaxFlagsCounted = 12;

    private readonly Lock oneAtATime = new();

    /// <summary>The query may hold <c>search.SENSOR</c> for each sensor, and likewise a cause, an asset and since.</summary>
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
                writer.WriteString("link", health.Description);
                writer.WriteObjects("troubles", SensorHealthCheck.Troubles(service), one => writer.WriteString(one.Cause, one.Detail));
                writer.WriteObjects("sensors", service.Pipelines, sensor =>
                {
                    string? Asked(string key) => query[$"{key}.{sensor.Name}"];
                    (string, string, string?) wanted = (Asked("search")?.Trim() ?? "", Asked("cause") ?? "", Asked("asset"));
                    double since = double.TryParse(Asked("since"), CultureInfo.InvariantCulture, out double seconds) ? seconds : 0;
                    WriteSensor(writer, sensor, new FleetSurvey(sensor, wanted, now, isConnected), since);
                });
            });
        }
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
        (SensorModel model, SensorFleet served) = (fleet.Stages.Model, fleet.Stages.Fleet);
        AssetSnapshot? asset = fleet.Chosen?.Asset?.Latest.Read(fleet.Chosen.Value.Name, model);
        (string? lastFlag, double lastFlagSeconds) = fleet.Chosen?.Asset?.Trace?.LastFlag ?? default;
        List<string> common = [.. fleet.Flags.OrderByDescending(flag => flag.Value).Take(MaxFlagsCounted).Select(flag => flag.Key)];
        writer.WriteString("name", sensor.Name);
        writer.WriteObjects("inputs", model.Inputs, writer.WriteQuantity);
        writer.WriteObjects("outputs", model.Outputs, writer.WriteQuantity);
        writer.WriteTexts("limits", served.Options.Limits.Select(limit => limit.ToString()));
        writer.WriteFigure("periodSeconds", served.Options.PeriodSeconds ?? double.NaN);
        writer.WriteNumber("refused", sensor.Context.Counts[SensorCount.AssetsRefused]);
        writer.WriteNumber("matchCount", fleet.MatchCount);
        writer.WriteObject("counts", () => FleetSurvey.StandingNames.Zip(fleet.Counts).ToList()
            .ForEach(standing => writer.WriteNumber(standing.First, standing.Second)));
        writer.WriteObject("flags", () => common.ForEach(flag => writer.WriteNumber(flag, fleet.Flags[flag])));
        writer.WriteObject("advice", () => common.Union([.. asset?.Flags ?? [], lastFlag ?? ""]).ToList().ForEach(flag =>
            writer.WriteTexts(flag, FlagGuide.For(flag, ofMeter: model is FlowModel) is var (cause, remedy) ? [cause, remedy] : [])));
        writer.WriteObjects("assets", fleet.Rows, row => WriteRow(writer, row));
        if (fleet.Chosen is not { } chosen)
        {
            return;
        }

        writer.WriteObject("chosen", () => WriteRow(writer, chosen));
        if (asset is not null)
        {
            writer.WriteString("lastFlag", lastFlag);
            writer.WriteNumber("lastFlagSeconds", lastFlagSeconds);
            writer.WriteString("referenceTrouble", sensor.Context.ReferenceTroubles.GetValueOrDefault(asset.Name)?.Detail);
            writer.WriteFigures("truth", truthOf?.Invoke(asset));
            writer.WriteObject("latest", () => AssetJson.WriteLatest(writer, asset, served.Limits));
            writer.WriteObject("past", () => AssetJson.WritePast(writer, chosen.Asset!.Trace, since));
        }
    }
}
