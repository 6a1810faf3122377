using SoftSensor;
using SoftSensor.Benchmarks.Comparison;
using SoftSensor.Benchmarks.Workloads;

var sensor = new Sensor(SensorModel.Load(args[0]), NumberFile.Read(args[1]));
Console.WriteLine($"one {sensor.TimeOfOne()}\nmeans {string.Join(' ', sensor.Estimates().Select(estimate => estimate.Value))}");
