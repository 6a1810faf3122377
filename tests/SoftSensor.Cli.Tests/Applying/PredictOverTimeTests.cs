using System.Diagnostics;

namespace SoftSensor.Cli.Tests.Applying;

public class PredictOverTimeTests
{
    [Fact]
    public async Task Totals_integrate_a_steady_output_and_count_a_gap_apart()
    {
        using var folder = new TempFolder();
        int[] seconds = [0, 1, 2, 3, 4, 104, 105];
        string table = folder.Write("log.csv", "t,air_flap,rail_pressure,fuel_mass,injection_timing,speed,egr,manifold_pressure\n"
            + string.Concat(seconds.Select(second => $"{second},80,1000,25,5,2000,20,1650\n")));

        ToolRun run = await ToolRun.Succeeds("predict", Shipped.EngineModel, table, "--time", "t", "--totals");

        Assert.Equal(5 * run.Column("NOx")[0], run.Column("NOx_total")[^1], tolerance: 1e-6);
        Assert.InRange(run.Column("NOx_total")[^1], run.Column("NOx_total_low")[^1] + 1, run.Column("NOx_total_high")[^1] - 1);
        Assert.Equal(100, run.Column("uncounted_seconds")[^1]);
        Assert.Contains("--time", await ToolRun.Refuses("predict", Shipped.EngineModel, table, "--totals"));
    }

    [Fact]
    public async Task Follow_answers_each_line_before_the_next_is_written_as_the_whole_table_is_answered()
    {
        const int Lines = 60;
        CancellationToken cancellation = TestContext.Current.CancellationToken;
        string[] log = [.. File.ReadLines(Shipped.DriveLog).Where((_, line) => line != 1).Take(Lines)];
        string[] expected = (await ToolRun.Succeeds("predict", Shipped.DriveModel, Shipped.DriveLog)).Output.Split('\n');
        string[] arguments = [Path.Combine(AppContext.BaseDirectory, "softsensor.dll"), "predict", Shipped.DriveModel, "-", "--follow"];
        using Process tool = Process.Start(
            new ProcessStartInfo("dotnet", arguments) { RedirectStandardInput = true, RedirectStandardOutput = true });
        using StreamWriter input = tool.StandardInput;

        foreach ((string line, string answer) in log.Zip(expected))
        {
            await input.WriteLineAsync(line);
            Task<string> reading = tool.StandardOutput.ReadLineAsync(cancellation).AsTask();
            await Eventually.True(() => reading.IsCompleted, () => $"No answer to {line}");
            Assert.Equal(answer, await reading);
        }

        input.Close();
        await tool.WaitForExitAsync(cancellation);
        Assert.Equal(0, tool.ExitCode);
    }

    [Fact]
    public async Task Follow_answers_a_garbled_line_as_bad_and_goes_on()
    {
        CancellationToken cancellation = TestContext.Current.CancellationToken;
        string[] arguments = [typeof(Tool).Assembly.Location, "predict", Shipped.DriveModel, "-", "--follow", "--totals", "--keep", "time"];
        using Process tool = Process.Start(new ProcessStartInfo("dotnet", arguments)
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        });

        await tool.StandardInput.WriteAsync(
            "time,speed,fuel_mass,egr\n0,2000,25,10\n0.2,2#0x,25,10\n0.4,2000,25,10,7,7\n0.6,2000,25,10\n");
        tool.StandardInput.Close();
        await tool.WaitForExitAsync(cancellation);
        var run = new ToolRun(
            tool.ExitCode, await tool.StandardOutput.ReadToEndAsync(cancellation), await tool.StandardError.ReadToEndAsync(cancellation));

        Assert.Equal(0, run.Status);
        Assert.Equal(
            ["0 warming_up", "0.2 unreadable", "0.4 unreadable", "0.6 warming_up"],
            run.Rows().Select(row => $"{row["time"]} {row["flags"]}"));
        Assert.Equal("", run.Rows()[1]["uncounted_seconds"]);
        Assert.Contains("line 3, column 'speed'", run.Error);
    }

    [Theory]
    [InlineData("predict", ",,", 2)]
    [InlineData("validate", ",,", 2)]
    [InlineData("predict", "0,,0.4", 3)]
    public async Task A_model_with_a_memory_warns_once_of_rows_with_no_time(string command, string times, int line)
    {
        using var folder = new TempFolder();
        string table = folder.Write(
            "log.csv", "time,speed,fuel_mass,egr,NOx\n" + string.Concat(times.Split(',').Select(time => $"{time},2000,25,10,350\n")));

        ToolRun run = await ToolRun.Succeeds(command, Shipped.DriveModel, table);

        string warning = Assert.Single(run.Error.Split('\n'), said => said.Contains("no time in column 'time'"));
        Assert.Matches($"^warning: .* the first on line {line}\\. .* steady state.* --time", warning);
    }

    [Fact]
    public async Task A_steady_model_warns_of_rows_with_no_time_only_if_it_totals_them()
    {
        using var folder = new TempFolder();
        string table = folder.Write(
            "log.csv", "t,air_flap,rail_pressure,fuel_mass,injection_timing,speed,egr,manifold_pressure\n,80,1000,25,5,2000,20,1650\n");
        string[] predict = ["predict", Shipped.EngineModel, table, "--time", "t"];

        Assert.Equal("", (await ToolRun.Succeeds(predict)).Error);
        Assert.Contains("count towards no total or period", (await ToolRun.Succeeds([.. predict, "--totals"])).Error);
        Assert.Contains("count towards no total or period", (await ToolRun.Succeeds([.. predict, "--period", "60"])).Error);
    }

    [Fact]
    public async Task Follow_warns_of_a_row_with_no_time_while_the_pipe_is_open()
    {
        string[] arguments = [typeof(Tool).Assembly.Location, "predict", Shipped.DriveModel, "-", "--follow"];
        using Process tool = Process.Start(new ProcessStartInfo("dotnet", arguments)
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        });
        using StreamWriter input = tool.StandardInput;

        await input.WriteAsync("time,speed,fuel_mass,egr\n,2000,25,10\n");
        Task<string> warning = tool.StandardError.ReadLineAsync(TestContext.Current.CancellationToken).AsTask();
        await Eventually.True(() => warning.IsCompleted, () => "No warning");

        Assert.Contains("no time in column 'time'", await warning);
    }

    [Theory]
    [InlineData("log.csv --follow", "Give - as the table")]
    [InlineData("- --follow --out x.csv", "takes no --out")]
    public async Task Follow_is_for_a_pipe(string arguments, string expected) =>
        Assert.Contains(expected, await ToolRun.Refuses(["predict", Shipped.DriveModel, .. arguments.Split(' ')]));
}
