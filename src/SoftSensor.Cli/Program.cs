using SoftSensor.Cli;
using SoftSensor.Cli.Serving;
using SoftSensor.Cli.Terminal;

NativeCopy.RunIfSuited(args);
if (WindowsService.IsThisProcess)
{
    return await WindowsService.RunAsync((error, stopping) => Tool.RunAsync(args, TextWriter.Null, error, stopping));
}

using StreamWriter output = StandardStreams.Open();
return await Tool.RunAsync(args, output, Console.Error);
