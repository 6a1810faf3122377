using System.Text.Json;
using SoftSensor.Calibration.Fitting;
using SoftSensor.Calibration.Tables;
using SoftSensor.Mqtt.Tests.Serving;

namespace SoftSensor.Mqtt.Tests.Formats;

/// <summary>Made-up messages in the shapes that real gateways send, each with the estimates that are right for it.</summary>
public class GatewayCaseTests
{
    private const string Folder = "tests/SoftSensor.Mqtt.Tests/Formats/Cases";
    private const double Tolerance = 0.01;

    private static readonly Dictionary<string, JsonElement> Cases = JsonElement
        .Parse(File.ReadAllText(Repository.File($"{Folder}/messages.json")))
        .EnumerateArray().ToDictionary(entry => entry.GetProperty("name").GetString());

    private static readonly Lazy<SensorModel> Model = new(() =>
        ModelFitter.Fit(Table.Read(Repository.File($"{Folder}/messages-table.csv")), new FitOptions(["rpm", "load"], ["nox"])).Model);

    public static TheoryData<string> Names => [.. Cases.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void Each_case_gets_its_estimates(string name)
    {
        JsonElement given = Cases[name], wanted = given.GetProperty("estimates");
        using var rig = new PipelineRig(given.GetProperty("settings").GetRawText()[1..^1], Model.Value);

        Published[] estimates = [.. given.GetProperty("messages").EnumerateArray().SelectMany(message => rig.Send(message.GetString()))];

        Assert.Equal(wanted.GetArrayLength(), estimates.Length);
        foreach ((JsonElement expected, Published estimate) in wanted.EnumerateArray().Zip(estimates))
        {
            Assert.All(expected.EnumerateObject(), field => Assert.True(Has(estimate, field), $"{field} is not in {estimate.Text}"));
        }
    }

    private static bool Has(Published estimate, JsonProperty field) => field.Name switch
    {
        "flag" => estimate.Raw("flags").Contains(field.Value.GetRawText(), StringComparison.Ordinal),
        "nox" => Math.Abs((estimate["nox"] / field.Value.GetDouble()) - 1) <= Tolerance,
        _ => estimate.Raw(field.Name) == field.Value.GetRawText(),
    };
}
