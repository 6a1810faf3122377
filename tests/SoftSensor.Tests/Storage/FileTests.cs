using System.Diagnostics;
using SoftSensor.Storage;

namespace SoftSensor.Tests.Storage;

public sealed class FileTests : IDisposable
{
    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public async Task A_pipe_is_written_to_and_not_replaced()
    {
        string pipe = folder.File("pipe");
        using Process maker = Process.Start(Installed.Program("mkfifo"), [pipe]);
        await maker.WaitForExitAsync(TestContext.Current.CancellationToken);
        using var reader = new FileStream(pipe, FileMode.Open, FileAccess.ReadWrite, FileShare.ReadWrite);
        AtomicFile.WriteText(pipe, writer => writer.Write('x'));
        Assert.Equal(0, new FileInfo(pipe).Length);
        Assert.Equal('x', reader.ReadByte());
    }

    [Fact]
    public void A_link_is_written_through()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Links need a privilege on Windows.");
        string real = folder.Write("real", "old");
        File.CreateSymbolicLink(folder.File("link"), "real");
        AtomicFile.WriteText(folder.File("link"), writer => writer.Write("new"));
        Assert.Equal("new", File.ReadAllText(real));
    }

    [Theory]
    [InlineData("")]
    [InlineData("old")]
    public void A_write_that_stops_leaves_the_old_content(string old)
    {
        string path = folder.Write("file", old);
        Assert.Throws<OperationCanceledException>(() => AtomicFile.WriteText(path, writer =>
        {
            writer.Write("half");
            throw new OperationCanceledException();
        }));
        Assert.Equal(old, File.ReadAllText(Assert.Single(Directory.GetFiles(folder.Root))));
    }

    [Fact]
    public void A_wrong_path_or_model_is_explained_in_plain_words()
    {
        string model = folder.Write("model.json", """{ "formatVersion": 1, "inputs": [], "outputs": [], "provenance": [] }""");
        Assert.Contains("where an object belongs", Refusal(() => SensorModel.Load(model)));
        Assert.Contains("the name is empty", Refusal(() => InputFile.Read("", 1)));
        Assert.Contains("is empty", Refusal(() => AtomicFile.Write("", _ => { })));
        Assert.Contains("as a folder is a file", Refusal(() => AtomicFile.Write(Path.Combine(model, "x"), _ => { })));

        static string Refusal(Action action) => Assert.Throws<InvalidInputException>(action).Message;
    }
}
