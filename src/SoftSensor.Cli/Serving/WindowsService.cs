using System.Runtime.Versioning;
using System.ServiceProcess;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Hosting.WindowsServices;
using Microsoft.Extensions.Logging;
using SoftSensor.Cli.Terminal;

namespace SoftSensor.Cli.Serving;

/// <summary>Runs a command line for Windows's service manager, which gives it no console.</summary>
internal static partial class WindowsService
{
    // Windows shows a service's status as one of its own errors, and 2 would read "cannot find the file specified".
    private const int BadConfiguration = 1610, ExceptionInService = 1064;

    [SupportedOSPlatformGuard("windows")]
    public static bool IsThisProcess => OperatingSystem.IsWindows() && WindowsServiceHelpers.IsWindowsService();

    [SupportedOSPlatform("windows")]
    public static void AddLog(ILoggingBuilder logging) => logging.AddEventLog(log => log.SourceName = "softsensor");

    /// <summary>
    /// Answers the manager from a host of its own, before the settings are read. Otherwise a mistake in them would be reported only as
    /// a service that did not respond. The manager's stop waits until the command has saved its state.
    /// </summary>
    /// <param name="run">The command, which takes a writer for its warnings and errors, and gives its exit status.</param>
    [SupportedOSPlatform("windows")]
    public static async Task<int> RunAsync(Func<TextWriter, CancellationToken, Task<int>> run)
    {
        // A service starts in System32, where no relative path is meant to lead.
        Directory.SetCurrentDirectory(AppContext.BaseDirectory);
        HostApplicationBuilder builder = Host.CreateEmptyApplicationBuilder(null);
        builder.Services.AddWindowsService();
        AddLog(builder.Logging.AddFilter("Microsoft", LogLevel.Warning));
        using IHost host = builder.Build();
        await host.StartAsync();

        using var error = new LogWriter(host.Services.GetRequiredService<ILoggerFactory>().CreateLogger("SoftSensor.Service"));
        int status = await run(error, host.Services.GetRequiredService<IHostApplicationLifetime>().ApplicationStopping);
        ((ServiceBase)host.Services.GetRequiredService<IHostLifetime>()).ExitCode =
            status switch { ExitStatus.Success => 0, ExitStatus.BadInput => BadConfiguration, _ => ExceptionInService };
        await host.StopAsync();
        return status;
    }

    [LoggerMessage(EventId = 142, Message = "{Line}")]
    private static partial void Said(ILogger logger, LogLevel level, string? line);

    private sealed class LogWriter(ILogger logger) : StringWriter
    {
        public override void WriteLine(string? value) =>
            Said(logger, value?.StartsWith("error:", StringComparison.Ordinal) == true ? LogLevel.Error : LogLevel.Warning, value);
    }
}
