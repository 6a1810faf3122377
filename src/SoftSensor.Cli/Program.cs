using SoftSensor.Cli;

using var output = new StreamWriter(Console.OpenStandardOutput(), bufferSize: 1 << 16) { NewLine = "\n" };
return await Tool.RunAsync(args, output, Console.Error);
