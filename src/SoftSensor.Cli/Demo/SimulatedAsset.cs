namespace SoftSensor.Cli.Demo;

/// <summary>A simulated pipe or engine, and the sensor that watches it.</summary>
/// <param name="Label">What the terminal calls it.</param>
/// <param name="Model">The model whose inputs and outputs it has.</param>
/// <param name="Topic">Where its readings go.</param>
/// <param name="At">Its state a number of seconds into the demo.</param>
internal sealed record SimulatedAsset(string Label, SensorModel Model, string Topic, Func<double, Moment> At);

/// <summary>What the instruments read at one time, and the outputs that only a simulation can know.</summary>
internal sealed record Moment(double[] Inputs, double[] Truth);
