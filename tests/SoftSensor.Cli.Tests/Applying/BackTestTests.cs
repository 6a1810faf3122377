using System.Globalization;
using System.Text.Json;

namespace SoftSensor.Cli.Tests.Applying;

/// <summary>A simulated burner that is read each minute. Its NOx is 5 above the model's, and is measured on every tenth row.</summary>
public sealed class BackTestTests : IDisposable
{
    private const int Rows = 600, MeasuredEvery = 10;

    private static readonly string Model = Repository.File("tests/SoftSensor.Tests/Storage/Samples/burner-format-2.json");

    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("--reference-every 3", 4)]
    [InlineData("--reference-every 3 --reference-from 3", 24)]
    [InlineData("--reference-every 3 --reference-delay 1800", 33)]
    [InlineData("--reference-delay 90", 5)]
    public async Task A_reference_acts_only_after_its_own_row_and_its_delay(string options, int firstCorrected)
    {
        ToolRun run = await ToolRun.Succeeds(["predict", Model, Log(), "--time", "ts", .. options.Split(' ')]);

        double[] corrections = [.. run.Rows().Select(row => double.Parse(row["NOx_correction"], CultureInfo.InvariantCulture))];
        Assert.Equal(firstCorrected, Array.FindIndex(corrections, correction => correction != 0));
        Assert.Equal(5, corrections[^1], 1.0);
    }

    [Fact]
    public async Task Validate_counts_measured_values_and_gives_three_errors_side_by_side()
    {
        string[] arguments = ["validate", Model, Log(), "--time", "ts", "--reference-every", "3"];

        JsonElement output = JsonElement.Parse((await ToolRun.Succeeds([.. arguments, "--json"])).Output).GetProperty("outputs")[0];

        // Until the first reference there is nothing to hold, and the model's own error counts.
        double[] measured = [.. Enumerable.Range(0, Rows).Where(IsMeasured).Select(Nox)];
        double held = measured.Index().Skip(1).Sum(one => Math.Pow(one.Item - measured[(one.Index - 1) / 3 * 3], 2));
        Assert.Equal((20, 20), (output.GetProperty("references").GetInt32(), output.GetProperty("referencesUsed").GetInt32()));
        Assert.Equal(5, output.GetProperty("rmseWithoutReferences").GetDouble(), 0.5);
        Assert.Equal(Math.Sqrt((held + 25) / measured.Length), output.GetProperty("rmseHoldingLast").GetDouble(), 0.01);
        Assert.InRange(output.GetProperty("rmse").GetDouble(), 0, 2);
        Assert.Matches("RMSE without them +with them +holding the last", (await ToolRun.Succeeds(arguments)).Output);
    }

    [Fact]
    public async Task A_delay_without_times_is_refused_by_the_options_names()
    {
        ToolRun run = await ToolRun.Of("predict", Model, Log(), "--reference-delay", "60");

        Assert.Equal(2, run.Status);
        Assert.Matches("--reference-delay is in seconds.*--time", run.Error);
    }

    private static bool IsMeasured(int row) => row % MeasuredEvery == 3;

    private static double Load(int row) => 60 + (25 * Math.Sin(row / 50.0));

    private static double Nox(int row) => 45 + Load(row) + (Load(row) * Load(row) / 200);

    private string Log() => folder.Write("log.csv", "ts,load,air,draught,fuel,NOx\n" + string.Concat(Enumerable.Range(0, Rows).Select(row =>
        FormattableString.Invariant($"{60 * row},{Load(row)},{12 * Load(row)},{Load(row) / 2},gas,{(IsMeasured(row) ? Nox(row) : null)}\n"))));
}
