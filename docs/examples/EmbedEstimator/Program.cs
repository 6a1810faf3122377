using SoftSensor;

Estimator sensor = SensorModel.Load("config/models/simulated-engine.json").CreateEstimator();
Span<Estimate> estimates = stackalloc Estimate[sensor.Model.Outputs.Count];
Quality quality = sensor.Estimate([80, 1000, 25, 5, 2200, 15, 1600], estimates);
Console.WriteLine($"{quality}: simulated NOx {estimates[0].Value:F0} ppm, from {estimates[0].Low:F0} to {estimates[0].High:F0}");
