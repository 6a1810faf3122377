namespace SoftSensor.Cli.Tests;

/// <summary>The outcome of running the tool in this process.</summary>
internal sealed record ToolRun(int Status, string Output, string Error)
{
    public static async Task<ToolRun> Of(params string[] args)
    {
        using var output = new StringWriter { NewLine = "\n" };
        using var error = new StringWriter { NewLine = "\n" };
        int status = await Tool.RunAsync(args, output, TextWriter.Synchronized(error), TestContext.Current.CancellationToken);
        return new ToolRun(status, output.ToString(), error.ToString());
    }

    public static async Task<ToolRun> Succeeds(params string[] args)
    {
        ToolRun run = await Of(args);
        Assert.True(run.Status == 0, $"Status {run.Status}: {run.Error}");
        return run;
    }

    /// <summary>The message with which the tool refuses bad input.</summary>
    public static async Task<string> Refuses(params string[] args)
    {
        ToolRun run = await Of(args);
        Assert.True(run.Status == 2, $"Status {run.Status}: {run.Error}");
        return run.Error;
    }
}
