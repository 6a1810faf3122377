using SoftSensor.Cli.Tests.Exploring;

namespace SoftSensor.Cli.Tests.Terminal;

[Trait("Category", "Slow")]
public sealed class OutputGuardTests : IDisposable
{
    private readonly TempFolder folder = new();

    public static TheoryData<string, string> Writers => new()
    {
        { "predict DRIVE LOG --out", "x.csv" },
        { "validate DRIVE LOG --report", "x.html" },
        { "inspect DRIVE --report", "x.html" },
        { "fit FUEL --inputs load --outputs NOx --method gp --out", "x.json" },
        { "flow design --probes 8 --diameter 0.2 --out", "x.json" },
    };

    public void Dispose() => folder.Dispose();

    [Theory]
    [MemberData(nameof(Writers))]
    public async Task A_file_of_another_kind_needs_force_and_one_of_the_same_kind_does_not(string line, string name)
    {
        const string Notes = "speed,notes\n1,a week on the bench\n";
        string[] command = [.. line.Split(' ').Select(Expand), folder.Write(name, Notes)];

        Assert.Contains("--force", await ToolRun.Refuses(command));
        Assert.Equal(Notes, File.ReadAllText(command[^1]));

        await ToolRun.Succeeds([.. command, "--force"]);
        Assert.NotEqual(Notes, File.ReadAllText(command[^1]));
        await ToolRun.Succeeds(command);
    }

    [Fact]
    public async Task An_input_is_never_replaced_even_through_a_linked_folder_and_with_force()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Making a link needs a privilege on Windows.");
        Directory.CreateDirectory(folder.File("data"));
        Directory.CreateSymbolicLink(folder.File("link"), folder.File("data"));
        File.Copy(Shipped.DriveLog, folder.File("data/log.csv"));

        string message = await ToolRun.Refuses(
            "predict", Shipped.DriveModel, folder.File("data/log.csv"), "--out", folder.File("link/log.csv"), "--force");

        Assert.Contains("named twice", message);
        Assert.Equal(File.ReadAllBytes(Shipped.DriveLog), File.ReadAllBytes(folder.File("data/log.csv")));
    }

    [Fact]
    public async Task A_replaced_file_holds_what_would_be_printed_and_keeps_its_permissions()
    {
        const UnixFileMode Private = UnixFileMode.UserRead | UnixFileMode.UserWrite;
        if (OperatingSystem.IsWindows())
        {
            Assert.Skip("Windows has no file modes.");
            return;
        }

        string target = folder.Write("estimates.csv", "");
        File.SetUnixFileMode(target, Private);

        ToolRun written = await ToolRun.Succeeds("predict", Shipped.DriveModel, Shipped.DriveLog, "--out", target);

        Assert.Equal((await ToolRun.Succeeds("predict", Shipped.DriveModel, Shipped.DriveLog)).Output, File.ReadAllText(target));
        Assert.Equal(("", Private), (written.Output, File.GetUnixFileMode(target)));
    }

    private string Expand(string word) => word switch
    {
        "DRIVE" => Shipped.DriveModel,
        "LOG" => Shipped.DriveLog,
        "FUEL" => folder.Write("fuel.csv", FuelBench.Table),
        _ => word,
    };
}
