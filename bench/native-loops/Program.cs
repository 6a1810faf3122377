using SoftSensor;
using SoftSensor.Benchmarks.Comparison;
using SoftSensor.Benchmarks.Workloads;

var workload = new Workload(SensorModel.Load(args[0]), NumberFile.Read(args[1]));
Console.WriteLine($"time {workload.TimeOfOne()}\nmeans {string.Join(' ', workload.Estimates().Select(estimate => estimate.Value))}");
