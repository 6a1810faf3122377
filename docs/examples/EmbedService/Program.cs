using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

HostApplicationBuilder builder = Host.CreateApplicationBuilder();
builder.Configuration.AddJsonFile(Path.GetFullPath("config/softsensor.json")).AddCommandLine(args);
builder.Services.AddSoftSensors(builder.Configuration);
builder.Build().Run();
